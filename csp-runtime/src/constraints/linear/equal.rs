//! Two views are equal, holes included where that is cheap.

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Events, Step, Store, Var, Why};

/// Holes are passed on once the bounds are less than this apart.
pub(crate) const HOLES_WIDTH: u64 = 256;

/// `x == y`.
#[derive(Clone, Debug)]
pub struct Equal(pub(crate) Var, pub(crate) Var);

/// Narrows `to` to the values of `from`; `because` gives the rest of each reason.
#[inline]
pub(crate) fn copy_domain<S: Store>(store: &mut S, from: Var, to: Var, because: impl Fn(&mut Why<'_, S>)) -> Step {
    let (lo, hi) = to.bounds(store);
    if !S::EXPLAINS && hi.abs_diff(lo) < 64 {
        return to.remove_window(store, lo, !from.window(store, lo), |_, _| {});
    }
    let (lo, hi) = from.bounds(store);
    let and = |why: &mut Why<'_, S>, atom| {
        because(why);
        why.atom(atom);
    };
    to.set_lo(store, lo, |why| and(why, from.ge(lo)))?;
    to.set_hi(store, hi, |why| and(why, from.le(hi)))?;
    let (mut base, hi) = to.bounds(store);
    if hi.abs_diff(base) < HOLES_WIDTH {
        while base < hi {
            to.remove_window(store, base, !from.window(store, base), |why, value| and(why, from.ne(value)))?;
            base += 64;
        }
    }
    Ok(())
}

/// Whether copying both ways once more would change nothing, given the bounds that `x` had before.
#[inline]
pub(crate) fn is_settled(domains: &impl Domains, x: Var, y: Var, before: (i64, i64)) -> bool {
    let (lo, hi) = x.bounds(domains);
    (lo, hi) == y.bounds(domains) && (before.1.abs_diff(before.0) < HOLES_WIDTH || hi.abs_diff(lo) >= HOLES_WIDTH)
}

impl Propagator for Equal {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.0, self.1], Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let (lo, hi) = self.0.bounds(store);
        copy_domain(store, self.0, self.1, |_| {})?;
        copy_domain(store, self.1, self.0, |_| {})?;
        let settled = hi.abs_diff(lo) < HOLES_WIDTH && self.0.bounds(store) == self.1.bounds(store);
        Ok(if settled { Status::Stable } else { Status::Open })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.0.lo(domains) == self.1.lo(domains)
    }
}
