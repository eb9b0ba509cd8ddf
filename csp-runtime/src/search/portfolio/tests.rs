//! Each strategy by itself against brute force, on small random models. In a portfolio, learning would end the search
//! before they had a turn.

use super::{
    Complete, Cores, DepthFirst, Improver, Incumbent, Ordered, Part, Problem, Relaxed, Walker, Worker, probing,
};
use crate::engine::{Budget, Keeps, Mode};
use crate::harness::samples::{self, Flavour, Sample, for_each, listed, optimum};
use crate::harness::{Dice, check_clauses};
use crate::search::learning::{Answer, Exchange, Learner, Settings};
use crate::search::{Assignment, depth_first};
use crate::store::Atom;

const BATCHES: &[(Flavour, u64)] =
    &[(Flavour::Mixed, 50), (Flavour::Linear, 20), (Flavour::Packing, 40), (Flavour::Tour, 10)];

/// Lets `search` run, and checks each solution, each bound, and all that is shared. Gives how many solutions it has
/// found, and whether it has ended the search.
fn check(sample: &Sample, search: impl FnOnce(&mut Incumbent<'_>, &mut Budget)) -> (usize, bool) {
    let start = sample.start(if sample.seed().is_multiple_of(2) { Keeps::Optimum } else { Keeps::Solutions });
    let plain = samples::start(sample.build(Mode::default()).unwrap(), 0);
    let problem =
        Problem { start: &start, plain: Some(&plain), structure: None, preferred: &[], settings: Settings::default() };
    let (solutions, mut better, exchange) = (sample.solutions(), listed(&start), Exchange::default());
    let mut listener = Learner::new(&start, Settings::default()).unwrap();
    listener.join(exchange.seat());
    let mut check_shared = |better: &[(Assignment, Vec<i64>)]| {
        listener.import(&mut Budget::default()).unwrap();
        assert!(better.is_empty() || !listener.is_refuted());
        assert_eq!(better.iter().try_for_each(|solution| check_clauses(listener.store(), &solution.1)), Ok(()));
    };
    let (mut budget, mut best, mut costs) = (Budget::default(), None, Vec::new());
    let mut found = |found: &Assignment, _: &Budget| {
        assert!(solutions.iter().any(|it| (&it.values, it.cost) == (&found.values, found.cost)), "{found:?}");
        assert!(costs.last().is_none_or(|&last| found.cost < last));
        costs.push(found.cost);
        check_shared(&better);
        better.retain(|solution| solution.0.cost < found.cost);
    };
    let mut incumbent = Incumbent::new(&problem, exchange, &mut best, &mut found);
    search(&mut incumbent, &mut budget);
    let is_over = incumbent.is_over;
    check_shared(&better);
    assert!(solutions.is_empty() || budget.least_cost <= optimum(&solutions), "{:?}", budget.least_cost);
    assert!(!is_over || costs.last().copied() == optimum(&solutions), "{costs:?}");
    (costs.len(), is_over)
}

/// Gives `worker` so many turns, unless the search ends.
fn drive(mut worker: impl Worker, turns: usize, incumbent: &mut Incumbent<'_>, budget: &mut Budget) {
    for _ in 0..turns {
        if !incumbent.is_over {
            worker.turn(incumbent, budget).unwrap();
        }
    }
}

/// Takes the first solution of a plain learner; false if there is none.
fn take_first(incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> bool {
    let mut learner = Learner::new(incumbent.problem.start, Settings { varies: true, ..Settings::default() }).unwrap();
    learner.solve(&[], u64::MAX, budget) == Ok(Answer::Solution) && incumbent.take(&learner, budget).is_ok()
}

#[test]
fn cores_prove_the_optimum() {
    let (mut proofs, mut searches) = (0, 0);
    for_each(BATCHES, |sample| {
        let (_, is_over) = check(sample, |incumbent, budget| {
            if sample.seed() % 3 == 0 {
                take_first(incumbent, budget);
            }
            drive(Cores::default(), 4, incumbent, budget);
        });
        (proofs, searches) = (proofs + usize::from(is_over), searches + 1);
    });
    // The others have a cost that is no sum, or one of too large numbers.
    assert!(2 * proofs > searches, "cores ended only {proofs} of {searches} searches");
}

#[test]
fn the_search_with_the_relaxation_proves_the_optimum() {
    for_each(BATCHES, |sample| {
        check(sample, |incumbent, budget| {
            let mut learner = incumbent.learner(Settings::default()).unwrap();
            if learner.relax(budget).unwrap() {
                drive(Relaxed::new(&learner.network), 1000, incumbent, budget);
                assert!(incumbent.is_over);
            }
        });
    });
}

#[test]
fn ordered_search_proves_the_optimum() {
    for_each(BATCHES, |sample| {
        assert!(check(sample, |incumbent, budget| drive(Ordered::default(), 10_000, incumbent, budget)).1);
    });
}

#[test]
fn cores_and_the_relaxation_agree_with_plain_search_where_they_need_conflicts() {
    let mut failures = [0; 2];
    for_each(&[(Flavour::Large, 24)], |sample| {
        let (plain, mut expected) = (samples::start(sample.build(Mode::default()).unwrap(), 0), None);
        depth_first::minimize(&plain, None, &mut Budget::default(), &mut expected, &mut |_, _| {}).unwrap();
        let (start, expected) = (sample.start(Keeps::Optimum), expected.map(|best| best.cost));
        let problem =
            Problem { start: &start, plain: None, structure: None, preferred: &[], settings: Settings::default() };
        for (strategy, failures) in failures.iter_mut().enumerate() {
            let (mut budget, mut best) = (Budget::default(), None);
            let mut found = |found: &Assignment, _: &Budget| assert_eq!(sample.cost(&found.values), Some(found.cost));
            let mut incumbent = Incumbent::new(&problem, Exchange::default(), &mut best, &mut found);
            if strategy == 0 {
                drive(Cores::default(), 3, &mut incumbent, &mut budget);
            } else {
                drive(Relaxed::new(&start.network), 60, &mut incumbent, &mut budget);
            }
            assert!(expected.is_none() || budget.least_cost <= expected);
            assert!(!incumbent.is_over || incumbent.cost() == expected);
            *failures += budget.failures;
        }
    });
    assert!(failures.iter().all(|&count| count > 50), "too few failures: {failures:?}");
}

#[test]
fn probes_raise_the_bound_to_no_more_than_the_optimum() {
    let mut proofs = 0;
    for_each(BATCHES, |sample| {
        let (_, is_over) = check(sample, |incumbent, budget| {
            let mut learner = incumbent.learner(Settings::default()).unwrap();
            // A probe may take a share of these.
            learner.conflicts = 2048;
            probing::Prober::default().raise_bound(u64::MAX / 8, &mut learner, incumbent, budget).unwrap();
        });
        proofs += usize::from(is_over);
    });
    assert!(proofs > 10, "probes ended only {proofs} searches");
}

#[test]
fn learning_goes_on_from_a_solution_of_plain_search() {
    for_each(BATCHES, |sample| {
        let (_, is_over) = check(sample, |incumbent, budget| {
            let mut complete = Complete::new(incumbent.learner(Settings::default()).unwrap());
            // Presolve may have ruled this one out.
            if let Some(solution) = sample.solutions().pop() {
                incumbent.offer(solution, budget).unwrap();
            }
            if sample.seed() % 3 == 0 {
                drive(DepthFirst::default(), 1, incumbent, budget);
            }
            super::run(Part::Whole, &mut complete, incumbent, budget).unwrap();
        });
        assert!(is_over);
    });
}

#[test]
fn neighbourhoods_offer_only_better_solutions() {
    let mut improvements = 0;
    for_each(BATCHES, |sample| {
        let (found, _) = check(sample, |incumbent, budget| {
            if take_first(incumbent, budget) {
                (incumbent.relaxation_pays, incumbent.disputed) = (true, vec![true; incumbent.values.len()]);
                // Enough for some to be sideways.
                drive(Improver::default(), if sample.seed() % 8 == 0 { 50 } else { 6 }, incumbent, budget);
            }
        });
        improvements += found.saturating_sub(1);
    });
    assert!(improvements > 20, "only {improvements} solutions were found");
}

#[test]
fn local_search_offers_only_better_solutions() {
    let mut solutions = 0;
    for_each(BATCHES, |sample| {
        solutions += check(sample, |incumbent, budget| {
            let (mut walker, end) = (Walker::default(), super::TURN / 2);
            // A walk that finds nothing takes a whole turn, so most stop short of the optimum.
            let least = optimum(&sample.solutions()).filter(|_| sample.seed() % 16 != 0);
            for _ in 0..if least.is_some() { 3 } else { 2 } {
                if !incumbent.is_over && budget.work() < end && (least.is_none() || incumbent.cost() != least) {
                    walker.turn(incumbent, budget).unwrap();
                }
            }
        })
        .0;
    });
    assert!(solutions > 50, "only {solutions} solutions were found");
}

#[test]
fn a_repair_keeps_wishes_until_no_other_can_be_added() {
    for_each(BATCHES, |sample| {
        let (start, solutions, mut dice) =
            (sample.start(Keeps::Solutions), sample.solutions(), Dice::new(sample.seed()));
        let outputs = start.network.outputs.iter().enumerate();
        let wishes: Vec<(usize, i64)> = outputs.map(|(at, _)| (at, dice.int(-1..=2))).collect();
        let preferred: Vec<Atom> = wishes.iter().map(|&(at, value)| start.network.outputs[at].eq(value)).collect();
        let problem = Problem {
            start: &start,
            plain: None,
            structure: None,
            preferred: &preferred,
            settings: Settings::default(),
        };
        let mut best = None;
        let is_over = super::repair(&problem, &mut Budget::default(), &mut best, &mut |_, _| {}).unwrap();
        assert_eq!((best.is_none(), is_over), (solutions.is_empty(), solutions.is_empty()));
        let Some(best) = best else { return };
        let kept =
            |it: &Assignment| wishes.iter().map(|&(at, value)| u32::from(it.values[at] == value) << at).sum::<u32>();
        assert!(solutions.iter().any(|solution| solution.values == best.values));
        assert!(solutions.iter().map(kept).all(|other| other == kept(&best) || other & kept(&best) != kept(&best)));
    });
}
