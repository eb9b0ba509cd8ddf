//! `subcircuit`.

// The functions are `#[inline]` so that only the programs that use them compile them.

pub mod meaning;
pub mod propagator;
#[cfg(test)]
mod tests;

use propagator::OneTour;

use super::permutation::{Kind, watch};
use crate::engine::{Lowering, Stopped};
use crate::model::flat::{Builder, Consistency, Constraint, Goal, Head, Meaning, Visit, visit_all};
use crate::model::tape::Fault;
use crate::store::{Atom, Var};

/// The successor of each node. Its `all_different` has the linear rows.
struct Subcircuit(Vec<Var>);

impl Builder {
    /// Posts `subcircuit(next)`. The consistency is that of its `all_different`.
    #[inline]
    pub fn subcircuit(&mut self, goal: Goal, consistency: Consistency, next: &[Var]) -> Result<Atom, Fault> {
        if next.is_empty() {
            return Ok(Atom::TRUE);
        }
        self.model.directives.arranged += next.len();
        let truth = self.post(goal, Subcircuit(next.to_vec()));
        self.keep_positions(goal.given(truth), next);
        self.all_different(goal.given(truth), consistency, next)?;
        Ok(truth)
    }
}

impl Constraint for Subcircuit {
    #[inline]
    fn lower(self: Box<Self>, Head { condition, .. }: Head, network: &mut Lowering) -> Result<(), Stopped> {
        network.post(condition, OneTour::new(&self.0));
        watch(network, condition, Kind::Subcircuit, &self.0);
        Ok(())
    }

    fn visit(&mut self, visit: Visit<'_>) {
        visit_all(&mut self.0, visit);
    }

    fn meaning(&self) -> Meaning {
        Meaning::Circuit { next: self.0.clone(), may_skip: true }
    }
}
