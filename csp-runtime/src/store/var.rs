//! Views: a variable with a sign and an offset, at no cost in the store.

use std::ops::Neg;

use super::{Atom, Domains, IntSet, Op, Reason, Step, Store, VarId};

const NEGATED: u32 = 1 << 31;

/// An integer that a propagator reads and narrows: `x + c`, `-x + c` or a constant.
///
/// A method that narrows takes the reason: a closure that names the atoms which imply the change.
/// It is called at most once, before the change, and only by a store that records reasons.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var {
    signed_id: u32,
    offset: i32,
}

impl From<VarId> for Var {
    #[inline]
    fn from(id: VarId) -> Self {
        Self { signed_id: id.0, offset: 0 }
    }
}

impl Neg for Var {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { signed_id: self.signed_id ^ NEGATED, offset: -self.offset }
    }
}

impl Var {
    /// The variable underneath.
    #[doc(hidden)]
    #[inline]
    pub fn id(self) -> VarId {
        VarId(self.signed_id & !NEGATED)
    }

    #[inline]
    pub(crate) fn is_negated(self) -> bool {
        self.signed_id & NEGATED != 0
    }

    #[inline]
    pub(crate) fn offset(self) -> i64 {
        self.offset.into()
    }

    /// The same view of another variable.
    pub(crate) fn over(self, id: VarId) -> Self {
        Self { signed_id: self.signed_id & NEGATED | id.0, ..self }
    }

    /// The view `self + amount`, if its offset is small enough for a view.
    pub(crate) fn plus(self, amount: i128) -> Option<Self> {
        let offset = i32::try_from(amount.checked_add(self.offset.into())?).ok()?;
        (offset != i32::MIN).then_some(Self { offset, ..self })
    }

    /// The view's value when the variable underneath is `inner`.
    #[inline]
    pub(crate) fn outer(self, inner: i64) -> i64 {
        self.offset() + if self.is_negated() { -inner } else { inner }
    }

    /// The value underneath when the view's is `outer`. Saturation happens far outside any domain.
    #[inline]
    pub(crate) fn inner(self, outer: i64) -> i64 {
        if self.is_negated() { self.offset().saturating_sub(outer) } else { outer.saturating_sub(self.offset()) }
    }

    /// The atom `self >= value`.
    #[inline]
    pub fn ge(self, value: i64) -> Atom {
        let (id, value) = (self.id(), self.inner(value));
        if self.is_negated() { id.le(value) } else { id.ge(value) }
    }

    /// The atom `self <= value`.
    #[inline]
    pub fn le(self, value: i64) -> Atom {
        let (id, value) = (self.id(), self.inner(value));
        if self.is_negated() { id.ge(value) } else { id.le(value) }
    }

    /// The atom `self == value`.
    #[inline]
    pub fn eq(self, value: i64) -> Atom {
        self.id().eq(self.inner(value))
    }

    /// The atom `self != value`.
    #[inline]
    pub fn ne(self, value: i64) -> Atom {
        self.id().ne(self.inner(value))
    }

    /// The atom `self op value`.
    pub(crate) fn compared(self, op: Op, value: i64) -> Atom {
        match op {
            Op::Ge => self.ge(value),
            Op::Le => self.le(value),
            Op::Eq => self.eq(value),
            Op::Ne => self.ne(value),
        }
    }

    /// The least value.
    #[inline]
    pub fn lo(self, domains: &impl Domains) -> i64 {
        let id = self.id();
        self.offset() + if self.is_negated() { -domains.hi(id) } else { domains.lo(id) }
    }

    /// The greatest value.
    #[inline]
    pub fn hi(self, domains: &impl Domains) -> i64 {
        let id = self.id();
        self.offset() + if self.is_negated() { -domains.lo(id) } else { domains.hi(id) }
    }

    /// The least and the greatest value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bounds(self, domains: &impl Domains) -> (i64, i64) {
        self.outer_bounds(domains.bounds(self.id()))
    }

    #[inline]
    pub(crate) fn outer_bounds(self, (lo, hi): (i64, i64)) -> (i64, i64) {
        let offset = self.offset();
        if self.is_negated() { (offset - hi, offset - lo) } else { (lo + offset, hi + offset) }
    }

    /// The value, if only one is left.
    #[inline]
    pub fn value(self, domains: &impl Domains) -> Option<i64> {
        domains.value(self.id()).map(|inner| self.outer(inner))
    }

    /// Whether only one value is left.
    #[inline]
    pub fn is_fixed(self, domains: &impl Domains) -> bool {
        domains.is_fixed(self.id())
    }

    /// How many values are left.
    #[inline]
    pub fn size(self, domains: &impl Domains) -> u64 {
        domains.size(self.id())
    }

    /// Whether `value` is left.
    #[inline]
    pub fn contains(self, domains: &impl Domains, value: i64) -> bool {
        domains.contains(self.id(), self.inner(value))
    }

    /// The least value that is at least `from`.
    #[inline]
    pub fn next(self, domains: &impl Domains, from: i64) -> Option<i64> {
        let (id, from) = (self.id(), self.inner(from));
        let found = if self.is_negated() { domains.previous(id, from) } else { domains.next(id, from) };
        found.map(|inner| self.outer(inner))
    }

    /// The greatest value that is at most `from`.
    #[inline]
    pub fn previous(self, domains: &impl Domains, from: i64) -> Option<i64> {
        (-self).next(domains, from.saturating_neg()).map(|value| -value)
    }

    /// The last value of the unbroken run that holds `value`, which must be in the domain.
    pub(crate) fn run_end(self, domains: &impl Domains, value: i64) -> i64 {
        self.outer_bounds(domains.run(self.id(), self.inner(value))).1
    }

    /// The values, in increasing order.
    pub fn values(self, domains: &impl Domains) -> impl Iterator<Item = i64> {
        std::iter::successors(Some(self.lo(domains)), move |value| self.next(domains, value + 1))
    }

    /// A copy of the domain.
    #[doc(hidden)]
    #[inline(never)]
    pub fn domain(self, domains: &impl Domains) -> IntSet {
        let run = |start| (start, self.run_end(domains, start));
        let next = |&(_, end): &(i64, i64)| self.next(domains, end + 1).map(run);
        IntSet::from_runs(std::iter::successors(Some(run(self.lo(domains))), next))
    }

    /// Bit `i` tells whether `base + i` is left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn window(self, domains: &impl Domains, base: i64) -> u64 {
        if self.is_negated() {
            self.mirrored_window(domains, base)
        } else {
            domains.window(self.id(), base - self.offset())
        }
    }

    // Out of line, so that the common case is small enough to inline.
    #[inline(never)]
    fn mirrored_window(self, domains: &impl Domains, base: i64) -> u64 {
        domains.window(self.id(), self.inner(base + 63)).reverse_bits()
    }

    /// Removes the values below `value`.
    #[inline]
    pub fn set_lo<S: Store>(self, store: &mut S, value: i64, why: impl Reason<S>) -> Step {
        let (id, value) = (self.id(), self.inner(value));
        if self.is_negated() { store.set_hi(id, value, why) } else { store.set_lo(id, value, why) }
    }

    /// Removes the values above `value`.
    #[inline]
    pub fn set_hi<S: Store>(self, store: &mut S, value: i64, why: impl Reason<S>) -> Step {
        let (id, value) = (self.id(), self.inner(value));
        if self.is_negated() { store.set_lo(id, value, why) } else { store.set_hi(id, value, why) }
    }

    /// Removes `value`.
    #[inline]
    pub fn remove<S: Store>(self, store: &mut S, value: i64, why: impl Reason<S>) -> Step {
        store.remove(self.id(), self.inner(value), why)
    }

    /// Removes every value but `value`.
    #[inline]
    pub fn fix<S: Store>(self, store: &mut S, value: i64, why: impl Reason<S>) -> Step {
        store.fix(self.id(), self.inner(value), why)
    }

    /// Removes `lo..=hi`, in time independent of its width.
    #[inline]
    pub fn remove_range<S: Store>(self, store: &mut S, lo: i64, hi: i64, why: impl Reason<S>) -> Step {
        let (lo, hi) = (self.inner(lo), self.inner(hi));
        let (lo, hi) = if self.is_negated() { (hi, lo) } else { (lo, hi) };
        store.remove_range(self.id(), lo, hi, why)
    }

    /// Removes `base + i` for each bit `i` of `mask`; `why` is asked once for each value that goes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn remove_window<S: Store>(
        self,
        store: &mut S,
        base: i64,
        mask: u64,
        mut why: impl FnMut(&mut super::Why<'_, S>, i64),
    ) -> Step {
        let (base, mask) =
            if self.is_negated() { (self.inner(base + 63), mask.reverse_bits()) } else { (base - self.offset(), mask) };
        store.remove_window(self.id(), base, mask, |reason, inner| why(reason, self.outer(inner)))
    }

    /// Removes the values outside `set`; `why` is asked once for each gap of `set` that still holds one.
    #[doc(hidden)]
    pub fn keep<S: Store>(self, store: &mut S, set: &IntSet, why: impl Fn(&mut super::Why<'_, S>)) -> Step {
        let Some((lo, hi)) = set.bounds() else { return store.fail(why) };
        self.set_lo(store, lo, &why)?;
        self.set_hi(store, hi, &why)?;
        // The runs on either side of the bounds are included, for a bound that lies in a gap.
        let (least, greatest) = self.bounds(store);
        let lo = set.runs_within(lo, least).last().map_or(lo, |run| run.0);
        let mut runs = set.runs_within(lo, set.run_from(greatest).map_or(hi, |run| run.1)).windows(2);
        runs.try_for_each(|pair| self.remove_range(store, pair[0].1 + 1, pair[1].0 - 1, &why))
    }
}
