use super::meaning;
use super::propagator::Inverse;
use crate::constraints::tests::verdict;
use crate::harness::{Harness, Promise};
use crate::model::flat::{Builder, Consistency};
use crate::store::Var;

#[test]
fn inverses() {
    let harness = Harness::new([0, 2, 4, 6]).values_by(|_, len| 0..=(len as i64 / 2).min(2)).assignments(400);
    harness.promise(Promise::Domain).check(
        |builder, goal, xs| builder.inverse(goal, Consistency::Default, &xs[..xs.len() / 2], &xs[xs.len() / 2..]),
        |xs| meaning::inverse(&xs[..xs.len() / 2], &xs[xs.len() / 2..]),
    );
    Harness::new(3..=5)
        .values_by(|_, len| 0..=len as i64 - 1)
        .cases(40)
        .check(|builder, goal, xs| builder.inverse(goal, Consistency::Default, xs, xs), |xs| meaning::inverse(xs, xs));
}

#[test]
fn inverses_as_long_lists_have_them() {
    let post = |builder: &mut Builder, goal, xs: &[Var], ys: &[Var]| {
        Ok(builder.post(goal, Inverse { xs: xs.into(), ys: ys.into(), known: None }))
    };
    Harness::new([2, 4, 6]).values_by(|_, len| 0..=(len as i64 / 2).min(2)).assignments(400).check(
        |builder, goal, xs| post(builder, goal, &xs[..xs.len() / 2], &xs[xs.len() / 2..]),
        |xs| meaning::inverse(&xs[..xs.len() / 2], &xs[xs.len() / 2..]),
    );
    Harness::new(3..=5)
        .values_by(|_, len| 0..=len as i64 - 1)
        .cases(40)
        .check(|builder, goal, xs| post(builder, goal, xs, xs), |xs| meaning::inverse(xs, xs));
}

#[test]
fn inverses_prune_under_a_condition_and_when_negated() {
    let post =
        |builder: &mut Builder, goal, xs: &[Var]| builder.inverse(goal, Consistency::Default, &xs[..2], &xs[2..]);
    assert_eq!(verdict(&[(0, 0), (0, 1), (1, 1), (0, 1)], false, post)[4], (0, 0));
    assert_eq!(verdict(&[(1, 1), (0, 0), (1, 1), (0, 1)], true, post)[3], (1, 1));
}
