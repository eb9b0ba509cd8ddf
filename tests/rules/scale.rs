//! Long chains and rings over wide domains, and the limits on a run.

use std::time::Duration;

use csp_runtime::prelude::*;

use crate::bounds;

const TOP: i64 = 1_000_000_000_000;

macro_rules! chain_model {
    ($name:ident; $($rules:tt)*) => {
        csp! {
            model $name(n: usize, closed: bool) {
                var x: [i64; n] in 0..=TOP;
                for i in 1..n {
                    x[i - 1] < x[i];
                }
                if closed {
                    x[n - 1] < x[0];
                }
            }
            $($rules)*
        }
    };
}

chain_model!(Plain;);
chain_model!(Transitive; rule transitivity: x < y, y < z => x < z;);

#[test]
fn a_ring_fails_at_the_root() {
    let mut solver = Transitive::new(1000, true).unwrap().solver();
    assert!(matches!(solver.solve(), Outcome::Infeasible));
    assert!(solver.stats().nodes <= 1 && solver.stats().propagations < 100, "{}", solver.stats());
}

#[test]
fn a_chain_closes_within_its_memory() {
    let mut solver = Transitive::new(1001, false).unwrap().solver().rule_memory(100_000_000);
    assert_eq!(bounds!(solver.propagate().unwrap().x[400]), (400, TOP - 600));
    assert_eq!((solver.stats().derived, solver.stats().out_of_rule_memory), (1000 * 999 / 2, false));
}

#[test]
fn without_the_rule_a_ring_honours_a_time_limit() {
    let mut solver = Plain::new(1000, true).unwrap().solver().learning(false).time_limit(Duration::from_millis(20));
    assert!(matches!(solver.solve(), Outcome::Unknown));
}

#[test]
fn derivation_honours_a_time_limit() {
    let mut solver = Transitive::new(3000, false).unwrap().solver().time_limit(Duration::from_millis(5));
    assert!(matches!(solver.solve(), Outcome::Unknown));
    assert!(solver.stats().derived < 1_000_000);
}

#[test]
fn past_the_memory_limit_rules_stop_deriving_and_say_so() {
    let model = Transitive::new(300, false).unwrap();
    let mut solver = model.solver().rule_memory(100_000);
    let solution = solver.solve().solution().unwrap();
    assert!(model.check(&solution).is_ok());
    let stats = solver.stats();
    assert!(
        stats.out_of_rule_memory && stats.derived < 3000 && stats.to_string().contains("memory limit"),
        "{stats:?}"
    );
}
