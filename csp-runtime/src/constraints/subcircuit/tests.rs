use super::meaning;
use crate::constraints::tests::fixpoint;
use crate::harness::Harness;
use crate::model::flat::{Consistency, Goal};

#[test]
fn subcircuits() {
    let harness = Harness::new(0..=6).values_by(|_, len| 0..=len as i64 - i64::from(len > 3)).assignments(400);
    harness.check(|builder, goal, xs| builder.subcircuit(goal, Consistency::Default, xs), meaning::subcircuit);
}

#[test]
fn a_closed_tour_leaves_the_other_nodes_out() {
    let found = fixpoint(&[(1, 1), (0, 0), (0, 3), (0, 3)], |builder, xs| {
        builder.subcircuit(Goal::HOLDS, Consistency::Default, xs)
    });
    assert_eq!(found.unwrap()[2..], [(2, 2), (3, 3)]);
}
