//! Plain search as a rival of learning.
//!
//! Where clauses prune little (knapsacks, permutations, tours), learning pays ten times as much for
//! each node of much the same tree. Which kind a model is shows only while it is searched, so both
//! run in turns and share their solutions, and plain search gets more the nearer it seems to its end.

use crate::engine::{Budget, Order, Stopped};
use crate::search::depth_first::Dfs;
use crate::search::{Assignment, Start};

/// It gets twice the work of learning while its end seems within this many times its work so far.
const NEAR: f64 = 100.0;
/// And as much as learning within this many times; beyond that, a fifth.
const FAR: f64 = 100_000.0;
/// The most solutions in one turn.
const MOST_SOLUTIONS: u32 = 32;

pub struct Rival {
    search: Dfs,
    start: Start,
    work: u64,
    /// The work that it is owed, or has had in advance.
    credit: f64,
    /// Its work and what was unexplored, at the last two doublings of its work.
    marks: [(u64, f64); 2],
}

impl Rival {
    pub fn new(start: &Start) -> Result<Self, Stopped> {
        let search = Dfs::new(start, Order::DomWdeg)?;
        Ok(Self { search, start: start.clone(), work: 0, credit: 0.0, marks: [(0, 1.0); 2] })
    }

    fn share(&mut self) -> f64 {
        let unexplored = self.search.unexplored();
        if self.work > 2 * self.marks[1].0 {
            self.marks = [self.marks[1], (self.work, unexplored)];
        }
        let explored = self.marks[0].1 - unexplored;
        match unexplored {
            _ if self.work == 0 => 1.0,
            left if left < explored * NEAR => 2.0,
            left if left < explored * FAR => 1.0,
            _ => 0.2,
        }
    }

    /// Takes its turn after learning has done `work`. True if it has finished the search.
    pub fn take_turn(
        &mut self,
        work: u64,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<bool, Stopped> {
        self.credit += work as f64 * self.share();
        let before = budget.work();
        budget.work_limit = Some(before + self.credit as u64);
        let finished = self.improve(budget, best, found).is_ok();
        budget.work_limit = None;
        self.work += budget.work() - before;
        self.credit = (self.credit - (budget.work() - before) as f64).min(0.0);
        if finished { Ok(true) } else { budget.check().map(|()| false).map_err(|_| Stopped) }
    }

    fn improve(
        &mut self,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        let (objective, mut solution) = (self.start.network.objective, Assignment::default());
        // If it crawls from one solution to the next, learning leaps ahead.
        for _ in 0..MOST_SOLUTIONS {
            budget.check().map_err(|_| Stopped)?;
            match (objective, &best) {
                (Some(objective), Some(best)) => self.search.bound = objective.cost.le(best.cost - 1),
                (None, Some(_)) => return Ok(()),
                (_, None) => {}
            }
            if !self.search.next(budget)? {
                return Ok(());
            }
            // The bound takes effect at the next backtrack, so this one may not meet it.
            self.search.read(&mut solution);
            if best.as_ref().is_none_or(|best| solution.cost < best.cost) {
                found(best.insert(solution.clone()), budget);
            }
        }
        Err(Stopped)
    }
}
