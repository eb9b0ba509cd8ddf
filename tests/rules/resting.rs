//! What `stats` says of each rule, and the rules that `solve` rests.

use csp_runtime::prelude::*;

use crate::agreement::{dice, rule};

// Marks with different distances. The rule derives much about their order, and none of it is of use.
macro_rules! ruler {
    ($name:ident; $($rules:tt)*) => {
        csp! {
            model $name(n: usize) {
                var mark: [i32; n] in 0..=60;
                var beyond: [i32; 20] in 0..=100;
                mark[0] == 0;
                for i in 1..n { mark[i - 1] < mark[i]; }
                all_different(mark[j] - mark[i] for j in 0..n for i in 0..j);
                mark[n - 1] < beyond[0];
                for i in 1..20 { beyond[i - 1] < beyond[i]; }
                minimize mark[n - 1];
            }
            $($rules)*
        }
    };
}

ruler!(Proved; rule idle: x < y, z < w => x + z < y + w + 500;);
ruler!(Trusted; #[unproved] rule idle: x < y, z < w => x + z < y + w + 500;);

csp! {
    #[propagate(rules)]
    constraint less(x, y) = x < y;

    rule up: less(x, y) => y > lo(x);
    rule down: less(x, y) => x < hi(y);
    rule unused: x == y, y == z => x == z;

    model Order(pairs: &[(usize, usize)]) {
        var x: [i32; 6] in 0..6;
        for &(a, b) in pairs { less(x[a], x[b]); }
    }
}

#[test]
fn solve_rests_a_proved_rule_that_earns_nothing() {
    let model = Proved::new(6).unwrap();
    let runs = [(); 2].map(|()| {
        let mut solver = model.solver();
        assert!(matches!(solver.solve(), Outcome::Optimal(best) if best.objective() == 17));
        (rule(&solver.stats(), "idle"), solver.stats().nodes)
    });
    assert!(runs[0].0.rested && runs[0].0.fired > 0 && runs[0].0.share() > 0.0, "{}", runs[0].0);
    assert_eq!(runs[0], runs[1]);
}

#[test]
fn an_unproved_rule_never_rests() {
    let mut solver = Trusted::new(6).unwrap().solver();
    assert_eq!(solver.solve().solution().unwrap().objective(), 17);
    assert!(!rule(&solver.stats(), "idle").rested);
}

#[test]
fn the_rules_of_a_constraint_are_counted() {
    let mut solver = Order::new(&[(0, 1)]).unwrap().solver();
    solver.propagate().unwrap();
    let counts = |name| Some(rule(&solver.stats(), name)).map(|rule| (rule.pruned, rule.failed));
    assert_eq!(["up", "down", "unused"].map(counts), [Some((1, 0)), Some((1, 0)), Some((0, 0))]);

    let mut below = dice(2);
    let pairs: Vec<_> =
        (0..12).map(|_| (below(6), below(6))).filter(|pair| pair.0 != pair.1).chain([(0, 1), (1, 0)]).collect();
    let mut solver = Order::new(&pairs).unwrap().solver();
    assert!(solver.propagate().is_none());
    let stats = solver.stats();
    assert_eq!(stats.rules().iter().map(|rule| rule.failed).sum::<u64>(), 1);
    assert!((0.01..1.0).contains(&stats.rules().iter().map(|rule| rule.share()).sum::<f64>()));
}
