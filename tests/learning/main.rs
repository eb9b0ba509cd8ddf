//! Clause learning through the public API.

#[path = "../../examples/jobshop/model.rs"]
mod jobshop;

use csp::instances::{JobShop, Operation};
use csp_runtime::prelude::*;

csp! {
    split ends(x) => x == lo(x) | x == hi(x) | x > lo(x) && x < hi(x);

    model Queens(n: usize, strategy: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);

        if strategy == 0 { search q by input_order, min_value; }
        if strategy == 1 { search q by input_order, max_value; }
        if strategy == 2 { search q by first_fail, each_value; }
        if strategy == 3 { search q by smallest, bisect; }
        if strategy == 4 { search q by largest, random_value; }
        if strategy == 5 { search q by random, random_split; }
        if strategy == 6 { search q[2..] by dom_wdeg, ends; }
        if strategy == 7 {
            #[propagate(split)]
            q[0] < q[1] || q[1] < q[0];
        }
    }

    model Wide {
        var x, y, z: i64 in 0..=1_000_000_000;
        x + y + z <= 2_000_000_000;
        x + 5 <= y;
        maximize 2 * x + y;
    }

    model Cycle {
        var x, y, z: i64 in 0..=1_000_000_000_000;
        x < y || x + 7 < y;
        y < z;
        z < x;
    }

    model Loose {
        var x, y in 0..4;
        var free: [u32; 3] in 0..1_000_000;
        x < y;
    }

    model Knapsack(items: &[(i64, i64)], capacity: i64) {
        var take: [bool; items.len()];
        sum(items[i].0 * take[i] for i in 0..items.len()) <= capacity;
        maximize sum(items[i].1 * take[i] for i in 0..items.len());
    }
}

fn numbers(mut state: u64) -> impl FnMut(usize) -> usize {
    move |bound| {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state >> 33) as usize % bound
    }
}

fn random_shop(jobs: usize, machines: usize) -> JobShop {
    let mut below = numbers(1);
    let job = |_| {
        let mut order: Vec<usize> = (0..machines).collect();
        (1..machines).for_each(|last| order.swap(last, below(last + 1)));
        order.into_iter().map(|machine| Operation { machine, duration: 1 + below(99) as u32 }).collect()
    };
    JobShop { machines, jobs: (0..jobs).map(job).collect() }
}

#[test]
fn every_order_and_split_lists_the_same_solutions() {
    let mut expected: Vec<_> = Queens::new(8, 0).unwrap().solutions().collect();
    expected.sort();
    assert_eq!(expected.len(), 92);
    for strategy in 0..=8 {
        let mut listed: Vec<_> = Queens::new(8, strategy).unwrap().solver().learning(true).solutions().collect();
        listed.sort();
        assert_eq!(listed, expected, "strategy {strategy}");
    }
}

#[test]
fn a_stated_order_gives_the_same_first_solution() {
    for strategy in [0, 1] {
        let queens = Queens::new(12, strategy).unwrap();
        assert_eq!(queens.solver().learning(true).solve(), queens.solver().learning(false).solve());
    }
}

#[test]
fn wide_domains_are_not_walked() {
    let mut solver = Wide::new().unwrap().solver().learning(true).node_limit(20_000);
    assert_eq!(solver.solve().map(|best| best.objective()), Outcome::Optimal(2_999_999_990));
    let mut solver = Cycle::new().unwrap().solver().node_limit(1000);
    assert_eq!(solver.solve(), Outcome::Infeasible);
}

#[test]
fn free_variables_are_multiplied_out() {
    assert_eq!(Loose::new().unwrap().solver().learning(true).count(), Ok(6 * 10_u128.pow(18)));
}

#[test]
fn assumptions_and_hints_steer_it() {
    let queens = Queens::new(8, 8).unwrap();
    let corner = || queens.solver().learning(true).assume(queens.vars().q[0].eq(0));
    assert_eq!(corner().count(), Ok(4));
    assert_eq!(corner().assume(queens.vars().q[1].le(1)).solve(), Outcome::Infeasible);
    // The hint breaks the assumption, and its other values are those of one solution.
    let mut hint = corner().solutions().last().unwrap();
    let expected = hint.clone();
    hint.q[0] = 3;
    assert_eq!(corner().hint(&hint).solve(), Outcome::Feasible(expected));
}

#[test]
fn the_engines_in_turn_find_what_dynamic_programming_does() {
    for seed in 0..3 {
        let mut below = numbers(seed);
        let items: Vec<(i64, i64)> = (0..18).map(|_| (10 + below(90) as i64, 10 + below(90) as i64)).collect();
        let mut best = [0; 501];
        for &(weight, value) in &items {
            (weight as usize..=500)
                .rev()
                .for_each(|room| best[room] = best[room].max(best[room - weight as usize] + value));
        }
        let mut seen = Vec::new();
        let knapsack = Knapsack::new(&items, 500).unwrap();
        let outcome = knapsack.solver().on_solution(|found| seen.push(found.objective())).solve();
        assert_eq!(outcome.map(|found| found.objective()), Outcome::Optimal(best[500]));
        assert!(seen.is_sorted_by(|a, b| a < b), "{seen:?}");
    }
}

#[test]
fn a_large_shop_gets_ever_better_solutions_and_a_bound() {
    let shop = random_shop(20, 15);
    let model = jobshop::Schedule::new(&shop).unwrap();
    let run = || {
        let mut seen = Vec::new();
        let mut solver = model.solver().node_limit(3_000).progress(true).on_solution(|found| {
            model.check(found).unwrap();
            seen.push(found.objective());
        });
        assert!(solver.solve().solution().is_some());
        (solver.stats().bound.unwrap(), seen)
    };
    let (bound, seen) = run();
    let load = |machine| shop.on(machine).iter().map(|&(job, step)| i64::from(shop.jobs[job][step].duration)).sum();
    let busiest: i64 = (0..shop.machines).map(load).max().unwrap();
    assert!(seen.len() > 5 && seen.is_sorted_by(|a, b| a > b), "{seen:?}");
    assert!(busiest <= bound && bound <= seen[seen.len() - 1], "{busiest}, {bound}, {seen:?}");
    assert_eq!(run(), (bound, seen));
}
