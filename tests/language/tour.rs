//! Every kind of item in one block, and every option on one solver.

use std::time::Duration;

use csp_runtime::prelude::*;
use csp_runtime::scheduler::{Ac3, FineTuned, Generic, RoundRobin};

csp! {
    pub enum Kleene { T, F, U }

    /// Given by its table. Rows may use `_` and `|`. Variants need no prefix here, nor in rules.
    pub relation and3(x: Kleene, y: Kleene, z: Kleene) {
        (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U),
    }

    /// Given by a formula, which the macro tabulates.
    pub relation adder(a: 0..=1, b: 0..=1, c: 0..=1, carry: 0..=1, s: 0..=1) = a + b + c == 2 * carry + s;

    /// A named constraint. A parameter is an integer variable, or has a type: `bool`, an enum, `[int]`.
    pub constraint before(a, b) = a < b;

    /// `rules`: only its rules prune; the meaning is checked once all its variables are fixed.
    #[propagate(rules)]
    pub constraint plus(x, y, z) = x + y == z;

    // Propagation rules: constraints that are present add constraints.
    rule transitivity: x < y, y < z => x < z;
    rule chain: before(a, b), before(b, c) => before(a, c);

    // A membership rule.
    rule not_true: and3(x, y, z), y in [U, F] => z != T;

    // Domain reduction rules: lo, hi and dom read the current domains.
    rule up: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
    rule down: plus(x, y, z) => x in lo(z) - hi(y)..=hi(z) - lo(y), y in lo(z) - hi(x)..=hi(z) - lo(x);

    // A splitting rule.
    split ends(x) => x == lo(x) | x == hi(x) | x > lo(x) && x < hi(x);

    pub model Tour {
        var a, b, c: u8 in 0..10;
        var k: [Kleene; 3];
        var carry, digit: u8 in [0, 1];

        plus(a, b, c);
        before(a, b) && before(b, c) && a < c;
        and3(k[0], k[1], k[2]);
        adder(a % 2, b % 2, 0, carry, digit);
        maximize c - a;
        search [a, b] by first_fail, ends;
    }
}

/// The pairs `0 < a < b` with a sum below 10, times the rows of `and3`.
const SOLUTIONS: u128 = 16 * 9;

#[test]
fn every_scheduler_and_search_counts_the_same() {
    let model = Tour::new().unwrap();
    for scheduler in [RoundRobin, Generic, Ac3, FineTuned] {
        for learning in [false, true] {
            assert_eq!(model.solver().scheduler(scheduler).learning(learning).count(), Ok(SOLUTIONS));
        }
    }
}

#[test]
fn all_options_combine() {
    let (model, token, mut improvements) = (Tour::new().unwrap(), CancelToken::new(), 0);
    let hint = model.solutions().find(|solution| solution.a == 2).unwrap();
    let best = model
        .solver()
        .time_limit(Duration::from_secs(600))
        .node_limit(1_000_000)
        .cancel(&token)
        .seed(3)
        .hint(&hint)
        .assume(model.vars().a.ge(2))
        .on_solution(|_| improvements += 1)
        .progress(true)
        .threads(2)
        .solve();
    assert_eq!(best.map(|best| best.objective()), Outcome::Optimal(7));
    assert!(improvements > 0);
}

#[test]
fn the_plan_gives_each_rule_a_verdict() {
    for rule in ["transitivity", "chain", "not_true", "up", "down", "ends"] {
        let is_its_head = |line: &str| line.split([' ', ':', '(']).nth(1) == Some(rule);
        let verdict = Tour::PLAN.lines().skip_while(|line| !is_its_head(line)).nth(1);
        assert!(verdict.is_some_and(|line| line.contains("proved by")), "{rule}: {}", Tour::PLAN);
    }
}
