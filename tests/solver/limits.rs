//! Stopping a run, and runs at a large scale.

use std::time::Duration;

use csp_runtime::CountError;
use csp_runtime::prelude::*;

use crate::models::*;

#[test]
fn a_stopped_run_proves_nothing() {
    let (pigeons, golomb) = (Pigeons::new(30).unwrap(), Golomb::new(12).unwrap());
    for learning in [false, true] {
        let mut solver = pigeons.solver().learning(learning).node_limit(100);
        assert_eq!(solver.solve(), Outcome::Unknown);
        assert!(!solver.stats().complete && solver.stats().nodes <= 101);
        assert_eq!(solver.count(), Err(CountError::Stopped));
        assert_eq!((solver.solutions().count(), solver.stats().complete), (0, false));
        assert_eq!(pigeons.solver().learning(learning).time_limit(Duration::from_millis(5)).solve(), Outcome::Unknown);
        assert!(matches!(golomb.solver().learning(learning).node_limit(200).solve(), Outcome::Feasible(_)));
    }
}

#[test]
fn limits_that_are_not_reached_change_nothing() {
    let mut solver = Queens::new(6).unwrap().solver().time_limit(Duration::MAX).node_limit(u64::MAX);
    assert_eq!((solver.count(), solver.stats().complete), (Ok(4), true));
}

csp! {
    /// Each round of propagation rounds a few values off each domain. The `max` hides from presolve that `x` is even.
    model Creeping {
        var x, y, z: i64 in 0..1 << 58;
        x >= 10;
        max([x, 5]) == 2 * y;
        x == 2 * z + 1;
    }
}

#[test]
fn limits_apply_in_the_middle_of_a_fixpoint() {
    let model = Creeping::new().unwrap();
    for learning in [false, true] {
        let mut solver = model.solver().learning(learning).time_limit(Duration::from_millis(10));
        assert_eq!(solver.solve(), Outcome::Unknown);
        assert!(solver.propagate().is_some() && !solver.stats().complete);

        let token = CancelToken::new();
        let mut solver = model.solver().learning(learning).cancel(&token);
        std::thread::scope(|scope| {
            scope.spawn(|| {
                std::thread::sleep(Duration::from_millis(10));
                token.cancel();
            });
            assert_eq!(solver.count(), Err(CountError::Stopped));
        });
    }
}

csp! {
    model Long(n: usize) {
        var x: [u8; n] in 0..4;
        var last = x[n - 1] + 1;
        for i in 1..n {
            if x[i - 1] != 3 {
                x[i - 1] + 1 == x[i];
            } else {
                x[i] == 0;
            }
        }
    }
}

#[test]
fn every_kind_of_run_can_be_stopped_before_it_is_set_up() {
    let model = Long::new(5000).unwrap();
    for scheduler in [Scheduler::FineTuned, Scheduler::Ac3] {
        let mut solver = model.solver().scheduler(scheduler).time_limit(Duration::ZERO);
        assert_eq!(solver.propagate().unwrap().last.iter().collect::<Vec<_>>(), [1, 2, 3, 4]);
        assert_eq!((solver.stats().complete, solver.split(4).len()), (false, 1));
        assert_eq!((solver.conflict(), solver.stats().complete), (None, false));
        let trace = solver.trace();
        assert!(trace.cut().is_some() && trace.nodes().is_empty() && trace.to_string().contains("0 nodes"));
        for learning in [false, true] {
            solver = solver.learning(learning);
            assert_eq!((solver.solve(), solver.count()), (Outcome::Unknown, Err(CountError::Stopped)));
            assert_eq!((solver.solutions().count(), solver.stats().complete), (0, false));
        }
    }
}

#[test]
fn a_model_that_stopped_runs_have_posted_in_pieces_is_whole() {
    // Each run posts at least one statement, so the stop falls at every place, inside an `if` too.
    for stops in 0..20 {
        let model = Long::new(6).unwrap();
        for _ in 0..stops {
            let mut solver = model.solver().learning(true).time_limit(Duration::ZERO);
            assert_eq!((solver.solutions().count(), solver.conflict()), (0, None));
        }
        assert_eq!(model.solver().learning(true).count(), Ok(4));
        let x = model.vars().x;
        assert_eq!(model.solver().assume(x[0].eq(2)).assume(x[2].ne(0)).conflict().unwrap().len(), 4);
    }
}

#[test]
fn a_callback_may_cancel_the_run() {
    for learning in [false, true] {
        let token = CancelToken::new();
        let solver = Golomb::new(12).unwrap().solver().learning(learning).cancel(&token);
        assert!(matches!(solver.on_solution(|_| token.cancel()).solve(), Outcome::Feasible(_)));
    }
}

#[test]
fn a_wide_objective_is_not_improved_one_step_at_a_time() {
    csp! {
        model Wide {
            var x, y: i64 in 0..=1_000_000_000_000;
            x + 2 * y <= 999_999_999_999;
            maximize 3 * x + y;
            search [x, y] by input_order, min_value;
        }
    }
    for learning in [false, true] {
        let outcome = Wide::new().unwrap().solver().learning(learning).node_limit(100_000).solve();
        assert_eq!(outcome.map(|best| best.objective()), Outcome::Optimal(2_999_999_999_997));
    }
}

#[test]
fn a_search_100_000_decisions_deep_needs_little_stack() {
    csp! {
        model Deep(n: usize) {
            var x: [u8; n] in 0..3;
            for i in 1..n {
                x[i - 1] != x[i];
            }
            search x by input_order, min_value;
        }
    }
    let solve = || {
        let model = Deep::new(100_000).unwrap();
        [false, true].map(|learning| model.check(&model.solver().learning(learning).solve().solution().unwrap()))
    };
    assert_eq!(
        std::thread::Builder::new().stack_size(256 << 10).spawn(solve).unwrap().join().unwrap(),
        [Ok(()), Ok(())]
    );
}

#[test]
fn plain_search_does_not_allocate_for_each_node() {
    csp! {
        model Mixed(n: usize) {
            var x: [usize; n] in 0..n;
            var wide in 0..=1000;
            #[propagate(bounds)]
            all_different(x);
            wide == sum(i * x[i] for i in 0..n);
            wide % 7 != x[x[0]];
            abs(x[1] - x[2]) > 1 || x[3] * x[4] < max(x[5..]);
        }
    }
    let model = Mixed::new(12).unwrap();
    let allocations = |nodes| {
        let mut solver = model.solver().node_limit(nodes);
        allocation_counter::measure(|| assert_eq!(solver.count(), Err(CountError::Stopped))).count_total
    };
    // Stacks still double now and then.
    let (short, long) = (allocations(1000), allocations(20_000));
    assert!(long <= short + 10, "{short} allocations for 1,000 nodes, {long} for 20,000");
}
