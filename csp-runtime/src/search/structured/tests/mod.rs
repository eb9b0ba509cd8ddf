//! Each search by itself against plain search, on small random models in many spellings. In a portfolio, learning
//! would end the run before they had a turn.

mod packings;
mod routes;
mod schedules;

use super::{Referee, begin, describe, least_cost};
use crate::dynamic::Model;
use crate::engine::{Mode, Purpose, Strategy};
use crate::harness::Dice;
use crate::search::Start;
use crate::store::Alarm;
use crate::structure::Structure;

/// How well a search did on some models.
#[derive(Debug, Default)]
struct Record {
    solvable: usize,
    optimal: usize,
    /// Those whose bound is the optimum.
    proved: usize,
    /// Those that have side rows.
    doubtful: usize,
}

/// Runs `steps` of the search on `cases` models that `draw` makes, each with its number. The engine must take each
/// solution at the cost that the search gave it, and no bound may pass the optimum.
fn check(strategy: Strategy, (cases, steps): (u64, usize), draw: impl Fn(&mut Dice, u64) -> Model) -> Record {
    let setting = |name, default| std::env::var(name).ok().and_then(|text| text.parse().ok()).unwrap_or(default);
    let (mut record, first) = (Record::default(), 1000 * setting("CSP_RANDOM_SEED", 0));
    for case in first..first + cases * setting("CSP_HARNESS_SCALE", 1) {
        let problem = draw(&mut Dice::new(case), case).build().unwrap();
        let mut solver = problem.solver().learning(false);
        let (best, model) = (solver.solve().solution(), solver.model_mut().clone());
        let network = model.first_network();
        let optimum = best.map(|best| network.objective.map_or(0, |objective| objective.signed(best.objective())));
        let flat = model.flat(Mode { purpose: Purpose::Learn, ..Mode::default() }, Alarm::NEVER).unwrap();
        let Some(structure) = Structure::find(flat, &[], Alarm::NEVER) else {
            assert_eq!(optimum, None, "case {case} has no structure");
            continue;
        };
        assert_eq!(describe(&structure).0, strategy, "case {case}");
        let plain = Start { network, assumptions: Vec::new(), seed: 0, alarm: Alarm::default() };
        let mut referee = Referee::new(&structure, &plain, case);
        let (mut search, mut found) = (begin(&mut referee).unwrap(), None);
        let bound = |search: &dyn super::Search| search.bound().max(least_cost(&structure));
        for step in 0..steps {
            if let Some((expected, solution)) = referee.confirm().unwrap() {
                let solution = solution.unwrap_or_else(|| panic!("the engine refuses a solution of case {case}"));
                assert!(
                    solution.cost == expected && Some(expected) >= optimum,
                    "case {case}: {expected}, {solution:?}"
                );
                found = Some(expected);
                if step % 2 == 1 {
                    search.adopt(&referee.values_of(&solution), &mut referee).unwrap();
                }
            }
            if found.is_some()
                && found == optimum
                && (bound(&*search) == found || step > steps / 4 && search.bound().is_none())
            {
                break;
            }
            search.step(&mut referee).unwrap();
        }
        assert!(optimum.is_none() || bound(&*search) <= optimum, "case {case}: {:?} for {optimum:?}", bound(&*search));
        record.solvable += usize::from(optimum.is_some());
        record.optimal += usize::from(optimum.is_some() && found == optimum);
        record.proved += usize::from(optimum.is_some() && bound(&*search) == optimum);
        record.doubtful += usize::from(structure.plan.has_rows());
    }
    assert!(2 * record.solvable as u64 > cases && 10 * record.optimal >= 9 * record.solvable, "{record:?}");
    record
}
