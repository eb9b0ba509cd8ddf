//! Numbers too large to compute give the right answer or a `ModelError`, never `false`.

use csp_runtime::prelude::*;

const HUGE: i128 = 1 << 100;

csp! {
    #[propagate(rules)]
    constraint cube(a, b) = a * b * a > 0;
    #[propagate(rules)]
    constraint looped(a, b) = all(a * b * a > -i for i in 0..2);
    #[propagate(rules)]
    constraint scaled(a, b) = (if a * HUGE > b { 1 } else { 0 }) == 1;
    #[propagate(rules)]
    constraint modular(a, b) = a * b % 7 * a >= 0;

    model Meaning(which: u8, large: i64) {
        var x, y: i64 in [large, 1];
        match which {
            0 => cube(x, y),
            1 => looped(x, y),
            2 => scaled(x, y),
            _ => modular(x, y),
        }
    }
}

csp! {
    #[unproved]
    rule power: x <= y, x > 0 => x * x * x * x <= y * y * y * y, x * x * x in ..=hi(y) * hi(y) * hi(y);
    #[unproved]
    rule never: x <= y, lo(y) * lo(y) * lo(y) < 0, y > 0 => false;
    #[unproved]
    split cubes(x) => x * x * x <= lo(x) * lo(x) * lo(x) | x * x * x > lo(x) * lo(x) * lo(x);

    model Derived {
        var x, y: i64 in [1, 1_i64 << 43, 1_i64 << 62];
        x <= y;
        search x, y by cubes;
    }
}

#[test]
fn a_meaning_that_could_overflow_is_refused() {
    for which in 0..3 {
        assert!(Meaning::new(which, 1 << 43).is_err(), "{which}");
        assert_eq!(Meaning::new(which, 1 << 20).unwrap().count(), Ok(4), "{which}");
    }
    for (which, large) in [(0, 1 << 41), (3, 1 << 62)] {
        let model = Meaning::new(which, large).unwrap();
        assert_eq!(model.solutions().filter(|solution| model.check(solution).is_ok()).count(), 4);
    }
}

#[test]
fn rules_and_splits_conclude_nothing_from_an_overflow() {
    let model = Derived::new().unwrap();
    for learning in [false, true] {
        assert_eq!(model.solver().learning(learning).solutions().count(), 6);
    }
}
