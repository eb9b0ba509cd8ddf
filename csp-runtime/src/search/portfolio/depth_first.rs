//! Plain search beside learning.
//!
//! Where clauses prune little (knapsacks, permutations, tours), learning pays ten times as much for
//! each node of much the same tree. Which kind a model is shows only while it is searched, so plain search
//! gets more the nearer it seems to its end.

use super::{Account, Incumbent, TURN, Worker};
use crate::engine::{Budget, Order, Stopped, Strategy};
use crate::search::Assignment;
use crate::search::depth_first::Dfs;

/// It gets twice the work of learning while its end seems within this many times its work so far.
const NEAR: f64 = 100.0;
/// And as much as learning within this many times, at first.
const DISTANT: f64 = 100_000.0;
/// After this much work, a tenth of a second or so, an end that is not near will not be reached.
const SETTLED: u64 = 30_000_000;
/// What it keeps of the work of learning when it seems to get nowhere.
const LEAST_SHARE: f64 = 0.04;
/// The most solutions in one turn. If it crawls from one to the next, learning leaps ahead.
const MOST_SOLUTIONS: u32 = 32;

#[derive(Default)]
pub struct DepthFirst {
    search: Option<Dfs>,
    /// Its allowance, and the work of learning that has gone into that.
    allowance: f64,
    base: u64,
    /// Its work and what was unexplored, at the last two doublings of its work.
    marks: Option<[(u64, f64); 2]>,
    /// How often its work has doubled though the end seemed near.
    doubts: i32,
}

impl DepthFirst {
    fn share(&mut self, work: u64) -> f64 {
        let Some(unexplored) = self.search.as_ref().map(Dfs::unexplored) else { return 1.0 };
        let marks = self.marks.get_or_insert([(0, 1.0); 2]);
        let distance = unexplored / (marks[0].1 - unexplored).max(0.0);
        if work > 2 * marks[1].0 {
            *marks = [marks[1], (work, unexplored)];
            // Most trees are lopsided, and seem near their end for ever.
            self.doubts += i32::from(work > SETTLED && distance < NEAR);
        }
        match (distance, work < SETTLED) {
            (..NEAR, true) => 2.0,
            (..DISTANT, true) => 1.0,
            (_, true) => 0.2,
            (..NEAR, false) => (2.0 / (1.0 + distance / 4.0) / 3_f64.powi(self.doubts)).max(LEAST_SHARE),
            (_, false) => LEAST_SHARE,
        }
    }
}

impl Worker for DepthFirst {
    fn strategy(&self) -> Strategy {
        Strategy::DepthFirst
    }

    fn allowance(&mut self, account: Account, base: u64, _: &Incumbent<'_>) -> u64 {
        self.allowance += (base - std::mem::replace(&mut self.base, base)) as f64 * self.share(account.work);
        self.allowance as u64
    }

    fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        let start = incumbent.problem.plain.expect("it is hired only with a model of its own");
        let search = match &mut self.search {
            Some(search) => search,
            none => none.insert(Dfs::new(start, Order::DomWdeg)?),
        };
        let end = budget.work() + TURN / 2;
        for _ in 0..MOST_SOLUTIONS {
            if let Some((objective, cost)) = start.network.objective.zip(incumbent.cost()) {
                search.bound = Some(objective.cost.le(cost - 1));
            }
            let Some(is_found) = budget.until(end, |budget| search.next(budget))? else { break };
            // The bound takes effect at the next backtrack, so a solution may not meet it.
            let mut solution = Assignment::default();
            search.read(&mut solution);
            if is_found && incumbent.cost().is_none_or(|cost| solution.cost < cost) {
                incumbent.offer(solution, budget)?;
            }
            if !is_found || incumbent.is_over {
                incumbent.is_over = true;
                incumbent
                    .cost()
                    .filter(|_| start.network.objective.is_some())
                    .map(|cost| budget.raise_bound(cost, Strategy::DepthFirst));
                break;
            }
        }
        Ok(false)
    }
}
