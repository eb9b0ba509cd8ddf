use crate::constraints::tests::function;
use crate::harness::{Harness, Promise};
use crate::model::flat::Builder;

#[test]
fn extremes() {
    function(Harness::new(1..=4).promise(Promise::Bounds), Builder::max, |xs| xs.iter().copied().max());
    function(Harness::new(1..=4).promise(Promise::Bounds), Builder::min, |xs| xs.iter().copied().min());
}
