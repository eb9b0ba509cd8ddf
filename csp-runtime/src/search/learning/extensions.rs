//! The propagators that a learner has beside the network's: sums of cores, and the linear relaxation.

use super::{Learner, Term};
use crate::engine::{Budget, Stopped};
use crate::search::relaxation::Relaxation;
use crate::store::{Atom, Failure, Literal};

impl Learner {
    /// From now on, uses the relaxation as the root leaves it; false if there is none.
    pub(crate) fn relax(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        self.import(budget)?;
        if self.propagate(budget)? {
            self.relaxation = Relaxation::new(&self.network, &mut self.store).map(Box::new);
        }
        budget.spend_long(self.store.take_work().into()).map(|()| self.relaxation.is_some())
    }

    pub(crate) fn relaxation(&self) -> Option<&Relaxation> {
        self.relaxation.as_deref()
    }

    /// The literal of an open atom, which keeps its meaning for good.
    pub(crate) fn lasting_literal(&mut self, atom: Atom) -> Literal {
        let literal = self.store.literal(atom);
        self.store.keep_values();
        literal
    }

    /// At the root: a new term that is at least the sum of `terms`, and at least `least`.
    pub(crate) fn add_total(&mut self, terms: &[Term], least: i64) -> Term {
        self.totals.add(terms, least, &mut self.store)
    }

    /// At a fixpoint of the network; true if it may be one no longer.
    pub(super) fn run_extensions(&mut self, budget: &Budget) -> Result<bool, Failure> {
        if !self.totals.is_empty() && self.totals.propagate(&mut self.store)? {
            return Ok(true);
        }
        // The relaxation only prunes more, so a turn may end before it is done.
        match &mut self.relaxation {
            Some(relaxation) if budget.work() < self.pause => relaxation.propagate(&mut self.store),
            _ => Ok(false),
        }
    }
}
