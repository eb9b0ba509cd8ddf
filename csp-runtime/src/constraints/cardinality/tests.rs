use super::meaning;
use crate::constraints::tests::constants;
use crate::harness::{Harness, Promise};
use crate::model::flat::Consistency;

#[test]
fn cardinalities_with_constant_counts() {
    Harness::new(0..=5).values(0..=3).promise(Promise::Domain).check_with(
        |dice, _| [0; 3].map(|_| dice.pick(&[0, 1, 1, 2])),
        |builder, goal, xs, counts| {
            let (values, counts) = (constants(builder, &[2, 0, 1])?, constants(builder, counts)?);
            builder.cardinality(goal, Consistency::Default, xs, &values, &counts)
        },
        |xs, counts| meaning::cardinality(xs, &[2, 0, 1], counts),
    );
}

#[test]
fn cardinalities_with_variable_counts_and_values() {
    Harness::new(3..=7).values(0..=2).assignments(300).check_with(
        |dice, _| [0; 3].map(|_| dice.int(0..=3).into()),
        |builder, goal, xs, values| {
            let values = constants(builder, values)?;
            builder.cardinality(goal, Consistency::Default, &xs[3..], &values, &xs[..3])
        },
        |xs, values| meaning::cardinality(&xs[3..], values, &xs[..3]),
    );
    Harness::new(4..=6).values(0..=2).cases(40).check(
        |builder, goal, xs| builder.cardinality(goal, Consistency::Default, &xs[4..], &xs[..2], &xs[2..4]),
        |xs| meaning::cardinality(&xs[4..], &xs[..2], &xs[2..4]),
    );
}
