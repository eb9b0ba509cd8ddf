//! `holds(f(x, y))`: a Rust function as a constraint.

use std::sync::Arc;

use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::model::flat::Gate;
use crate::store::{Atom, Domains, Events, Failure, Store, Var, VarId, Why};

/// No pruning is tried while an open variable has more values than this,
const MOST_VALUES: u64 = 1 << 17;
/// or two have more pairs of values than this.
const MOST_PAIRS: u64 = 1 << 24;
/// After a run over more pairs than this, limits are looked at.
const MANY_PAIRS: u64 = 1 << 10;
/// About how many calls take as long as a usual propagation.
const CALLS_PER_RUN: u64 = 4;

/// A function of `N` arguments. The macro writes one for each `holds`.
pub trait Predicate<const N: usize>: Clone + Send + Sync + 'static {
    /// Calls it; `None` if a value does not fit its parameter's type, which counts as false.
    fn call(values: [i64; N]) -> Option<bool>;
}

/// The function gives `wanted`. Arc consistent once at most two variables are open.
#[derive(Clone, Debug)]
pub struct Holds<P, const N: usize> {
    arguments: [Var; N],
    wanted: bool,
    gate: Option<Arc<Gate>>,
    predicate: std::marker::PhantomData<P>,
}

impl<P: Predicate<N>, const N: usize> Holds<P, N> {
    pub(crate) fn new(arguments: [Var; N], wanted: bool, gate: Option<Arc<Gate>>) -> Self {
        Self { arguments, wanted, gate, predicate: std::marker::PhantomData }
    }

    fn needs(&self) -> impl Iterator<Item = Atom> {
        self.gate.iter().flat_map(|gate| &gate.needs).copied()
    }

    #[inline]
    fn accepts(&self, values: [i64; N]) -> bool {
        P::call(values).unwrap_or(false) == self.wanted
    }

    /// `values`, with `value` for each view of `x`.
    #[inline]
    fn with(&self, mut values: [i64; N], x: VarId, value: i64) -> [i64; N] {
        for (slot, argument) in values.iter_mut().zip(self.arguments) {
            if argument.id() == x {
                *slot = argument.outer(value);
            }
        }
        values
    }

    /// Removes the values of `x` that no value of `other` goes with, and counts the calls. Tells whether any had
    /// support. After many calls it leaves the last value for the next run, because a failure reports no work.
    fn revise<S: Store>(
        &self,
        store: &mut S,
        x: VarId,
        other: Option<VarId>,
        calls: &mut u64,
    ) -> Result<bool, Failure> {
        let fixed = self.arguments.map(|argument| argument.lo(store));
        let (mut next, mut support) = (Some(store.lo(x)), other.map_or(0, |y| store.lo(y)));
        while let Some(value) = next {
            let values = self.with(fixed, x, value);
            // Neighbouring values tend to have neighbouring supports, so the scan goes round from the last.
            let is_supported = other.map_or_else(
                || self.accepts(values),
                |y| {
                    let after = |&last: &i64| store.next(y, last + 1).or(Some(store.lo(y))).filter(|&v| v != support);
                    let mut tried = std::iter::successors(Some(support), after).inspect(|_| *calls += 1);
                    let found = tried.find(|&v| self.accepts(self.with(values, y, v)));
                    found.map(|found| support = found).is_some()
                },
            );
            if !is_supported {
                if *calls > MANY_PAIRS && store.is_fixed(x) {
                    return Ok(false);
                }
                store.remove(x, value, |why| why.defer(x.0))?;
            }
            (next, *calls) = (store.next(x, value + 1), *calls + 1);
        }
        Ok(true)
    }
}

impl<P: Predicate<N>, const N: usize> Propagator for Holds<P, N> {
    const PRIORITY: Priority = Priority::Costly;

    fn priority(&self) -> Priority {
        if self.gate.is_some() { Priority::Last } else { Self::PRIORITY }
    }

    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.arguments, Events::DOMAIN);
        self.gate.iter().flat_map(|gate| &gate.inputs).for_each(|&x| on.on(x.into(), Events::FIXED));
        self.needs().for_each(|atom| on.on_decided(atom));
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if let Some(unmet) = self.needs().find(|&atom| store.is_false(atom)) {
            return if self.wanted { store.fail(|why| why.atom(!unmet)) } else { Ok(Status::Entailed) };
        } else if self.gate.as_ref().is_some_and(|gate| !gate.is_open(store)) {
            return Ok(Status::Stable);
        }
        let mut open = self.arguments.iter().map(|argument| argument.id()).filter(|&x| !store.is_fixed(x));
        let Some(x) = open.next() else {
            if self.holds(store) {
                return Ok(Status::Entailed);
            }
            return store.fail(|why| {
                self.arguments.iter().for_each(|&argument| why.bounds(argument));
                why.atoms(self.needs());
            });
        };
        let other = open.find(|&y| y != x);
        if open.any(|z| z != x && Some(z) != other) {
            return Ok(Status::Stable);
        }
        let sizes = [store.size(x), other.map_or(1, |y| store.size(y))];
        if sizes[0].max(sizes[1]) > MOST_VALUES || sizes[0] * sizes[1] > MOST_PAIRS {
            return Ok(Status::Stable);
        }
        let mut calls = 0;
        let mut is_done = self.revise(store, x, other, &mut calls)?;
        if let Some(y) = other.filter(|_| is_done) {
            is_done = self.revise(store, y, Some(x), &mut calls)?;
        }
        Ok(match other {
            _ if !is_done || sizes[0] * sizes[1] > MANY_PAIRS => Status::laboured(calls / CALLS_PER_RUN, !is_done),
            Some(y) if !store.is_fixed(x) && !store.is_fixed(y) => Status::Stable,
            _ => Status::Entailed,
        })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        if self.needs().any(|atom| domains.is_false(atom)) {
            return !self.wanted;
        }
        self.accepts(self.arguments.map(|argument| argument.lo(domains)))
    }

    fn explain<D: Domains>(&self, _: Atom, pruned: u32, why: &mut Why<'_, D>) {
        self.arguments.iter().filter(|argument| argument.id().0 != pruned).for_each(|&argument| why.domain(argument));
        why.atoms(self.needs());
    }
}
