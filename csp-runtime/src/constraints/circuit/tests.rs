use super::meaning;
use crate::constraints::tests::verdict;
use crate::harness::Harness;
use crate::model::flat::{Builder, Consistency};
use crate::store::Var;

#[test]
fn circuits() {
    let harness = Harness::new(0..=6).values_by(|_, len| 0..=len as i64 - i64::from(len > 3)).assignments(400);
    harness.check_with(
        |dice, _| dice.pick(&[Consistency::Default, Consistency::Bounds, Consistency::Domain]),
        |builder, goal, xs, &consistency| builder.circuit(goal, consistency, xs),
        |xs, _| meaning::circuit(xs),
    );
}

#[test]
fn a_circuit_prunes_under_a_condition_and_when_negated() {
    let post = |builder: &mut Builder, goal, xs: &[Var]| builder.circuit(goal, Consistency::Default, xs);
    assert_eq!(verdict(&[(1, 1), (0, 0), (0, 3), (0, 3)], false, post)[4], (0, 0));
    assert_eq!(verdict(&[(1, 1), (2, 2), (3, 3), (0, 3)], true, post)[3], (1, 3));
}
