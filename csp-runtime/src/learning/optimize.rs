//! Finding one solution, or ever better ones.

use super::{Answer, Learner};
use crate::domain::{Domains, Var, VarId};
use crate::schedule::Budget;
use crate::search::{Assignment, Stopped};

/// The conflicts that an attempt at a larger improvement may take.
const PROBE: u64 = 50;

impl Learner {
    /// As [`crate::search::minimize`].
    pub(crate) fn minimize(
        &mut self,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        proved: &mut Option<i64>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        let Some(cost) = self.network.objective.map(|objective| objective.cost) else {
            if self.solve(&[], u64::MAX, budget)? == Answer::Solution {
                self.read(best.get_or_insert_default());
                best.iter().for_each(|best| found(best, budget));
            }
            return Ok(());
        };
        let result = self.descend_cost(cost, budget, best, found);
        *proved = Some(cost.outer_bounds(self.store.root_bounds(cost.id())).0);
        result
    }

    fn descend_cost(
        &mut self,
        cost: Var,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        // Steps double while improving is easy, so that a wide objective is not walked a value at a time.
        let mut step = 1_i64;
        loop {
            best.iter().for_each(|best| self.restrict(cost.le(best.cost - 1)));
            let before = self.conflicts;
            let answer = match best {
                Some(best) if step > 1 => self.solve(&[cost.le(best.cost.saturating_sub(step))], PROBE, budget)?,
                _ => self.solve(&[], u64::MAX, budget)?,
            };
            if self.is_refuted() {
                return Ok(());
            }
            if answer != Answer::Solution {
                step = (step / 4).max(1);
                continue;
            }
            if self.conflicts - before < PROBE {
                step = step.saturating_mul(2);
            }
            let values: Vec<i64> = (0..self.network.declared.len() as u32).map(|x| self.store.lo(VarId(x))).collect();
            self.branching.follow(&values, &self.settings);
            let best = best.get_or_insert_default();
            self.read(best);
            found(best, budget);
            if budget.is_cancelled() {
                return Err(Stopped);
            }
        }
    }
}
