//! What the strategies share: the best solution, and the bound.

use super::Problem;
use crate::engine::{Budget, Stopped, Strategy};
use crate::search::learning::{Answer, Exchange, Learner, Settings};
use crate::search::{Assignment, Found};
use crate::store::{Atom, Domains, Var};

/// The conflicts that may go into finding the like of a solution that presolve has ruled out.
const LIKENESS_CONFLICTS: u64 = 100;

pub struct Incumbent<'a> {
    pub problem: &'a Problem<'a>,
    /// Without an objective it is the constant 0, which no second solution beats.
    pub objective: Var,
    pub best: &'a mut Option<Assignment>,
    found: Found<'a>,
    /// A value for each variable of the learning network: of the best solution, or else of an earlier one or none.
    pub values: Vec<i64>,
    /// Whether the best solution has yet to be given values.
    is_foreign: bool,
    exchange: Exchange,
    /// By how much the best solution has lately improved.
    pub improvement: f64,
    /// Whose turn it is.
    pub strategy: Strategy,
    /// Whether the best solution is proved the best, or that there is none.
    pub is_over: bool,
    /// Whether the relaxation has lately pruned well, and the variables on which it differs from the best solution.
    pub relaxation_pays: bool,
    pub disputed: Vec<bool>,
}

impl<'a> Incumbent<'a> {
    pub fn new(
        problem: &'a Problem<'a>,
        exchange: Exchange,
        best: &'a mut Option<Assignment>,
        found: Found<'a>,
    ) -> Self {
        let objective = problem.start.network.objective.map_or(Var::default(), |objective| objective.cost);
        let (is_foreign, (values, strategy, is_over, relaxation_pays, disputed)) = (best.is_some(), Default::default());
        Self {
            problem,
            objective,
            best,
            found,
            values,
            is_foreign,
            exchange,
            improvement: 0.0,
            strategy,
            is_over,
            relaxation_pays,
            disputed,
        }
    }

    /// A learner at the root, which shares what it learns with the others.
    pub fn learner(&self, settings: Settings) -> Result<Learner, Stopped> {
        let mut learner = Learner::new(self.problem.start, settings)?;
        learner.join(self.exchange.seat());
        Ok(learner)
    }

    pub fn cost(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.cost)
    }

    /// That the cost is better by at least `step`.
    pub fn beaten(&self, step: i64) -> Atom {
        self.cost().map_or(Atom::TRUE, |best| self.objective.le(best.saturating_sub(step)))
    }

    /// Makes `learner` look only for better solutions, and near the best.
    pub fn catch_up(&self, learner: &mut Learner) {
        if std::mem::replace(&mut learner.beats, self.cost()) != self.cost() {
            learner.restrict(self.beaten(1));
            if !self.values.is_empty() {
                learner.follow(&self.values);
            }
        }
    }

    /// Takes the better solution that `learner` holds.
    pub fn take(&mut self, learner: &Learner, budget: &mut Budget) -> Result<(), Stopped> {
        let mut solution = Assignment::default();
        learner.read(&mut solution);
        learner.read_all(&mut self.values);
        let result = self.offer(solution, budget);
        self.is_foreign = false;
        result
    }

    /// Takes a better solution that was found in another network.
    pub fn offer(&mut self, solution: Assignment, budget: &mut Budget) -> Result<(), Stopped> {
        self.improvement += self.cost().map_or(0.0, |cost| cost.abs_diff(solution.cost) as f64);
        (self.found)(self.best.insert(Assignment { finder: self.strategy, ..solution }), budget);
        self.is_foreign = true;
        // Without an objective the search is over, whatever the callback has cancelled.
        self.is_over |= self.problem.start.network.objective.is_none() || budget.least_cost >= self.cost();
        if budget.is_cancelled() { Err(Stopped) } else { Ok(()) }
    }

    /// Works out the values of a best solution that came from elsewhere, with a learner that has not caught up with it.
    pub fn complete(&mut self, learner: &mut Learner, budget: &mut Budget) -> Result<(), Stopped> {
        let Some(best) = self.best.as_ref().filter(|_| std::mem::take(&mut self.is_foreign)) else { return Ok(()) };
        let outputs = self.problem.start.network.outputs.iter().zip(&best.values);
        let atoms: Vec<Atom> = outputs.map(|(&x, &value)| x.eq(value)).collect();
        learner.prefer(&atoms);
        if learner.propagate(budget)? && learner.dive(&atoms, budget)?
            || learner.solve(&[self.beaten(0)], LIKENESS_CONFLICTS, budget)? == Answer::Solution
        {
            learner.read_all(&mut self.values);
        }
        learner.backtrack(0);
        Ok(())
    }

    /// Passes on what `learner` has proved at its root; true if that raises the bound.
    pub fn note_bound(&mut self, learner: &Learner, budget: &mut Budget) -> bool {
        self.is_over |= learner.is_refuted();
        if self.problem.start.network.objective.is_none() {
            return false;
        }
        // Its root has only the solutions that beat the best.
        let least = self.objective.outer_bounds(learner.store().root_bounds(self.objective.id())).0;
        let least = if learner.is_refuted() { self.cost() } else { Some(least.min(self.cost().unwrap_or(i64::MAX))) };
        self.is_over |= self.cost().is_some() && least >= self.cost();
        least.is_some_and(|least| budget.raise_bound(least, self.strategy))
    }

    /// With other threads: passes on the best solution or takes up a better one.
    pub fn trade(&mut self, budget: &Budget) {
        if let Some((best, values)) = self.exchange.trade(self.best.as_ref().filter(|_| !self.is_foreign), &self.values)
            && self.cost().is_none_or(|cost| best.cost < cost)
        {
            // One from another process comes without values.
            (*self.best, self.is_foreign) = (Some(best), values.is_empty());
            if !self.is_foreign {
                self.values = values;
            }
            self.is_over |= budget.least_cost >= self.cost();
        }
    }
}
