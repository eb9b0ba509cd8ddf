use super::meaning;
use crate::harness::Harness;
use crate::model::flat::Consistency;

#[test]
fn circuits() {
    let harness = Harness::new(0..=6).values_by(|_, len| 0..=len as i64 - i64::from(len > 3)).assignments(400);
    harness.check_with(
        |dice, _| dice.pick(&[Consistency::Default, Consistency::Bounds, Consistency::Domain]),
        |builder, goal, xs, &consistency| builder.circuit(goal, consistency, xs),
        |xs, _| meaning::circuit(xs),
    );
}
