//! Probing for the relaxation: trying atoms at the root by propagation alone. One that fails is false for good.

use super::Learner;
use crate::engine::{Budget, Stopped};
use crate::store::{Domains, Literal, Store};

impl Learner {
    /// At a fixpoint: shows the relaxation what follows from an atom that it asks about. True if there was one.
    pub(super) fn probe_for_relaxation(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        let is_due = self.store.level() == 0 && budget.work() < self.pause;
        let asked = self.relaxation.as_mut().filter(|_| is_due).and_then(|relaxation| relaxation.next_probe());
        let Some((literal, atom)) = asked else { return Ok(false) };
        if self.store.is_false(atom) || self.store.is_true(atom) {
            return Ok(true);
        }
        let before = budget.work();
        self.descend(Literal::TRUE);
        self.store.begin(u32::MAX);
        let is_open = if self.store.assert(atom, |_| {}).is_ok() { self.run_propagators(budget) } else { Ok(false) };
        if let Some(relaxation) = &mut self.relaxation {
            relaxation.end_probe((is_open == Ok(true)).then_some(literal), budget.work() - before, &mut self.store);
        }
        self.branching.is_probing = true;
        self.backtrack(0);
        self.branching.is_probing = false;
        if !is_open? {
            self.restrict(!atom);
        }
        Ok(true)
    }
}
