//! The default propagator: intersects bit sets of rows.

use super::scope::Scope;
use crate::engine::{Propagation, Propagator, Subscriptions};
use crate::store::{Domains, Store};

/// Keeps the values of the rows that are left. It has no state to restore.
#[derive(Clone, Debug)]
pub struct ByRows(pub(super) Scope);

impl Propagator for ByRows {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.0.subscribe(on);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let before = self.0.read(store);
        self.0.narrow(store, before, self.0.supports.filter(before))
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.0.is_possible(domains)
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        self.0.is_certain(domains)
    }
}
