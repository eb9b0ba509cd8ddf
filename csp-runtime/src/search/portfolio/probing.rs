//! Raises the bound by short searches for solutions that are too good, with the clauses that learning has.

use super::Incumbent;
use crate::engine::{Budget, Stopped};
use crate::search::learning::{Answer, Learner};
use crate::store::Domains;

/// The work that learning does before the first probe, since most models need no more.
const HEAD_START: u64 = 4_000_000;

#[derive(Default)]
pub struct Prober {
    /// The work of learning at the last probe.
    probed: u64,
}

impl Prober {
    /// Each time `work` has grown fourfold, bisects for the greatest cost that a short search
    /// refutes, and then looks a little longer for a solution just above it.
    pub fn raise_bound(
        &mut self,
        work: u64,
        learner: &mut Learner,
        incumbent: &mut Incumbent<'_>,
        budget: &mut Budget,
    ) -> Result<(), Stopped> {
        if work < HEAD_START.max(4 * self.probed) || learner.network.objective.is_none() || incumbent.is_over {
            return Ok(());
        }
        self.probed = work;
        let (conflicts, cost) = (learner.conflicts, incumbent.objective);
        learner.restrict(cost.ge(budget.least_cost.unwrap_or(i64::MIN)));
        learner.propagate(budget)?;
        let bounds = |learner: &Learner| cost.outer_bounds(learner.store().root_bounds(cost.id()));
        let mut ceiling = bounds(learner).1;
        while bounds(learner).0 < ceiling && !incumbent.is_over {
            let middle = bounds(learner).0.midpoint(ceiling).min(ceiling - 1);
            if probe(middle, conflicts / 256, learner, incumbent, budget)? != Answer::Refuted {
                ceiling = middle;
            }
        }
        probe(bounds(learner).0, conflicts / 8, learner, incumbent, budget)?;
        learner.backtrack(0);
        Ok(())
    }
}

fn probe(
    most: i64,
    conflicts: u64,
    learner: &mut Learner,
    incumbent: &mut Incumbent<'_>,
    budget: &mut Budget,
) -> Result<Answer, Stopped> {
    let answer = learner.probe(incumbent.objective.le(most), conflicts, budget)?;
    if answer == Answer::Solution {
        incumbent.take(learner, budget)?;
        incumbent.catch_up(learner);
    }
    incumbent.note_bound(learner, budget);
    Ok(answer)
}
