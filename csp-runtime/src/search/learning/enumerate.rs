//! Every solution once, in memory that does not grow with their number.
//!
//! No clause blocks a solution. Instead the decisions that led to it become assumptions, and the
//! last that has not been negated yet is negated, as in a depth-first search. So the parts that are
//! searched are disjoint, every clause stays a consequence of the model, and any may be dropped.

use super::{Answer, Learner};
use crate::engine::{Budget, Stopped};
use crate::search::Assignment;
use crate::store::Atom;

/// A learning search that can be resumed after each solution.
pub struct Enumeration {
    pub(crate) learner: Learner,
    /// The part that is being searched.
    path: Vec<Atom>,
    /// For each atom of the path, whether the solutions of its negation are still to come.
    first_branch: Vec<bool>,
    at_solution: bool,
}

impl Enumeration {
    pub(crate) fn new(learner: Learner) -> Self {
        Self { learner, path: Vec::new(), first_branch: Vec::new(), at_solution: false }
    }

    /// Reads the solution that [`Self::next`] stopped at.
    pub(crate) fn read(&self, assignment: &mut Assignment) {
        self.learner.read(assignment);
    }

    /// Goes on to the next solution; false if there is none.
    pub(crate) fn next(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        let mut exhausted = std::mem::take(&mut self.at_solution).then_some(self.path.len());
        loop {
            if exhausted.is_some_and(|depth| !self.leave(depth)) {
                return Ok(false);
            }
            let answer = self.learner.resume(&self.path, u64::MAX, budget)?;
            let store = self.learner.store();
            if answer == Answer::Solution {
                self.path.extend((self.path.len()..store.level()).map(|level| store.atom(store.decision(level))));
                self.first_branch.resize(self.path.len(), true);
                self.at_solution = true;
                return Ok(true);
            }
            exhausted = Some(if self.learner.is_refuted() { 0 } else { store.level() + 1 });
        }
    }

    /// Counts the solutions, each as `weight`; `None` if there are too many, as is a `weight` of `None`.
    pub(crate) fn count(&mut self, weight: Option<u128>, budget: &mut Budget) -> Result<Option<u128>, Stopped> {
        let mut count = Some(0_u128);
        while count.is_some() && self.next(budget)? {
            count = count.zip(weight).and_then(|(count, weight)| count.checked_add(weight));
        }
        Ok(count)
    }

    /// Moves on from the part that the first `depth` atoms of the path describe; false if it was the last.
    fn leave(&mut self, depth: usize) -> bool {
        let Some(turn) = self.first_branch[..depth].iter().rposition(|&first| first) else { return false };
        self.path.truncate(turn + 1);
        self.first_branch.truncate(turn + 1);
        (self.path[turn], self.first_branch[turn]) = (!self.path[turn], false);
        self.learner.backtrack(turn);
        true
    }
}
