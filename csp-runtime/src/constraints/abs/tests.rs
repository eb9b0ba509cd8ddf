use crate::constraints::tests::function;
use crate::harness::{Harness, Promise};
use crate::store::Sum;

#[test]
fn absolute_values() {
    function(Harness::new([2]).promise(Promise::Bounds), |builder, xs| builder.abs(xs[0]), |xs| Some(xs[0].abs()));
}

#[test]
fn distances() {
    function(
        Harness::new([3]),
        |builder, xs| builder.absolute_sum(Sum::of(&[(1, xs[0]), (-1, xs[1])]), None),
        |xs| Some((xs[0] - xs[1]).abs()),
    );
}
