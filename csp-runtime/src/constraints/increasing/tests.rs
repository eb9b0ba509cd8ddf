use super::meaning;
use crate::harness::{Harness, Promise};
use crate::model::flat::Consistency;

#[test]
fn increasing_lists() {
    Harness::new(0..=4)
        .promise(Promise::Domain)
        .check(|builder, goal, xs| builder.increasing(goal, Consistency::Default, xs), meaning::increasing);
}
