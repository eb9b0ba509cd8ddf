use super::meaning;
use crate::harness::{Harness, Promise};
use crate::model::flat::Consistency;

fn all_different(harness: Harness, consistency: Consistency) {
    harness.check(|builder, goal, xs| builder.all_different(goal, consistency, xs), meaning::all_different);
}

/// Few values to spare, so that Hall sets are common.
fn crowded(arities: std::ops::RangeInclusive<usize>) -> Harness {
    Harness::new(arities).values_by(|_, len| -1..=len as i64 - 1).assignments(400)
}

/// As [`crowded`], with one more variable far away, which takes the values out of one word.
fn scattered(distance: i64) -> Harness {
    crowded(5..=6)
        .values_by(move |position, len| if position == 0 { -distance..=-distance } else { 0..=len as i64 - 2 })
}

#[test]
fn all_different_by_value() {
    all_different(Harness::new(0..=4), Consistency::Value);
}

#[test]
fn all_different_by_bounds() {
    for harness in [crowded(2..=5), scattered(60).cases(30), scattered(124).cases(40)] {
        all_different(harness.promise(Promise::Bounds), Consistency::Bounds);
    }
}

#[test]
fn all_different_by_domain() {
    for harness in [crowded(2..=6), scattered(100).cases(60)] {
        all_different(harness.promise(Promise::Domain), Consistency::Domain);
    }
}

#[test]
fn a_long_list_prunes_under_a_condition_and_when_negated() {
    use crate::constraints::tests::verdict;
    let post = |builder: &mut crate::model::flat::Builder, goal, xs: &[crate::store::Var]| {
        builder.all_different(goal, Consistency::Default, xs)
    };
    let mut bounds: Vec<(i64, i64)> = (0..40).map(|at| (10 * at, 10 * at + 5)).collect();
    bounds[1] = (5, 15);
    assert_eq!(verdict(&bounds, true, post)[..2], [(5, 5), (5, 5)]);
    bounds[..2].fill((5, 5));
    assert_eq!(verdict(&bounds, false, post)[40], (0, 0));
}
