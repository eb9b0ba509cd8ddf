//! The best solution so far.

use super::Learner;
use crate::engine::{Budget, Stopped};
use crate::search::Assignment;
use crate::store::{Atom, Domains, Var, VarId};

pub struct Incumbent<'a> {
    pub best: &'a mut Option<Assignment>,
    pub found: &'a mut dyn FnMut(&Assignment, &Budget),
    /// Its value for each variable of the learning network.
    pub values: Vec<i64>,
}

impl Incumbent<'_> {
    pub fn cost(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.cost)
    }

    /// That `cost` is better by at least `step`.
    pub fn beaten(&self, cost: Var, step: i64) -> Atom {
        self.cost().map_or(Atom::TRUE, |best| cost.le(best.saturating_sub(step)))
    }

    /// Takes the better solution that `learner` holds.
    pub fn take(&mut self, learner: &Learner, budget: &Budget) -> Result<(), Stopped> {
        self.copy_values(learner);
        let best = self.best.get_or_insert_default();
        learner.read(best);
        (self.found)(best, budget);
        if budget.is_cancelled() { Err(Stopped) } else { Ok(()) }
    }

    /// Works out the values of a best solution that came from elsewhere, and that `learner` still allows.
    pub fn complete(&mut self, learner: &mut Learner, budget: &mut Budget) -> Result<(), Stopped> {
        let outputs = learner.network.outputs.iter().zip(self.best.iter().flat_map(|best| &best.values));
        let values: Vec<Atom> = outputs.map(|(&x, &value)| x.eq(value)).collect();
        learner.solve(&values, u64::MAX, budget)?;
        self.copy_values(learner);
        Ok(())
    }

    fn copy_values(&mut self, learner: &Learner) {
        self.values.clear();
        self.values.extend((0..learner.network.declared.len() as u32).map(|x| learner.store.lo(VarId(x))));
    }
}
