use crate::constraints::linear::propagator::Relation;
use crate::constraints::tests::function;
use crate::harness::Harness;

#[test]
fn products() {
    function(Harness::new([3]).values(-6..=6), |builder, xs| builder.product(xs[0], xs[1]), |xs| Some(xs[0] * xs[1]));
}

#[test]
fn products_of_booleans() {
    Harness::new([3]).values(0..=1).may_stall().check(
        |builder, goal, xs| {
            let product = builder.aimed(goal, xs[0], |builder| builder.product(xs[1], xs[2]))?;
            builder.relate(goal, xs[0], Relation::Equal, product)
        },
        |xs| xs[0] == xs[1] * xs[2],
    );
}

#[test]
fn quotients() {
    let harness = Harness::new([3]).values(-7..=7);
    function(harness, |builder, xs| builder.quotient(xs[0], xs[1]), |xs| xs[0].checked_div(xs[1]));
}

#[test]
fn remainders() {
    let harness = Harness::new([3]).values(-7..=7);
    function(harness, |builder, xs| builder.remainder(xs[0], xs[1]), |xs| xs[0].checked_rem(xs[1]));
}
