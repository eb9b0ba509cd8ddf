//! The leading process's run, as its coordinator sees it.

use std::sync::{Mutex, PoisonError};

use super::{Effort, News, Part, Stage};
use crate::engine::{Budget, Order, Stopped, Strategy};
use crate::search::depth_first::Dfs;
use crate::search::{Assignment, Found, portfolio};
use crate::solver::Run;

/// Has the search of a run done by other threads and processes.
pub trait Coordinator: Send {
    /// Searches the stage of `lead` to its end. For a count it gives the number, or `None` if that is too large.
    fn search(&mut self, lead: &mut Lead<'_>) -> Result<Option<u128>, Stopped>;
}

/// A stage in progress: its limits, its best solution and its bound.
pub struct Lead<'a> {
    /// What is searched for.
    pub stage: Stage,
    /// Whether one process would run the portfolio on it.
    pub has_portfolio: bool,
    run: &'a Run,
    budget: &'a mut Budget,
    best: &'a mut Option<Assignment>,
    found: Found<'a>,
}

impl Run {
    /// As [`Self::count_solutions`].
    pub(in crate::solver) fn lead_count(
        &self,
        coordinator: &Mutex<dyn Coordinator>,
        budget: &mut Budget,
    ) -> Result<Option<u128>, Stopped> {
        let stage = Stage { counts: true, ..Stage::default() };
        Lead { stage, has_portfolio: false, run: self, budget, best: &mut None, found: &mut |_, _| {} }
            .hand_to(coordinator)
    }

    /// As [`Self::minimize`]. The searchers know the first `known` restrictions.
    pub(in crate::solver) fn lead_minimize(
        &self,
        (coordinator, known): (&Mutex<dyn Coordinator>, usize),
        (has_wishes, has_portfolio): (bool, bool),
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: Found<'_>,
    ) -> Result<(), Stopped> {
        // At a limit the coordinator is still asked, since a checkpoint may have a solution.
        if has_wishes
            && self.with_problem(None, budget, |problem, budget| portfolio::repair(problem, budget, best, found))
                == Ok(true)
        {
            return Ok(());
        }
        _ = self.bound_at_root(budget);
        let held = Part::default().narrowed(self.within[known..].iter().copied());
        let stage = Stage { counts: false, member: self.mode.priority, held };
        Lead { stage, has_portfolio, run: self, budget, best, found }.hand_to(coordinator).map(drop)
    }

    /// What a part proves holds only of that part, so plain search gets no other bound than this.
    fn bound_at_root(&self, budget: &mut Budget) -> Result<(), Stopped> {
        let start = self.start(self.mode, budget)?;
        if let Some(objective) = start.network.objective
            && let Some(root) = Dfs::new(&start, Order::InputOrder)?.root(budget)?
        {
            budget.raise_bound(objective.cost.lo(root), Strategy::DepthFirst);
        }
        Ok(())
    }
}

impl Lead<'_> {
    fn hand_to(mut self, coordinator: &Mutex<dyn Coordinator>) -> Result<Option<u128>, Stopped> {
        coordinator.lock().unwrap_or_else(PoisonError::into_inner).search(&mut self)
    }

    /// Whether the time is up, or a token is cancelled.
    pub fn is_stopped(&mut self) -> bool {
        self.budget.check().is_err()
    }

    /// What is left of the node limit.
    pub fn nodes_left(&self) -> Option<u64> {
        self.budget.node_limit.map(|limit| limit.saturating_sub(self.budget.nodes))
    }

    /// Adds a searcher's effort to the run's.
    pub fn absorb(&mut self, effort: Effort) {
        effort.add_to(self.budget);
    }

    /// The cost of the best solution so far; 0 without an objective.
    pub fn best_cost(&self) -> Option<i64> {
        self.best.as_ref().map(|best| best.cost)
    }

    /// The best solution and the bound, to tell the searchers.
    pub fn news(&self) -> [Option<News>; 2] {
        [self.best.clone().map(News::Solution), self.least_cost().map(|least| News::Bound(least, Strategy::Hint))]
    }

    /// A cost that no solution is below.
    pub fn least_cost(&self) -> Option<i64> {
        self.budget.least_cost
    }

    /// Whether the best solution is known to be good enough.
    pub fn is_settled(&self) -> bool {
        self.best_cost().is_some_and(|cost| !self.has_objective() || self.least_cost() >= Some(cost))
    }

    fn has_objective(&self) -> bool {
        self.run.model.first_network().objective.is_some()
    }

    /// Takes a solution or a bound, if it is better than what is known.
    pub fn hear(&mut self, news: News) {
        let cost = self.best_cost();
        match news {
            News::Solution(solution) if cost.is_none_or(|cost| solution.cost < cost) => {
                (self.found)(self.best.insert(solution), self.budget);
            }
            // A searcher's bound is of the solutions that beat the best that it has heard of.
            News::Bound(least, strategy) if self.has_objective() => {
                self.budget.raise_bound(least.min(cost.unwrap_or(least)), strategy);
            }
            _ => {}
        }
    }

    /// The values that the best solution gives the first `count` variables.
    pub fn best_values(&self, count: usize) -> Option<Vec<i64>> {
        self.best.as_ref().map(|best| best.values[..count].to_vec())
    }

    /// The solution of this stage with these values for the declared variables, if it is one.
    pub fn restore(&self, values: &[i64]) -> Option<News> {
        let budget = &mut Budget::default();
        let mut start = self.run.start(self.run.mode, budget).ok()?;
        let network = start.network.clone();
        start.assumptions.extend(network.objective.map(|objective| objective.defined));
        start.assumptions.extend(network.outputs.iter().zip(values).map(|(&x, &value)| x.eq(value)));
        let mut solution = Assignment { finder: Strategy::Hint, ..Assignment::default() };
        solution.read(&network, Dfs::new(&start, Order::InputOrder).ok()?.root(budget).ok()??);
        self.run.model.check_values(&solution.values).ok().map(|()| News::Solution(solution))
    }
}
