//! Absolute values, by bounds.

use crate::engine::{Precedences, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Events, Store, Var};

/// `result == abs(x)`.
#[derive(Clone, Debug)]
pub struct Abs {
    pub(crate) x: Var,
    pub(crate) result: Var,
}

impl Propagator for Abs {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.x, self.result], Events::BOUNDS);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { x, result } = *self;
        result.set_lo(store, 0, |_| {})?;
        let (least, most) = result.bounds(store);
        for x in [x, -x] {
            x.set_hi(store, most, |why| why.atom(result.le(most)))?;
            if x.lo(store) > -least {
                x.set_lo(store, least, |why| why.atoms([x.ge(1 - least), result.ge(least)]))?;
            }
        }
        let (lo, hi) = x.bounds(store);
        let (smallest, largest) = (lo.max(-hi), hi.max(-lo));
        result.set_lo(store, smallest, |why| why.atom(if lo > 0 { x.ge(lo) } else { x.le(hi) }))?;
        result.set_hi(store, largest, |why| why.atoms([x.ge(-largest), x.le(largest)]))?;
        let settled =
            result.bounds(store) == (least.max(smallest), most.min(largest)) && lo.abs().min(hi.abs()) >= least;
        Ok(if settled { Status::Stable } else { Status::Open })
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        crate::constraints::maximum::propagator::greatest_of(&[self.x, -self.x], self.result, domains, into);
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.result.lo(domains) == self.x.lo(domains).abs()
    }
}
