//! What each call on a model or a solver gives.

use std::collections::{BTreeSet, HashSet};

use csp_runtime::CountError;
use csp_runtime::prelude::*;

use crate::models::*;

#[test]
fn each_outcome_has_its_verdict() {
    assert!(matches!(Queens::new(4).unwrap().solve(), Outcome::Feasible(_)));
    assert_eq!(Queens::new(3).unwrap().solve(), Outcome::Infeasible);
    assert_eq!(Queens::new(3).unwrap().solve().solution(), None);
    let Outcome::Optimal(ruler) = Golomb::new(5).unwrap().solve() else { panic!("not proved optimal") };
    assert_eq!((ruler.objective(), ruler.mark[4]), (11, 11));
}

#[test]
fn models_are_shared_between_threads_and_used_again() {
    fn shareable<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let queens = shareable(Queens::new(6).unwrap());
    let answers = |learning| (queens.solver().learning(learning).count(), shareable(queens.solve()));
    let [a, b] = std::thread::scope(|scope| [false, true].map(|on| scope.spawn(move || answers(on))).map(|t| t.join()));
    assert_eq!((a.unwrap(), b.unwrap()), (answers(false), (Ok(4), queens.solve())));
}

#[test]
fn data_is_borrowed_only_while_new_runs() {
    csp! { model Pick(values: &[u8]) { var x: u8 in values; } }
    let model = Pick::new(&Vec::from([1, 5])).unwrap();
    assert_eq!(model.count(), Ok(2));
}

#[test]
fn solutions_are_values() {
    let boards: Vec<_> = Queens::new(4).unwrap().solutions().collect();
    assert_eq!(boards.iter().chain(&boards).collect::<HashSet<_>>().len(), 2);
    assert!(boards[0].clone() < boards[1]);
    assert_eq!(boards[0].to_string(), "q = [1, 3, 0, 2]");
    assert_eq!(format!("{:?}", boards[0]), "QueensSolution { q: [1, 3, 0, 2] }");
}

#[test]
fn solutions_are_lazy_and_ignore_the_objective() {
    csp! { model Vast { var x: [u32; 9]; increasing(x); minimize x[8]; } }
    let mut solver = Vast::new().unwrap().solver();
    assert_eq!(solver.solutions().take(3).count(), 3);
    assert!(!solver.stats().complete);
    csp! { model Few { var x in 0..4; maximize x; } }
    assert_eq!((Few::new().unwrap().solutions().count(), Few::new().unwrap().count()), (4, Ok(4)));
}

#[test]
fn a_count_beyond_128_bits_is_an_error() {
    csp! { model Bits(n: usize, possible: bool) { var p: [bool; n]; var q: [u8; 3] in 0..2 + possible; all_different(q); } }
    assert_eq!(Bits::new(125, true).unwrap().count(), Ok(6 << 125));
    assert_eq!(Bits::new(126, true).unwrap().count(), Err(CountError::TooLarge));
    assert_eq!(Bits::new(200, false).unwrap().count(), Ok(0));
}

#[test]
fn propagate_gives_the_domains_at_the_root() {
    csp! { model Narrow(least: u8) { var x: [u8; 2] in 0..=9; var p: bool; x[0] + 3 < x[1]; x[0] != 2; x[0] >= least; p; } }
    let domains = Narrow::new(0).unwrap().propagate().unwrap();
    let first = &domains.x[0];
    assert_eq!((first.min(), first.max(), first.len(), first.contains(2), first.contains(3)), (0, 5, 5, false, true));
    assert_eq!(first.iter().collect::<Vec<_>>(), [0, 1, 3, 4, 5]);
    assert_eq!((domains.x[1].min(), domains.p.min()), (4, true));
    assert_eq!(Narrow::new(6).unwrap().propagate(), None);
}

#[test]
fn check_names_the_first_violation() {
    csp! {
        model Rising(n: usize) {
            var x: [u8; n] in 0..5;
            var total: u32 = sum(x);
            for i in 1..n {
                x[i - 1] < x[i];
            }
        }
    }
    let model = Rising::new(3).unwrap();
    let check = |x: &[u8], total| model.check(&RisingSolution { x: x.to_vec(), total });
    assert_eq!(check(&[0, 1, 4], 5), Ok(()));
    let broken = check(&[0, 2, 2], 4).unwrap_err().to_string();
    assert!(broken.ends_with("`x[i - 1] < x[i]` with i = 2: the constraint does not hold"), "{broken}");
    assert!(broken.starts_with(file!()), "{broken}");
    assert_eq!(check(&[0, 1, 5], 6).unwrap_err().message(), "`x[2] = 5` is outside its domain");
    assert_eq!(check(&[0, 1, 2], 4).unwrap_err().message(), "`total = 4` differs from its definition");
    assert_eq!(check(&[0, 1], 1).unwrap_err().message(), "`x` does not have the declared length");
}

#[test]
fn the_plan_tells_what_each_statement_became() {
    csp! { model Planned { var x, y in 0..9; 2 * x + y <= 7; x != y; } }
    for part in ["2 * x + y <= 7", "a struct for `2 * x0 + x1 <= bound`", "x != y", "a disequality"] {
        assert!(Planned::PLAN.contains(part), "{}", Planned::PLAN);
    }
}

#[test]
fn stats_describe_the_last_run() {
    let mut solver = Golomb::new(5).unwrap().solver();
    assert!(solver.solve().is_optimal());
    let stats = solver.stats();
    assert!(stats.complete && stats.nodes > stats.failures && stats.failures > 0 && stats.propagations > 0);
    assert!(!stats.elapsed.is_zero());
    solver.propagate().unwrap();
    assert!(solver.stats().nodes < stats.nodes);
}

#[test]
fn an_old_iterator_leaves_the_stats_of_a_later_run_alone() {
    let mut solver = Queens::new(6).unwrap().solver();
    let (mut first, mut second) = (solver.solutions(), solver.solutions());
    assert_eq!((first.by_ref().take(3).count(), solver.stats().solutions), (3, 0));
    assert_eq!((second.by_ref().take(2).count(), solver.stats().solutions), (2, 2));
    assert!(solver.solve().solution().is_some());
    let solved = solver.stats();
    assert!(solved.complete);
    assert_eq!((first.count(), solver.stats()), (1, solved));
    drop(second);
    assert_eq!(solver.stats(), solved);
}

#[test]
fn a_seed_decides_the_run() {
    csp! { model Shuffle { var x: [u8; 8] in 0..8; all_different(x); search x by random, random_value; } }
    let model = Shuffle::new().unwrap();
    for learning in [false, true] {
        let run = |seed| model.solver().learning(learning).seed(seed).solve().solution().unwrap();
        assert!((0..6).all(|seed| run(seed) == run(seed)));
        assert!((0..6).map(run).collect::<BTreeSet<_>>().len() > 1);
    }
}

#[test]
fn on_solution_sees_each_improvement() {
    let model = Golomb::new(6).unwrap();
    for learning in [false, true] {
        let mut seen = Vec::new();
        let best = model.solver().learning(learning).on_solution(|ruler| seen.push(ruler.clone())).solve().solution();
        assert!(seen.windows(2).all(|pair| pair[0].objective() > pair[1].objective()));
        assert!(seen.iter().all(|ruler| model.check(ruler).is_ok()));
        assert_eq!((seen.last(), seen[seen.len() - 1].objective()), (best.as_ref(), 17));
    }
}

#[test]
fn a_hint_is_the_first_solution_and_changes_no_optimum() {
    let model = Golomb::new(5).unwrap();
    let mut hint = model.solutions().nth(40).unwrap();
    let mut seen = Vec::new();
    let best = model.solver().hint(&hint).on_solution(|ruler| seen.push(ruler.clone())).solve();
    assert_eq!((&seen[0], best.map(|best| best.objective())), (&hint, Outcome::Optimal(11)));
    hint.mark.fill(0);
    assert_eq!(model.solver().hint(&hint).solve().map(|best| best.objective()), Outcome::Optimal(11));
}

#[test]
fn assumptions_restrict_one_solver() {
    let model = Queens::new(7).unwrap();
    let (q, all): (_, Vec<_>) = (model.vars().q, model.solutions().collect());
    let expected = all.iter().filter(|s| s.q[0] != 3 && s.q[1] <= 4 && s.q[2] >= 2).count() as u128;
    for learning in [false, true] {
        let solver = || model.solver().learning(learning);
        assert_eq!(solver().assume(q[0].ne(3)).assume(q[1].le(4)).assume(q[2].ge(2)).count(), Ok(expected));
        assert_eq!(solver().assume(q[0].eq(3)).solve().solution().unwrap().q[0], 3);
        assert_eq!(solver().assume(q[0].eq(usize::MAX)).solve(), Outcome::Infeasible);
    }
    assert_eq!(model.count(), Ok(40));
}

#[test]
fn a_range_from_a_variable_to_data_has_its_last_value() {
    csp! {
        model Within(end: i64) {
            var x, y: i64 in end - 3..=end;
            x in y..end;
        }
    }
    for end in [0, 5, 1 << 62] {
        assert_eq!(Within::new(end).unwrap().count(), Ok(6));
    }
}

#[test]
fn restarts_change_no_answer_and_reach_a_stated_search() {
    use csp_runtime::Restarts;
    csp! {
        model Pigeons(n: usize) {
            var spare: usize in 0..2;
            var hole: [usize; n] in 0..n;
            for i in 0..n {
                hole[i] < n - 1 + spare;
                for j in 0..i {
                    // With `!=`, presolve would count the holes.
                    hole[i] < hole[j] || hole[j] < hole[i];
                }
            }
            search [spare] by input_order, random_value;
            search hole by input_order, min_value;
        }
    }
    let (small, large) = (Pigeons::new(5).unwrap(), Pigeons::new(20).unwrap());
    let solved = |restarts| {
        let solver = |seed| large.solver().seed(seed).restarts(restarts).node_limit(2000);
        (0..8).filter(|&seed| solver(seed).solve().solution().is_some()).count()
    };
    assert!(solved(Restarts::Never) < 8);
    for restarts in [Restarts::Constant(0), Restarts::Linear(2), Restarts::Luby(2), Restarts::Geometric(2, 1.5)] {
        assert_eq!(solved(restarts), 8);
        assert_eq!(small.solver().restarts(restarts).assume(small.vars().spare.eq(0)).solve(), Outcome::Infeasible);
    }
}
