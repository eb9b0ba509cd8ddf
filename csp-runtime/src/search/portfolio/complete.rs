//! The two complete searches with learning: one by itself, and one with the linear relaxation.

use super::{Account, Incumbent, Worker, turn_of};
use crate::engine::{Budget, Network, Stopped, Strategy};
use crate::search::learning::{Answer, Learner, Settings};
use crate::store::Domains;

/// The conflicts that an attempt at a larger improvement may take.
const LEAP: u64 = 30;
/// The work that the relaxation gets to show its worth, beyond some for each term of its rows: 25 ms or so.
const TRIAL: u64 = 8_000_000;
/// It pays while it finds one failure in so many. Fewer do not make up for its slower nodes.
const FAILURES_PER_OWN: u64 = 5;

pub struct Complete {
    pub learner: Learner,
    /// The improvement to try for. It doubles while that is easy, so that a wide objective is not
    /// walked a value at a time.
    leap: i64,
    conflicts_at_solution: u64,
    /// The conflicts before the last turn.
    conflicts: u64,
}

impl Complete {
    pub fn new(learner: Learner) -> Self {
        Self { learner, leap: 1, conflicts_at_solution: 0, conflicts: 0 }
    }

    /// Whether it has raised the bound.
    pub fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        let learner = &mut self.learner;
        // Others' solutions would never let it end a dive.
        let is_diving = learner.conflicts == self.conflicts && learner.store().level() > 0;
        if !is_diving || learner.store().is_false(incumbent.beaten(1)) {
            incumbent.catch_up(learner);
        }
        self.conflicts = learner.conflicts;
        let answer = if self.leap > 1 && learner.relaxation().is_none() {
            learner.solve(&[incumbent.beaten(self.leap)], LEAP, budget)?
        } else {
            learner.work_for(&[], turn_of(learner), budget)?
        };
        if answer == Answer::Solution {
            if self.leap > 1 || learner.conflicts - self.conflicts_at_solution < LEAP {
                self.leap = self.leap.saturating_mul(2);
            }
            self.conflicts_at_solution = learner.conflicts;
            if learner.store().is_true(incumbent.beaten(1)) {
                incumbent.take(learner, budget)?;
            }
            incumbent.catch_up(learner);
        } else if self.leap > 1 && learner.relaxation().is_none() {
            self.leap = (self.leap / 4).max(1);
            learner.backtrack(0);
        }
        Ok(incumbent.note_bound(learner, budget))
    }
}

pub struct Relaxed {
    search: Option<Complete>,
    /// The terms of the model's linear rows; 0 if it has no relaxation.
    size: u64,
    /// Its recent conflicts, and those of them that the relaxation found.
    conflicts: f64,
    own: f64,
    bound: f64,
}

impl Relaxed {
    pub fn new(network: &Network) -> Self {
        Self { search: None, size: network.linearization.size() as u64, conflicts: 0.0, own: 0.0, bound: f64::INFINITY }
    }
}

impl Worker for Relaxed {
    fn strategy(&self) -> Strategy {
        Strategy::Relaxation
    }

    fn allowance(&mut self, account: Account, base: u64, incumbent: &Incumbent<'_>) -> u64 {
        let network = &incumbent.problem.start.network;
        // It says next to nothing of when a schedule ends.
        let is_unlikely =
            network.is_schedule() && network.linearization.cost.as_ref().is_none_or(|cost| cost.terms.len() < 2);
        let (trial, least) =
            if is_unlikely { (0, base / 128) } else { ((TRIAL + 300 * self.size).min(base / 2), base / 32) };
        // Without a bound to show for it, a failure that it finds first is often one that learning would soon have
        // found.
        let most = if network.objective.is_some() { 2 * base } else { (base / 4).max(TRIAL.min(2 * base)) };
        let allowance = account.earned(trial, 2).clamp(least, most);
        if self.size == 0 || allowance < 40 * self.size + super::TURN / 4 { 0 } else { allowance }
    }

    fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        let Some(search) = &mut self.search else {
            let mut learner = incumbent.learner(Settings { varies: false, ..incumbent.problem.settings })?;
            incumbent.catch_up(&mut learner);
            self.size *= u64::from(learner.relax(budget)?);
            incumbent.note_bound(&learner, budget);
            self.search = (self.size > 0).then(|| Complete::new(learner));
            return Ok(false);
        };
        let counts = |learner: &Learner| (learner.conflicts, learner.relaxation().map_or(0, |it| it.failures));
        let before = counts(&search.learner);
        let has_gained = search.turn(incumbent, budget)?;
        let (after, learner) = (counts(&search.learner), &mut search.learner);
        self.conflicts = 0.95 * self.conflicts + (after.0 - before.0) as f64;
        self.own = 0.95 * self.own + (after.1 - before.1) as f64;
        incumbent.relaxation_pays = FAILURES_PER_OWN as f64 * self.own > self.conflicts;
        learner.share_bounds();
        if let Some(relaxation) = learner.relaxation().filter(|_| !incumbent.values.is_empty()) {
            incumbent.disputed.clear();
            incumbent.disputed.resize(incumbent.values.len(), false);
            relaxation.mark_differences(&incumbent.values, &mut incumbent.disputed);
        }
        // Until its first conflict, all that it can show is that rows and cuts still raise its own bound.
        let bound = learner.relaxation().map_or(0.0, |relaxation| relaxation.bound());
        let is_rising = after.0 == 0 && bound > std::mem::replace(&mut self.bound, bound);
        Ok(has_gained || is_rising || incumbent.relaxation_pays && after.1 > before.1)
    }
}
