//! Users' splitting rules.

use csp_runtime::prelude::*;

csp! {
    split ends(x) => x == lo(x) | x == hi(x) | x > lo(x) && x < hi(x);
    split upper_first(v) => v > lo(v) + (hi(v) - lo(v)) / 2 | v <= lo(v) + (hi(v) - lo(v)) / 2;
    split parity(x) => x == lo(x) | x > lo(x) && x % 2 == 0 | x > lo(x) && x % 2 != 0;

    model Ends {
        var x in [-3, 0, 1, 4, 8, 9];
        search x by input_order, ends;
    }

    model Upper {
        var x in -3..=2;
        search x by input_order, upper_first;
    }

    model Parity {
        var x in 0..=6;
        search x by input_order, parity;
    }

    model Queens(n: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
        search (q[i] - i for i in 0..n) by first_fail, ends;
    }
}

#[test]
fn branches_are_taken_in_order() {
    assert_eq!(Vec::from_iter(Ends::new().unwrap().solutions().map(|found| found.x)), [-3, 9, 0, 8, 1, 4]);
    assert_eq!(Vec::from_iter(Upper::new().unwrap().solutions().map(|found| found.x)), [2, 1, 0, -1, -2, -3]);
    assert_eq!(Vec::from_iter(Parity::new().unwrap().solutions().map(|found| found.x)), [0, 2, 4, 6, 1, 3, 5]);
    assert!(Ends::PLAN.contains("split ends"));
}

#[test]
fn a_split_loses_no_solution() {
    assert_eq!(Queens::new(7).unwrap().solutions().count(), 40);
}
