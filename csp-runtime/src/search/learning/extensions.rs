//! The propagators that a learner has beside the network's: sums of cores, and the linear relaxation.

use super::{Learner, Term};
use crate::engine::{Budget, Stopped};
use crate::search::relaxation::{Guidance, Relaxation};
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

    pub(super) fn guidance(&mut self) -> Option<Guidance> {
        // Every fourth run branches where the conflicts are, for the parts of a model that the rows do not see.
        self.relaxation.as_mut()?.guide(self.branching.targets(), self.restarts % 4 != 3, &mut self.store)
    }

    /// Whether that has led to a solution.
    pub(super) fn be_guided(&mut self, guidance: Guidance, budget: &mut Budget) -> Result<bool, Stopped> {
        let is_solution = match guidance {
            Guidance::Branch(atom) => {
                self.decide(atom);
                false
            }
            Guidance::Complete(atoms) => self.dive(&atoms, budget)?,
        };
        self.relaxation.iter_mut().filter(|_| is_solution).for_each(|relaxation| relaxation.encourage());
        Ok(is_solution)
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
