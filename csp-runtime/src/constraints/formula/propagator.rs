//! The glue between the generated rules of a formula and the scheduler.

use std::marker::PhantomData;

use smallvec::SmallVec;

use super::explain::Question;
use super::node::{Node, Range, Ranges};
use super::scope::{Scope, Sight};
use crate::engine::{Propagation, Propagator, Subscriptions};
use crate::store::{Atom, Domains, Events, Link, Store, Var, Why};

/// What the macro knows of a formula, besides its rules.
#[derive(Debug)]
pub struct Outline {
    /// Its truth.
    pub node: Node,
    /// The strongest tie to a control that it has rules for.
    pub link: Link,
    /// For each variable, the changes that its rules read.
    pub events: &'static [&'static [Events]],
}

/// A formula over `N` variables and `M` data, whose reduction rules the macro has derived.
pub trait Formula<const N: usize, const M: usize>: Clone + Send + Sync + 'static {
    /// The formula.
    const OUTLINE: &'static Outline;

    /// Whether it is sure to hold. One that is reified leaves that to its rules.
    #[inline]
    fn is_sure<D: Domains>(_scope: Sight<'_, D>, _bounds: [Range; N], _data: [i64; M]) -> bool {
        false
    }

    /// Applies each rule once.
    fn apply<S: Store>(scope: Scope<'_, S>, bounds: [Range; N], data: [i64; M]) -> Propagation;
}

/// A [`Formula`] as a propagator.
#[derive(Clone, Debug)]
pub struct Derived<T, const N: usize, const M: usize> {
    pub(super) vars: [Var; N],
    pub(super) data: [i64; M],
    /// Its guard, or its truth.
    pub(super) control: Atom,
    pub(super) formula: PhantomData<T>,
}

/// The same without its type, so that what is not a rule is compiled once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instance<'a> {
    pub node: &'static Node,
    pub vars: &'a [Var],
    pub data: &'a [i64],
    pub control: &'a Atom,
}

impl Instance<'_> {
    #[inline(never)]
    fn subscribe(self, outline: &Outline, on: &mut Subscriptions) {
        for (&x, events) in self.vars.iter().zip(outline.events) {
            on.on(x, events.iter().fold(Events(0), |all, &events| all | events));
        }
        if outline.link == Link::Iff { on.on_decided(*self.control) } else { on.on_true(*self.control) }
    }

    #[inline(never)]
    fn holds(self, link: Link, domains: &impl Domains) -> bool {
        let bounds: SmallVec<[Range; 8]> = self.vars.iter().map(|x| x.bounds(domains)).collect();
        let (truth, is_on) =
            (Ranges { bounds: &bounds, data: self.data }.of(self.node).0 == 1, domains.is_true(*self.control));
        truth == is_on || truth && link != Link::Iff
    }
}

impl<T: Formula<N, M>, const N: usize, const M: usize> Derived<T, N, M> {
    #[inline]
    fn instance(&self) -> Instance<'_> {
        Instance { node: &T::OUTLINE.node, vars: &self.vars, data: &self.data, control: &self.control }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn bounds(&self, domains: &impl Domains) -> [Range; N] {
        let mut bounds = [(0, 0); N];
        for (bounds, x) in bounds.iter_mut().zip(&self.vars) {
            *bounds = x.bounds(domains);
        }
        bounds
    }
}

impl<T: Formula<N, M>, const N: usize, const M: usize> Propagator for Derived<T, N, M> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.instance().subscribe(T::OUTLINE, on);
    }

    #[inline]
    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let bounds = self.bounds(store);
        T::apply(Scope { store, instance: self.instance(), bounds: &bounds }, bounds, self.data)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.instance().holds(T::OUTLINE.link, domains)
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        // Only `count` asks, and no copy for the other store is compiled.
        domains.as_plain().is_some_and(|domains| {
            T::OUTLINE.link == Link::If && domains.is_false(self.control)
                || T::is_sure(Sight { domains, vars: &self.vars }, self.bounds(domains), self.data)
        })
    }

    fn explain<D: Domains>(&self, atom: Atom, hint: u32, why: &mut Why<'_, D>) {
        let at = hint as usize;
        self.instance().explain(if at == N { Question::Truth } else { Question::Pruning(at, atom) }, why);
    }
}
