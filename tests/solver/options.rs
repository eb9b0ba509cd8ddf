//! The options that steer `solve`, and what it tells of its run.

use std::collections::HashSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering};

use csp_runtime::prelude::*;
use csp_runtime::propagator::{Domains, Failure, Propagator, Var};
use csp_runtime::{Finding, Reduction, Strategy};

use crate::ordinary::kinds::{Pairs, Week};
use crate::ordinary::{Dice, knapsack};

csp! {
    /// At most three of the lamps are on, and no two beside each other.
    model Lamps {
        var on: [bool; 8];
        count(on) <= 3;
        for i in 1..8 { !(on[i - 1] && on[i]); }
    }

    model StatedLamps {
        var on: [bool; 8];
        count(on) <= 3;
        for i in 1..8 { !(on[i - 1] && on[i]); }
        search on by input_order, min_value;
    }

    model Cheapest {
        var x, y in 0..10;
        x + y >= 7;
        minimize 2 * x + 3 * y;
    }

    /// Each solution is within 1% of the bound, and a proof that one hole less will not do is long.
    model NearlyBest {
        var hole: [usize; 14] in 0..14;
        for a in 0..14 { for b in 0..a { hole[a] < hole[b] || hole[b] < hole[a]; } }
        minimize 10_000 + max(hole);
    }
}

fn lit(on: &[bool]) -> Vec<usize> {
    (0..on.len()).filter(|&at| on[at]).collect()
}

#[test]
fn a_gap_limit_stops_a_run_whose_proof_would_be_long() {
    let model = NearlyBest::new().unwrap();
    for (threads, learning) in [(1, true), (2, true), (1, false), (2, false)] {
        let mut solver = model.solver().threads(threads).learning(learning).gap_limit(0.01);
        let Outcome::Feasible(found) = solver.solve() else { panic!("the run was not stopped") };
        assert_eq!(found.hole.iter().max(), Some(&13));
        assert!(!solver.stats().complete && (10_000..10_013).contains(&solver.stats().bound.unwrap()));
    }
}

#[test]
fn a_gap_limit_bounds_the_distance_from_the_optimum() {
    let (model, optimum) = knapsack(3, 24);
    for (threads, share) in [(1, 0.0), (2, 0.0), (1, 0.05), (2, 0.05), (1, f64::INFINITY)] {
        let mut solver = model.solver().threads(threads).gap_limit(share);
        let outcome = solver.solve();
        let objective = |improvement: &csp_runtime::Improvement| match improvement.finding {
            Finding::Solution(objective) => objective,
            _ => None,
        };
        let (best, bound) = (solver.improvements().iter().filter_map(objective).max().unwrap(), solver.stats().bound);
        assert!(best <= optimum && bound >= Some(optimum));
        assert!(share.is_infinite() || (bound.unwrap() - best) as f64 <= share * best as f64);
        assert_eq!(matches!(outcome, Outcome::Optimal(_)), bound == Some(best));
    }
    assert!(Lamps::new().unwrap().solver().gap_limit(0.5).solve().solution().is_some());
}

#[test]
fn a_gap_limit_must_be_a_share() {
    for share in [-0.01, f64::NAN] {
        let panic = catch_unwind(|| _ = Cheapest::new().unwrap().solver().gap_limit(share)).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().starts_with("a gap limit is a share of the objective"));
    }
}

#[test]
fn wishes_are_met_as_far_as_they_can_be_the_earlier_first() {
    let model = Lamps::new().unwrap();
    let on = model.vars().on;
    for (threads, learning) in [(1, true), (1, false), (2, true), (2, false)] {
        let solve = |wishes: &[usize]| {
            let solver = model.solver().threads(threads).learning(learning);
            lit(&solver.prefer_all(wishes.iter().map(|&at| on[at].eq(true))).solve().solution().unwrap().on)
        };
        assert_eq!(solve(&[6, 1, 4]), [1, 4, 6]);
        assert_eq!(solve(&[3, 2, 7, 6, 0]), [0, 3, 7]);
        assert_eq!(solve(&[6, 4, 2, 0]), [2, 4, 6]);
    }
    let mut solver = model.solver().assume(on[3].eq(true)).prefer(on[4].eq(true)).prefer(on[5].eq(true));
    assert!(matches!(solver.solve().solution().unwrap().on[3..6], [true, false, true]));
}

#[test]
fn a_wish_loses_no_solution_and_yields_to_the_objective() {
    let (lamps, cheapest) = (Lamps::new().unwrap(), Cheapest::new().unwrap());
    assert_eq!(lamps.solver().prefer(lamps.vars().on[0].eq(true)).count(), lamps.count());
    let mut seen = Vec::new();
    let solver = cheapest.solver().prefer(cheapest.vars().y.eq(9)).prefer(cheapest.vars().x.eq(50));
    let Outcome::Optimal(best) = solver.on_solution(|found| seen.push(found.y)).solve() else { panic!() };
    assert_eq!((seen[0], best.x, best.y), (9, 7, 0));
}

#[test]
fn assume_all_assumes_each() {
    let model = Lamps::new().unwrap();
    let solver = |lamps: &[usize]| model.solver().assume_all(lamps.iter().map(|&at| model.vars().on[at].eq(true)));
    assert_eq!((solver(&[]).count(), solver(&[0, 7]).count()), (model.count(), Ok(5)));
    assert_eq!(solver(&[2, 3]).solve(), Outcome::Infeasible);
    assert_eq!(solver(&[2, 3]).prefer(model.vars().on[0].eq(true)).solve(), Outcome::Infeasible);
}

#[test]
fn a_broken_hint_is_repaired() {
    let (free, stated) = (Lamps::new().unwrap(), StatedLamps::new().unwrap());
    let mut hints = (free.solve().solution().unwrap(), stated.solve().solution().unwrap());
    for at in 0..8 {
        [hints.0.on[at], hints.1.on[at]] = [[2, 5, 6].contains(&at); 2];
    }
    for threads in [1, 2] {
        let (mut free, mut stated) =
            (free.solver().threads(threads).hint(&hints.0), stated.solver().threads(threads).hint(&hints.1));
        assert_eq!(lit(&free.solve().solution().unwrap().on), [2, 5]);
        assert_eq!(lit(&stated.solve().solution().unwrap().on), [2, 5]);
        assert_eq!([free.stats(), stated.stats()].map(|stats| stats.solutions_by(Strategy::Hint)), [1, 1]);
    }
}

#[test]
fn a_roster_is_replanned_near_the_old_one() {
    let model = Week::new(8, 7, 5, 5).unwrap();
    let old = model.solver().seed(1).solve().solution().unwrap();
    let day = old.works[0].iter().position(|&works| works).unwrap();
    let new = model.solver().assume(model.vars().works[0][day].eq(false)).hint(&old).solve().solution().unwrap();
    let changes = old.works.concat().iter().zip(new.works.concat()).filter(|(old, new)| *old != new).count();
    assert!(!new.works[0][day] && changes <= 4, "{changes} shifts have changed");
}

#[test]
fn seeds_give_different_solutions_and_each_always_the_same() {
    let model = Week::new(8, 7, 3, 5).unwrap();
    for learning in [None, Some(false), Some(true)] {
        let solve = |seed| {
            let solver = model.solver().seed(seed);
            learning.into_iter().fold(solver, |solver, it| solver.learning(it)).solve().solution().unwrap().works
        };
        assert_eq!((0..10).map(solve).collect::<HashSet<_>>().len(), 10);
        assert_eq!(solve(7), solve(7));
    }
}

#[test]
fn a_seed_repeats_every_step_of_the_portfolio() {
    let run = || {
        let mut solver = knapsack(1, 30).0.solver().seed(5);
        let (outcome, stats) = (solver.solve(), solver.stats());
        let steps: Vec<_> = solver.improvements().iter().map(|it| (it.strategy, it.finding)).collect();
        (outcome, stats.nodes, stats.failures, stats.propagations, steps)
    };
    assert_eq!(run(), run());
}

#[test]
fn improvements_close_the_gap_and_stats_count_them() {
    let (model, optimum) = knapsack(2, 30);
    let mut solver = model.solver();
    assert!(matches!(solver.solve(), Outcome::Optimal(_)));
    let (stats, improvements, mut objectives, mut bounds) = (solver.stats(), solver.improvements(), vec![], vec![]);
    for improvement in &improvements {
        match improvement.finding {
            Finding::Solution(Some(objective)) => objectives.push((objective, improvement.strategy)),
            Finding::Bound(bound) => bounds.push((bound, improvement.strategy)),
            other => panic!("{other:?}"),
        }
    }
    assert!(improvements.is_sorted_by_key(|improvement| improvement.elapsed));
    assert!(objectives.is_sorted_by(|a, b| a.0 < b.0) && bounds.is_sorted_by(|a, b| a.0 > b.0));
    assert_eq!([objectives.last().unwrap().0, bounds.last().unwrap().0, stats.bound.unwrap()], [optimum; 3]);
    assert_eq!(stats.solutions, objectives.len() as u64);
    for strategy in improvements.iter().map(|improvement| improvement.strategy) {
        let count = |list: &[(i64, Strategy)]| list.iter().filter(|entry| entry.1 == strategy).count() as u64;
        assert_eq!((stats.solutions_by(strategy), stats.bounds_by(strategy)), (count(&objectives), count(&bounds)));
    }
    assert!(improvements.iter().any(|it| it.to_string().starts_with(&format!("bound {optimum} by "))));
    solver.solutions().next();
    assert_eq!(solver.improvements(), []);
}

#[test]
fn stats_tell_what_presolve_removed() {
    let model = Pairs::new(&Dice(0).list(40, -40, 60)).unwrap();
    let mut solver = model.solver();
    solver.solve();
    let presolved = solver.stats().presolved;
    assert!(
        presolved.count(Reduction::MergedVariable) == 20 && presolved.variables >= 40 && presolved.constraints >= 20
    );
    assert!(presolved.to_string().contains("20 merged"), "{presolved}");
    let mut solver = model.solver().learning(false).node_limit(10);
    solver.solve();
    assert_eq!(solver.stats().presolved, Default::default());
}

/// It accepts anything, until it has propagated and a new one is made, as `check` does.
#[derive(Clone)]
struct Fickle(bool);

static HAS_RUN: AtomicBool = AtomicBool::new(false);

impl Propagator for Fickle {
    type Arguments = (Var,);

    fn new(_: (Var,)) -> Result<Self, String> {
        Ok(Self(!HAS_RUN.load(Ordering::Relaxed)))
    }

    fn holds(&self, _: impl Fn(Var) -> i64) -> bool {
        self.0
    }

    fn propagate(&mut self, _: &mut impl Domains) -> Result<(), Failure> {
        HAS_RUN.store(true, Ordering::Relaxed);
        Ok(())
    }
}

#[test]
fn a_solution_that_breaks_the_model_is_never_given_out() {
    csp! {
        model Faulty {
            var x in 0..5;
            Fickle(x);
        }
    }
    let (model, mut seen) = (Faulty::new().unwrap(), 0);
    let quietly = catch_unwind(|| model.solve());
    let aloud = catch_unwind(AssertUnwindSafe(|| model.solver().on_solution(|_| seen += 1).solve()));
    for panic in [quietly, aloud] {
        let message = panic.unwrap_err().downcast::<String>().unwrap();
        assert!(message.starts_with("depth-first search gave a solution that breaks the model"), "{message}");
    }
    assert_eq!(seen, 0);
}

csp! {
    /// The stated order takes ages to prove the optimum of a knapsack.
    model Misled(sizes: &[i64]) {
        var take: [bool; sizes.len()];
        sum(sizes[i] * take[i] for i in 0..sizes.len()) <= sizes.iter().sum::<i64>() / 2;
        maximize sum((sizes[i] + i as i64 % 7) * take[i] for i in 0..sizes.len());
        search take by input_order, min_value;
    }
}

#[test]
fn a_free_search_is_not_held_to_the_stated_order() {
    let sizes: Vec<i64> = (0..60).map(|i| 10 + i * i % 41).collect();
    let mut best = vec![0; sizes.iter().sum::<i64>() as usize / 2 + 1];
    for (&size, i) in sizes.iter().zip(0..) {
        for room in (size as usize..best.len()).rev() {
            best[room] = best[room].max(best[room - size as usize] + size + i % 7);
        }
    }
    let model = Misled::new(&sizes).unwrap();
    assert!(matches!(model.solver().learning(true).node_limit(5000).solve(), Outcome::Feasible(_)));
    for threads in [1, 2] {
        let mut solver = model.solver().free_search(true).threads(threads);
        assert!(matches!(solver.solve(), Outcome::Optimal(_)));
        assert_eq!(solver.stats().bound, best.last().copied());
    }
}
