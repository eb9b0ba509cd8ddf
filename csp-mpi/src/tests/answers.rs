//! Any number of ranks gives the answers of brute force, or the published ones.

use std::time::Duration;

use csp_runtime::dynamic::{self, all_different, sum};
use csp_runtime::prelude::*;

use super::models::{Free, Golomb, InOrder, Knapsack, Lopsided, Party, Queens, Sack};
use super::{agreed, on_ranks};
use crate::Error;

/// The solver's own choice of search, plain search, or learning.
fn with_search<S: csp_runtime::Solution>(solver: csp_runtime::Solver<S>, seed: u64) -> csp_runtime::Solver<S> {
    if seed.is_multiple_of(3) { solver } else { solver.learning(seed % 3 == 1) }
}

#[test]
fn random_models_have_the_count_and_the_optimum_of_brute_force() {
    let (mut infeasible, mut splits) = (0, 0);
    for seed in 0..60 {
        let sack = Sack::random(seed);
        let (model, solutions) = (Knapsack::new(&sack).unwrap(), sack.solutions());
        let (count, outcome, load) = agreed(1 + seed as usize % 5, |cluster| {
            let mut job = cluster.job(with_search(model.solver(), seed)).hasty();
            (job.count(), job.solve().unwrap(), job.load())
        });
        assert_eq!(count, Ok(solutions.len() as u128), "seed {seed}");
        outcome.as_ref().solution().inspect(|best| model.check(best).unwrap());
        let optimum = solutions.iter().map(|solution| solution.2).max();
        assert_eq!(
            outcome.map(|best| best.objective()),
            optimum.map_or(Outcome::Infeasible, Outcome::Optimal),
            "{seed}"
        );
        (infeasible, splits) = (infeasible + u32::from(optimum.is_none()), splits + load.splits);
    }
    assert!((3..40).contains(&infeasible) && splits > 20, "{infeasible} infeasible, {splits} splits");
}

#[test]
fn a_tuple_is_optimised_in_order() {
    for seed in 0..40 {
        let sack = Sack::random(seed);
        let model = InOrder::new(&sack).unwrap();
        // Under a limit, the stages share the time out.
        let limit = Duration::from_secs(if seed % 2 == 0 { 1000 } else { u64::MAX });
        let outcome = agreed(1 + seed as usize % 5, |cluster| {
            let solver = with_search(model.solver(), seed);
            cluster.job(if seed % 4 == 3 { solver } else { solver.time_limit(limit) }).hasty().solve().unwrap()
        });
        assert_eq!(outcome.map(|best| best.objective()), sack.best_in_order(), "seed {seed}");
    }
}

#[test]
fn optional_set_keyed_and_ragged_variables_with_parts_and_soft_constraints() {
    let party = Party::new(&["north", "south", "west"], 3).unwrap();
    for seed in 0..6 {
        let (count, outcome) = agreed(2 + seed as usize % 2, |cluster| {
            let mut job = cluster.job(with_search(party.solver(), seed)).hasty().parts(40);
            (job.count(), job.solve().unwrap())
        });
        // With k seats lit: their choices, those of the drinks, the seatings (1, 4, 13, 34), and the 8 of the rows.
        assert_eq!(count, Ok((1 + 3 * 3 * 4 + 3 * 3 * 13 + 34) * 8));
        let Outcome::Optimal(best) = outcome else { panic!("{outcome:?}") };
        party.check(&best).unwrap();
        assert_eq!((best.objective(), party.broken(&best).len(), best.lit.len()), (3, 1, 3));
    }
}

#[test]
fn queens_are_counted_and_placed() {
    for (n, count) in [(1, 1), (3, 0), (6, 4), (10, 724)] {
        let queens = Queens::new(n).unwrap();
        for (size, seed) in [(1, 0), (2, 1), (5, 2), (5, 0)] {
            let (counted, stats, outcome) = agreed(size, |cluster| {
                let mut job = cluster.job(with_search(queens.solver(), seed)).hasty();
                let (count, stats) = (job.count(), job.solver().stats());
                (count, (stats.complete, stats.solutions, stats.nodes, stats.elapsed), job.solve().unwrap())
            });
            assert_eq!((counted, stats.0, stats.1), (Ok(count), true, count as u64));
            let checked = outcome.map(|board| queens.check(&board));
            assert_eq!(checked, if count == 0 { Outcome::Infeasible } else { Outcome::Feasible(Ok(())) });
        }
    }
}

#[test]
fn the_callback_sees_ever_better_solutions_on_rank_0() {
    let golomb = Golomb::new(7).unwrap();
    for seed in 0..3 {
        let seen = on_ranks(4, |cluster| {
            let mut seen = Vec::new();
            let solver = with_search(golomb.solver(), seed).on_solution(|ruler| seen.push(ruler.objective()));
            let mut job = cluster.job(solver).hasty();
            assert_eq!(job.solve().unwrap().map(|ruler| ruler.objective()), Outcome::Optimal(25));
            assert_eq!(job.solver().stats().bound, Some(25));
            seen
        });
        assert!(seen[0].is_sorted_by(|a, b| a > b) && seen[0].last() == Some(&25), "{seen:?}");
        assert!(seen[1..].iter().all(Vec::is_empty));
    }
}

#[test]
fn a_long_part_is_split_again() {
    let model = Lopsided::new(8).unwrap();
    let (count, load) = agreed(3, |cluster| {
        let mut job = cluster.job(model.solver()).hasty();
        (job.count(), job.load())
    });
    // The permutations of 8 without a succession are A000255 in the OEIS.
    assert_eq!(count, Ok(16_687 + 999));
    assert!(load.splits > 1, "{load}");
}

#[test]
fn assumptions_subproblems_and_required_constraints_hold() {
    let queens = Queens::new(9).unwrap();
    let (q, part) = (queens.vars().q, queens.solver().split(3).swap_remove(1));
    let solver = || {
        let solver = queens.solver().within(&part).unwrap().assume(q[8].ne(2)).assume(q[7].ge(1));
        solver.require(q[1].lt(q[2])).unwrap()
    };
    let count = solver().count().unwrap();
    assert!((1..352).contains(&count));
    assert_eq!(agreed(3, |cluster| cluster.job(solver()).hasty().count()), Ok(count));
}

#[test]
fn the_first_solution_keeps_a_hint_or_a_preference() {
    let queens = Queens::new(8).unwrap();
    let last = queens.solutions().last().unwrap();
    assert_eq!(agreed(3, |cluster| cluster.job(queens.solver().hint(&last)).solve()), Ok(Outcome::Feasible(last)));
    let preferring = agreed(3, |cluster| cluster.job(queens.solver().prefer(queens.vars().q[0].eq(5))).solve());
    assert_eq!(preferring.unwrap().solution().unwrap().q[0], 5);
}

#[test]
fn a_model_made_at_run_time_is_shared_out() {
    // Each rank makes its own, with handles of its own.
    let answers = agreed(3, |cluster| {
        let mut model = dynamic::Model::new();
        let xs: Vec<_> = (0..6).map(|i| model.int(format!("x{i}"), 1..=6)).collect();
        model.require(all_different(&xs));
        model.maximize(sum(xs.iter().zip(1..).map(|(&x, weight)| weight * x)));
        let mut job = cluster.job(model.build().unwrap().solver()).hasty();
        (job.count(), job.solve().unwrap().map(|best| (best.objective(), best.value(xs[4]))))
    });
    assert_eq!(answers, (Ok(720), Outcome::Optimal((91, 5))));
}

#[test]
fn a_huge_count_is_exact_or_refused() {
    let count = |n| agreed(2, |cluster| cluster.job(Free::new(n).unwrap().solver()).hasty().count());
    // With 4, each part fits and their sum does not.
    assert_eq!([3, 4, 5].map(count), [Ok(1 << 96), Err(Error::TooLarge), Err(Error::TooLarge)]);
}
