use csp_runtime::csp;

use crate::SCHEDULERS;
use crate::logic::{Signal, and11};

and_gate!(
    #[propagate(rules)]
    remaining_rules
);
and_gate!(
    #[propagate(all_rules)]
    all_rules
);

csp! {
    /// One gate, with propagator 0, 1 or 2.
    model Gate(propagator: usize, domains: &[Vec<Signal>]) {
        var v: [Signal; 3];
        for i in 0..domains.len() { v[i] in &domains[i]; }
        if propagator == 0 { and11(v[0], v[1], v[2]); }
        if propagator == 1 { remaining_rules(v[0], v[1], v[2]); }
        if propagator == 2 { all_rules(v[0], v[1], v[2]); }
        search v by random, random_split;
    }

    model Puzzle {
        var q: [i32; 7] in 0..7;
        var total in 0..100;
        all_different(q);
        all_different(q[i] + i for i in 0..7);
        for i in 0..5 { q[i] < q[i + 2] + 3; }
        total == q[0] + 2 * q[1] + 3 * q[2];
        total % 3 == 0 || q[q[0]] == 2;
        search q by input_order, min_value;
    }
}

#[test]
fn every_propagator_and_scheduler_reaches_hyper_arc_consistency_on_and11() {
    let rows: Vec<_> = Gate::new(0, &[]).unwrap().solutions().map(|solution| solution.v).collect();
    let signals = left!(Gate::new(3, &[]).unwrap().propagate().unwrap().v[0]);
    for seed in 1..60u64 {
        let [a, b] = [0x9E37_79B9_7F4A_7C15u64, 0xBF58_476D_1CE4_E5B9].map(|odd| seed.wrapping_mul(odd) >> 20);
        let subset = |bits: u64| (0..11).filter(|i| bits >> i & 1 == 1).map(|i| signals[i]).collect::<Vec<_>>();
        let domains = [subset(a & b), subset(a >> 11), subset((a & b) >> 22)];
        let inside: Vec<_> = rows.iter().filter(|row| (0..3).all(|i| domains[i].contains(&row[i]))).collect();
        let supported = |i: usize| signals.iter().copied().filter(|&s| inside.iter().any(|row| row[i] == s)).collect();
        let expected: Option<[Vec<_>; 3]> = (!inside.is_empty()).then(|| [0, 1, 2].map(supported));
        for (propagator, scheduler) in (0..3).flat_map(|propagator| SCHEDULERS.map(|scheduler| (propagator, scheduler)))
        {
            let found = Gate::new(propagator, &domains).unwrap().solver().scheduler(scheduler).propagate();
            assert_eq!(found.map(|d| [0, 1, 2].map(|i| left!(d.v[i]))), expected, "{propagator} {scheduler:?} {seed}");
        }
    }
}

/// Asserts that all schedulers walk one tree, each with less work than the one before.
macro_rules! assert_same_tree_with_less_work {
    ($model:expr) => {
        let runs = SCHEDULERS.map(|scheduler| {
            let mut solver = $model.solver().seed(7).scheduler(scheduler);
            let solutions: Vec<_> = solver.solutions().collect();
            ((solutions, solver.stats().nodes), solver.stats().propagations)
        });
        assert!(!runs[0].0.0.is_empty() && runs.iter().all(|run| run.0 == runs[0].0));
        let work = runs.map(|run| run.1);
        assert!(work.is_sorted_by(|more, less| more > less), "{work:?}");
    };
}

#[test]
fn each_scheduler_applies_fewer_membership_rules_than_the_last() {
    for propagator in [1, 2] {
        let gate = Gate::new(propagator, &[]).unwrap();
        assert_same_tree_with_less_work!(gate);
    }
}

#[test]
fn each_scheduler_runs_fewer_propagators_than_the_last() {
    let puzzle = Puzzle::new().unwrap();
    assert_same_tree_with_less_work!(puzzle);
}
