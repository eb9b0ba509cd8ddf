//! The pruning of linear constraints.

use super::explain::{Side, hint};
use super::{Accumulator, Linear, Link, Relation};
use crate::engine::{Propagation, Status};
use crate::store::{Atom, Domains, Failure, Op, Store, VarId, Why};

impl<A: Accumulator> Linear<'_, A> {
    /// [`Self::propagate`], compiled once for all shapes.
    #[inline(never)]
    pub(super) fn propagate_shared<S: Store>(self, store: &mut S) -> Propagation {
        self.propagate(store)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn propagate<S: Store>(self, store: &mut S) -> Propagation {
        let (on, off) = if self.link == Link::Always { (true, false) } else { self.switch(store) };
        if off && self.link == Link::If {
            return Ok(Status::Entailed);
        }
        match self.relation {
            Relation::AtMost => self.at_most(store, on, off),
            Relation::Equal if on => self.equal(store),
            Relation::NotEqual if on => self.not_equal(store, self.control),
            // Only `Equal` is ever reified; `!=` negates its atom.
            _ if off => self.not_equal(store, !self.control),
            _ => self.decide_equality(store),
        }
    }

    /// Whether the control is true, and whether it is false.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn switch(&self, domains: &impl Domains) -> (bool, bool) {
        let Atom { var, op, value } = self.control;
        // A truth is always `b >= 1`.
        if self.link == Link::Iff || op == Op::Ge {
            let (lo, hi) = domains.bounds(var);
            (lo >= value, hi < value)
        } else {
            (domains.is_true(self.control), domains.is_false(self.control))
        }
    }

    /// The least and the greatest value of the sum, and the width of its widest term.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn range(&self, domains: &impl Domains) -> (A, A, A) {
        let zero = A::from(0);
        let (mut least, mut greatest, mut widest) = (zero, zero, zero);
        for &(a, x) in self.terms {
            let (lo, hi) = domains.bounds(x);
            let (lo, hi) = if a > zero { (a * lo.into(), a * hi.into()) } else { (a * hi.into(), a * lo.into()) };
            least += lo;
            greatest += hi;
            widest = widest.max(hi - lo);
        }
        (least, greatest, widest)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn at_most<S: Store>(self, store: &mut S, on: bool, off: bool) -> Propagation {
        let (least, greatest, widest) = self.range(store);
        if least > self.bound {
            store.assert(!self.control, |why| why.defer(hint(Side::Upper, None)))?;
            return Ok(Status::Entailed);
        }
        if greatest <= self.bound {
            if self.link == Link::Iff {
                store.assert(self.control, |why| why.defer(hint(Side::Lower, None)))?;
            }
            return Ok(Status::Entailed);
        }
        // With `widest` to spare on a side, that side prunes nothing.
        let (up, down) = (self.bound - least, greatest - self.bound - A::from(1));
        if on && up < widest {
            self.prune(store, up, widest)?;
        } else if self.link == Link::Iff && off && down < widest {
            self.prune(store, widest, down)?;
        }
        Ok(Status::Stable)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn equal<S: Store>(self, store: &mut S) -> Propagation {
        let (least, greatest, widest) = self.range(store);
        let (up, down) = (self.bound - least, greatest - self.bound);
        if up.min(down) >= widest {
            return Ok(Status::Stable);
        }
        if up.min(down) < A::from(0) {
            return self.refute_equality(store, least);
        }
        // With unit coefficients and no hole in the way, the new bounds are the exact projection.
        Ok(if self.prune(store, up, down)? { Status::Stable } else { Status::Open })
    }

    /// Lets each term rise at most `up` above its least value and fall at most `down` below its greatest.
    /// Tells whether every term got exactly the bounds that this asks for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn prune<S: Store>(self, store: &mut S, up: A, down: A) -> Result<bool, Failure> {
        let mut exact = true;
        for (index, &(a, x)) in self.terms.iter().enumerate() {
            let (lo, hi) = store.bounds(x);
            let positive = a > A::from(0);
            let (size, rise, fall) = if positive { (a, up, down) } else { (-a, down, up) };
            let (rise_side, fall_side) = if positive { (Side::Upper, Side::Lower) } else { (Side::Lower, Side::Upper) };
            let width = size * (A::from(hi) - lo.into());
            let steps = |slack: A| if size == A::from(1) { slack } else { slack / size };
            if width > rise {
                let hi = (steps(rise) + lo.into()).clamped();
                store.set_hi(x, hi, |why| why.defer(hint(rise_side, Some(index))))?;
                exact &= size == A::from(1) && store.hi(x) == hi;
            }
            if width > fall {
                let lo = (A::from(hi) - steps(fall)).clamped();
                store.set_lo(x, lo, |why| why.defer(hint(fall_side, Some(index))))?;
                exact &= size == A::from(1) && store.lo(x) == lo;
            }
        }
        Ok(exact)
    }

    /// Falsifies the control of an equality whose bound is out of the sum's range.
    #[inline]
    fn refute_equality<S: Store>(self, store: &mut S, least: A) -> Propagation {
        let side = if least > self.bound { Side::Upper } else { Side::Lower };
        store.assert(!self.control, |why| why.defer(hint(side, None)))?;
        Ok(Status::Entailed)
    }

    /// What is left of the equality once at most one variable is open.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn residue(&self, domains: &impl Domains) -> Option<Residue> {
        let (mut rest, mut open) = (self.bound, None);
        for &(a, x) in self.terms {
            match domains.value(x) {
                Some(value) => rest -= a * value.into(),
                None if open.is_none() => open = Some((a, x)),
                None => return None,
            }
        }
        let zero = A::from(0);
        Some(match open {
            None => Residue { open: VarId::ZERO, equal_if: Atom::constant(rest == zero) },
            Some((a, x)) if a.max(-a) == A::from(1) => Residue { open: x, equal_if: x.eq((rest * a).clamped()) },
            Some((a, x)) => {
                Residue { open: x, equal_if: if rest % a == zero { x.eq((rest / a).clamped()) } else { Atom::FALSE } }
            }
        })
    }

    fn values_but<D: Domains>(&self, open: VarId, why: &mut Why<'_, D>) {
        for &(_, x) in self.terms.iter().filter(|term| term.1 != open) {
            why.atom(x.eq(why.domains().lo(x)));
        }
    }

    #[inline]
    fn not_equal<S: Store>(self, store: &mut S, because: Atom) -> Propagation {
        let Some(Residue { open, equal_if }) = self.residue(store) else { return Ok(Status::Stable) };
        store.assert(!equal_if, |why| {
            why.atom(because);
            self.values_but(open, why);
        })?;
        Ok(Status::Entailed)
    }

    /// Decides an open control of `==` or `!=`, if the domains do.
    #[inline]
    fn decide_equality<S: Store>(self, store: &mut S) -> Propagation {
        if self.relation == Relation::Equal {
            let (least, greatest, _) = self.range(store);
            if self.bound < least || self.bound > greatest {
                return self.refute_equality(store, least);
            }
        }
        let Some(Residue { open, equal_if }) = self.residue(store) else { return Ok(Status::Stable) };
        let is_equal = store.is_true(equal_if);
        let is_apart = (open == VarId::ZERO || self.reads_holes()) && store.is_false(equal_if);
        if !is_equal && !is_apart {
            return Ok(Status::Stable);
        }
        let holds = is_equal == (self.relation == Relation::Equal);
        if !holds || self.link == Link::Iff {
            store.assert(if holds { self.control } else { !self.control }, |why| {
                why.atom(if is_equal { equal_if } else { !equal_if });
                self.values_but(open, why);
            })?;
        }
        Ok(Status::Entailed)
    }
}

struct Residue {
    /// The open variable, or [`VarId::ZERO`].
    open: VarId,
    /// The sum meets the bound exactly if this holds.
    equal_if: Atom,
}
