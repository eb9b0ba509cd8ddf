//! Rules that come along with a constraint from another block.

use csp_runtime::prelude::*;

use crate::{bounds, values};

mod order {
    use csp_runtime::prelude::*;

    csp! {
        pub constraint before(a, b) = a < b;
        pub constraint after(a, b) = a > b;
        pub constraint ascending(xs: [int]) = all(before(xs[i - 1], xs[i]) for i in 1..xs.len());

        rule chain: before(a, b), before(b, c) => before(a, c);
        rule mirror: after(a, b) => before(b, a);
    }
}

csp! {
    model Ring(n: usize, closed: bool) {
        var x: [i64; n] in 0..=1_000_000_000_000i64;
        var p: bool;
        order::ascending(x);
        p == order::before(x[0], x[n - 1]);
        if closed {
            order::before(x[n - 1], x[0]);
        }
    }

    model Mirror {
        var a, b in 0..100;
        var p: bool;
        order::after(a, b);
        p == order::before(b, a);
    }

    model Sum {
        var x, y in 1..=3;
        var z in 0..100;
        crate::reduction::plus(x, y, z);
    }
}

#[test]
fn rules_about_one_constraint_come_with_it() {
    assert!(Ring::new(20, true).unwrap().propagate().is_none());
    assert_eq!(values!(Ring::new(20, false).unwrap().propagate().unwrap().p), [true]);
    assert_eq!(bounds!(Sum::new().unwrap().propagate().unwrap().z), (2, 6));
}

#[test]
fn rules_about_two_stay_in_their_block() {
    assert_eq!(values!(Mirror::new().unwrap().propagate().unwrap().p), [false, true]);
}

#[test]
fn rules_see_the_variants_of_an_imported_enum() {
    use crate::reduction::Kleene;
    csp! {
        #[propagate(rules)]
        constraint known(x: Kleene, p: bool) = p == (x != Kleene::U);
        rule unknown: known(x, p), !p => x == U;
        rule definite: known(x, p), x in [T, F] => p;
        model Known {
            var x, y: Kleene;
            var p: bool;
            known(x, false);
            y != Kleene::U;
            known(y, p);
        }
    }
    let domains = Known::new().unwrap().propagate().unwrap();
    assert_eq!((values!(domains.x), values!(domains.p)), (vec![Kleene::U], vec![true]));
}

#[test]
fn a_block_may_add_rules_about_an_imported_constraint() {
    csp! {
        model Apart {
            var a, b in 0..100;
            var p: bool;
            order::after(a, b);
            p == (a != b);
        }
        #[unproved]
        rule differs: order::after(a, b) => a != b;
    }
    assert_eq!(values!(Apart::new().unwrap().propagate().unwrap().p), [true]);
    assert!(Apart::PLAN.contains("cannot see into `order::after`"));
}
