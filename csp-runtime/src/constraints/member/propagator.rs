//! A variable is in a set, under a guard or reified.

use std::sync::Arc;

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Events, IntSet, Store, Var};

/// `control` implies `x in set`, and if `reified` the other way round too.
#[derive(Clone, Debug)]
pub struct Member {
    pub(crate) x: Var,
    /// The set, and its complement.
    pub(crate) sets: Arc<[IntSet; 2]>,
    pub(crate) control: Atom,
    pub(crate) reified: bool,
}

/// Whether the domain of `x` has a value in `set`.
fn meets(domains: &impl Domains, x: Var, set: &IntSet) -> bool {
    let mut value = Some(x.lo(domains));
    while let Some((from, (start, _))) = value.and_then(|value| Some((value, set.run_from(value)?))) {
        if start <= from {
            return true;
        }
        value = x.next(domains, start);
    }
    false
}

impl Propagator for Member {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on(self.x, Events::DOMAIN);
        on.on_decided(self.control);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let x = self.x;
        let cases = [(self.control, &self.sets[0]), (!self.control, &self.sets[1])];
        for (index, (atom, set)) in cases.into_iter().enumerate() {
            let binding = index == 0 || self.reified;
            if store.is_true(atom) {
                if binding {
                    x.keep(store, set, |why| why.atom(atom))?;
                }
                return Ok(Status::Entailed);
            }
            if !meets(store, x, set) {
                if binding {
                    store.assert(!atom, |why| why.domain(x))?;
                }
                return Ok(Status::Entailed);
            }
        }
        Ok(Status::Stable)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let inside = self.sets[0].contains(self.x.lo(domains));
        if domains.is_true(self.control) { inside } else { !(self.reified && inside) }
    }
}
