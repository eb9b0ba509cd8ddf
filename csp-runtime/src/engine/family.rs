//! Families: all the instances of one propagator type, reached by a `match` rather than by `dyn`.

use std::any::Any;

use super::Propagator;

/// The instances of one propagator type.
#[derive(Clone, Debug)]
pub struct Family<P> {
    pub(crate) id: u32,
    pub(crate) instances: Vec<P>,
}

impl<P: Propagator> Family<P> {
    /// An empty family with the given number.
    pub fn new(id: u32) -> Self {
        Self { id, instances: Vec::new() }
    }

    /// Shows instance `index` to `visitor`.
    #[inline]
    pub fn visit<V: Visitor>(&mut self, index: u32, visitor: V) -> V::Output {
        visitor.visit(&mut self.instances[index as usize])
    }
}

/// An operation on a propagator of any type.
pub trait Visitor {
    /// What it gives.
    type Output;

    /// Applies it.
    fn visit<P: Propagator>(self, propagator: &mut P) -> Self::Output;
}

/// A fixed collection of families, numbered without gaps.
pub trait Families: Clone + Send + Sync + 'static {
    /// How many there are.
    const COUNT: u32;

    /// Whether any of them calls a Rust function, by `holds`.
    const CALLS_FUNCTIONS: bool = false;

    /// Empty families, numbered from `first`.
    fn new(first: u32) -> Self;

    /// The [`Family`] at this position.
    fn family(&mut self, family: u32) -> &mut dyn Any;

    /// Shows an instance to `visitor`. Here `family` counts from 0.
    fn visit<V: Visitor>(&mut self, family: u32, index: u32, visitor: V) -> V::Output;
}

impl Families for () {
    const COUNT: u32 = 0;

    fn new(_: u32) -> Self {}

    fn family(&mut self, _: u32) -> &mut dyn Any {
        unreachable!("there is no family")
    }

    fn visit<V: Visitor>(&mut self, _: u32, _: u32, _: V) -> V::Output {
        unreachable!("there is no family to visit")
    }
}

impl<P: Propagator> Families for Family<P> {
    const COUNT: u32 = 1;

    fn new(first: u32) -> Self {
        Family::new(first)
    }

    fn family(&mut self, _: u32) -> &mut dyn Any {
        self
    }

    #[inline]
    fn visit<V: Visitor>(&mut self, _: u32, index: u32, visitor: V) -> V::Output {
        Family::visit(self, index, visitor)
    }
}
