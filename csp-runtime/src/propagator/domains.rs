//! What a propagator written by hand sees of a store.

use crate::store;
use crate::store::{Atom, Failure, Store};

/// An argument that search decides. A `bool` is 0 or 1, and an enum the position of its variant.
///
/// Its values lie within ±2^62.
#[derive(Clone, Copy, Debug)]
pub struct Var(pub(crate) store::Var);

impl Var {
    /// The atom `self >= value`.
    #[inline]
    #[must_use]
    pub fn ge(self, value: i64) -> Atom {
        self.0.ge(value)
    }

    /// The atom `self <= value`.
    #[inline]
    #[must_use]
    pub fn le(self, value: i64) -> Atom {
        self.0.le(value)
    }

    /// The atom `self == value`.
    #[inline]
    #[must_use]
    pub fn eq(self, value: i64) -> Atom {
        self.0.eq(value)
    }

    /// The atom `self != value`.
    #[inline]
    #[must_use]
    pub fn ne(self, value: i64) -> Atom {
        self.0.ne(value)
    }
}

mod sealed {
    pub trait Sealed {}
}

/// The current domains, none of which is empty. Only this crate implements it.
pub trait Domains: sealed::Sealed {
    /// The least value of `x`.
    fn min(&self, x: Var) -> i64;

    /// The greatest value of `x`.
    fn max(&self, x: Var) -> i64;

    /// The value of `x`, if only one is left.
    fn value(&self, x: Var) -> Option<i64>;

    /// How many values `x` has.
    fn len(&self, x: Var) -> u64;

    /// Whether `x` has `value`.
    fn contains(&self, x: Var, value: i64) -> bool;

    /// The least value of `x` that is at least `from`.
    fn next(&self, x: Var, from: i64) -> Option<i64>;

    /// Removes the values that do not satisfy `atom`. The reason is the domains of all the
    /// arguments, which is always true, but from which little is learned.
    ///
    /// # Errors
    ///
    /// If no value satisfies it.
    fn enforce(&mut self, atom: Atom) -> Result<(), Failure>;

    /// As [`enforce`](Self::enforce), with a reason: facts that hold now, and that together with the
    /// constraint imply `atom`. It is called only if something changes and the search records reasons.
    ///
    /// # Errors
    ///
    /// If no value satisfies `atom`.
    fn enforce_because(&mut self, atom: Atom, reason: impl FnOnce(&mut Why<'_>)) -> Result<(), Failure>;

    /// Says that there is no solution, for the reason that [`enforce`](Self::enforce) gives.
    ///
    /// # Errors
    ///
    /// Always.
    fn fail(&mut self) -> Result<(), Failure>;

    /// Says that there is no solution in which the facts of `reason` hold.
    ///
    /// # Errors
    ///
    /// Always.
    fn fail_because(&mut self, reason: impl FnOnce(&mut Why<'_>)) -> Result<(), Failure>;
}

enum Fact {
    Atom(Atom),
    Min(store::Var),
    Domain(store::Var),
}

/// Collects the facts of a reason. The fewer and weaker they are, the more is learned from a failure.
pub struct Why<'a>(&'a mut dyn FnMut(Fact));

impl std::fmt::Debug for Why<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Why").finish_non_exhaustive()
    }
}

impl Why<'_> {
    /// Because of `atom`, which every value that is left must satisfy.
    pub fn atom(&mut self, atom: Atom) {
        (self.0)(Fact::Atom(atom));
    }

    /// Because of the least value of `x`.
    pub fn min(&mut self, x: Var) {
        (self.0)(Fact::Min(x.0));
    }

    /// Because of the greatest value of `x`.
    pub fn max(&mut self, x: Var) {
        (self.0)(Fact::Min(-x.0));
    }

    /// Because of the whole domain of `x`.
    pub fn domain(&mut self, x: Var) {
        (self.0)(Fact::Domain(x.0));
    }
}

fn translate<S: Store>(reason: impl FnOnce(&mut Why<'_>), why: &mut store::Why<'_, S>) {
    reason(&mut Why(&mut |fact| match fact {
        Fact::Atom(atom) => {
            // Learning from a false fact would give wrong answers in silence.
            assert!(why.domains().is_true(atom), "a propagator's reason names {atom:?}, which is not true");
            why.atom(atom);
        }
        Fact::Min(x) => why.lo(x),
        Fact::Domain(x) => why.domain(x),
    }));
}

/// A store, and the variables of the propagator that is running.
pub(super) struct Scoped<'a, S> {
    pub store: &'a mut S,
    pub vars: &'a [store::Var],
}

impl<S> sealed::Sealed for Scoped<'_, S> {}

impl<S: Store> Domains for Scoped<'_, S> {
    #[inline]
    fn min(&self, x: Var) -> i64 {
        x.0.lo(self.store)
    }

    #[inline]
    fn max(&self, x: Var) -> i64 {
        x.0.hi(self.store)
    }

    #[inline]
    fn value(&self, x: Var) -> Option<i64> {
        x.0.value(self.store)
    }

    #[inline]
    fn len(&self, x: Var) -> u64 {
        x.0.size(self.store)
    }

    #[inline]
    fn contains(&self, x: Var, value: i64) -> bool {
        x.0.contains(self.store, value)
    }

    #[inline]
    fn next(&self, x: Var, from: i64) -> Option<i64> {
        x.0.next(self.store, from)
    }

    #[inline]
    fn enforce(&mut self, atom: Atom) -> Result<(), Failure> {
        self.store.assert(atom, |why| self.vars.iter().for_each(|&x| why.domain(x)))
    }

    #[inline]
    fn enforce_because(&mut self, atom: Atom, reason: impl FnOnce(&mut Why<'_>)) -> Result<(), Failure> {
        self.store.assert(atom, |why| translate(reason, why))
    }

    fn fail(&mut self) -> Result<(), Failure> {
        self.store.fail(|why| self.vars.iter().for_each(|&x| why.domain(x)))
    }

    fn fail_because(&mut self, reason: impl FnOnce(&mut Why<'_>)) -> Result<(), Failure> {
        self.store.fail(|why| translate(reason, why))
    }
}
