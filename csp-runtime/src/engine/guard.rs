//! Implication and reification, written once for every propagator.

use super::{Propagation, Status};
use crate::store::{Atom, Store, VarId, Why};

/// The condition under which a propagator applies.
#[derive(Clone, Debug)]
pub struct Guard {
    pub(crate) atom: Atom,
    /// Whether the atom is also true whenever the constraint holds.
    pub(crate) reified: bool,
    /// The propagator's variables.
    pub(crate) vars: Box<[VarId]>,
}

impl Guard {
    /// Does the work of a guard that is not true: once the constraint is decided, so is the guard.
    pub(super) fn decide<S: Store>(&self, store: &mut S, holds: &mut dyn FnMut(&S) -> bool) -> Propagation {
        if !self.reified && store.is_false(self.atom) {
            return Ok(Status::Entailed);
        }
        if !self.vars.iter().all(|&x| store.is_fixed(x)) {
            return Ok(Status::Stable);
        }
        let values = |why: &mut Why<'_, S>| self.vars.iter().for_each(|&x| why.bounds(x.into()));
        if !holds(store) {
            store.assert(!self.atom, values)?;
        } else if self.reified {
            store.assert(self.atom, values)?;
        }
        Ok(Status::Entailed)
    }
}
