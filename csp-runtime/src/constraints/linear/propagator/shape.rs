//! The glue between a generated linear struct and the scheduler.

use super::{Linear, Link, Relation};
use crate::constraints::linear::unit_sum;
use crate::engine::{Precedences, Propagation, Propagator, Subscriptions};
use crate::store::{Atom, Domains, Store, VarId, Why};

/// The numbers of one linear constraint with `N` terms.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row<const N: usize> {
    /// The coefficients and their variables.
    pub terms: [(i64, VarId); N],
    /// The right-hand side.
    pub bound: i64,
    /// The guard, or the truth of the comparison.
    pub control: Atom,
}

impl<const N: usize> Row<N> {
    #[inline]
    fn linear(&self, relation: Relation, link: Link) -> Linear<'_, i64> {
        Linear { terms: &self.terms, relation, bound: self.bound, link, control: self.control }
    }

    /// Propagates it. In an optimised build the filtering is unrolled around the caller's constants.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn propagate<S: Store>(&self, store: &mut S, relation: Relation, link: Link) -> Propagation {
        let linear = self.linear(relation, link);
        if S::EXPLAINS { linear.propagate_shared(store) } else { linear.propagate(store) }
    }
}

/// A linear statement whose shape the macro has built into a struct.
pub trait Shape<const N: usize>: Clone + Send + Sync + 'static {
    /// How the sum compares with the bound.
    const RELATION: Relation;
    /// How the comparison is tied to its control atom.
    const LINK: Link;

    /// Keeps the parts of `row` that are not built in.
    fn new(row: Row<N>) -> Self;

    /// The whole row again.
    fn row(&self) -> Row<N>;

    /// Narrows the domains.
    fn propagate<S: Store>(&self, store: &mut S) -> Propagation;
}

/// A [`Shape`] as a propagator.
#[derive(Clone, Debug)]
pub struct Shaped<T, const N: usize>(T);

impl<T: Shape<N>, const N: usize> Shaped<T, N> {
    /// The instance for `linear`, unless it has lost the shape, as when two terms were one variable.
    pub(crate) fn fit(linear: Linear<'_, i64>) -> Option<Self> {
        let row = Row { terms: linear.terms.try_into().ok()?, bound: linear.bound, control: linear.control };
        let shape = T::new(row);
        (linear.relation == T::RELATION && linear.link == T::LINK && shape.row() == row).then_some(Self(shape))
    }
}

impl<T: Shape<N>, const N: usize> Propagator for Shaped<T, N> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.row().linear(T::RELATION, T::LINK).subscribe(on);
    }

    #[inline]
    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if const { !S::EXPLAINS && N > 2 && matches!((T::RELATION, T::LINK), (Relation::Equal, Link::Always)) }
            && let Row { terms, bound, .. } = self.0.row()
            && terms.iter().all(|term| term.0.abs() == 1)
            && let Some(store) = store.as_plain_mut()
        {
            return unit_sum::propagate(store, &terms, bound);
        }
        if const { !S::EXPLAINS && N == 2 && matches!((T::RELATION, T::LINK), (Relation::Equal, Link::Iff)) }
            && let Row { terms, bound, control } = self.0.row()
            && let [(a @ (1 | -1), x), (b, y)] = terms[..]
            && a == -b
            && let Some(store) = store.as_plain_mut()
            && [x, y].iter().all(|&x| store.bits(x) != 0)
        {
            return unit_sum::reified_equality(store, x, y, a * bound, control.var);
        }
        self.0.propagate(store)
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        self.0.row().linear(T::RELATION, T::LINK).precedences(domains, into);
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.is_entailed(domains)
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        self.0.row().linear(T::RELATION, T::LINK).is_entailed(domains)
    }

    fn explain<D: Domains>(&self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        self.0.row().linear(T::RELATION, T::LINK).explain(atom, hint, why);
    }
}
