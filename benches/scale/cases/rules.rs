//! Users' rules. They apply to every model of their block, so each sort has a block of its own.

use super::{Shape, Stance, family};

family! {
    |n, data, x, y, p| [Stance::Alone, Stance::Conditional];
    items {
        #[propagate(rules)]
        constraint before(a, b) = a < b;
        rule up: before(a, b) => b > lo(a);
        rule down: before(a, b) => a < hi(b);
    }

    "rules on bounds", Shape::new(10_000, |n| [n, 0, 0], |_| 10) => {
        for i in (1..n).step_by(2) { before(x[i - 1], x[i]); }
    }
}

pub mod transitive {
    use super::{Shape, Stance, family};

    family! {
        |n, data, x, y, p| [Stance::Alone, Stance::Conditional];
        items {
            rule transitivity: a < b, b < c => a < c;
        }

        "transitivity on short chains", Shape::new(10_000, |n| [n, 0, 0], |_| 10) => {
            for i in (1..n).filter(|i| i % 5 != 0) { x[i - 1] < x[i]; }
        }
        "transitivity on a long chain", Shape::new(100, |n| [n, 0, 0], |n| 2 * n as i64).few_nodes().square() => {
            for i in 1..n { x[i - 1] < x[i]; }
        }
    }
}
