//! The searches that prove nothing: neighbourhoods of the best solution, and local search.

use super::{Account, Incumbent, TURN, Worker};
use crate::engine::{Budget, Stopped, Strategy};
use crate::search::learning::{Answer, Learner, Settings};
use crate::search::local::{Guide, Neighbourhoods, Violations};
use crate::store::Atom;

/// The work that learning does before either starts, since most models need no more.
const HEAD_START: u64 = 4_000_000;
/// The work of learning after which a proof is thought unlikely: a second or so.
const LONG_RUN: u64 = 300_000_000;
/// The conflicts that may go into a larger step from a better solution, or into completing a local search's.
const BRIEF: u64 = 30;

#[derive(Default)]
pub struct Improver(Option<Neighbourhoods>);

impl Worker for Improver {
    fn strategy(&self) -> Strategy {
        Strategy::Neighbourhoods
    }

    fn allowance(&mut self, account: Account, base: u64, incumbent: &Incumbent<'_>) -> u64 {
        // Learning finds good schedules by itself.
        let patience = if incumbent.problem.start.network.is_schedule() { LONG_RUN } else { LONG_RUN / 3 };
        let allowance = account.earned(HEAD_START, 2).min(4 * base).max(base / 16).max(base.saturating_sub(patience));
        if base < HEAD_START || incumbent.values.is_empty() { 0 } else { allowance }
    }

    fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        let (start, settings) = (incumbent.problem.start, Settings { varies: false, ..incumbent.problem.settings });
        let guide = Guide {
            best: &incumbent.values,
            cost: incumbent.cost().unwrap_or(i64::MAX),
            relaxation_pays: incumbent.relaxation_pays,
            disputed: &incumbent.disputed,
        };
        let neighbourhoods = match &mut self.0 {
            Some(neighbourhoods) => neighbourhoods,
            none => none.insert(Neighbourhoods::new(Learner::new(start, settings)?, &guide, start.seed, budget)?),
        };
        let Some(mut learner) = neighbourhoods.search(&guide, budget)? else { return Ok(false) };
        // It takes the better solutions that come easily too.
        let mut step = 1_i64;
        while step > 0 {
            incumbent.take(&learner, budget)?;
            incumbent.catch_up(&mut learner);
            step = step.saturating_mul(2);
            while step > 0 && learner.solve(&[incumbent.beaten(step)], BRIEF, budget)? != Answer::Solution {
                step /= 4;
            }
        }
        Ok(false)
    }
}

#[derive(Default)]
pub struct Walker {
    search: Option<(Violations, Learner)>,
    is_spent: bool,
    /// Whether the engine has refused one of its solutions.
    was_fooled: bool,
    /// By how much more than one it tries to beat the best solution. Each solution takes a dive to confirm.
    leap: i64,
}

impl Worker for Walker {
    fn strategy(&self) -> Strategy {
        Strategy::LocalSearch
    }

    fn allowance(&mut self, account: Account, base: u64, incumbent: &Incumbent<'_>) -> u64 {
        let network = &incumbent.problem.start.network;
        let size = network.linearization.size() as u64;
        // Its progress towards a first solution is hard to see, and is real if its rows are the whole model.
        let least = if incumbent.best.is_none() && !self.was_fooled {
            (base / 2).min(LONG_RUN).max(base / 16)
        } else {
            base / 50
        };
        let allowance = account.earned((HEAD_START + 300 * size).min(base / 2), 2).clamp(least, base);
        let is_idle = self.is_spent || size == 0 || network.is_schedule() || base < HEAD_START.max(60 * size);
        if is_idle { 0 } else { allowance }
    }

    fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        let start = incumbent.problem.start;
        let Some((violations, learner)) = &mut self.search else {
            let mut learner = Learner::new(start, Settings { ignores_search: true, ..Settings::default() })?;
            let is_open = learner.propagate(budget)?;
            let violations = is_open.then(|| Violations::new(&start.network, learner.store(), start.seed)).flatten();
            (self.is_spent, self.search) = (violations.is_none(), violations.map(|violations| (violations, learner)));
            return budget.spend_long(40 * start.network.linearization.size() as u64).map(|()| false);
        };
        if learner.beats != incumbent.cost() {
            incumbent.catch_up(learner);
            violations.start_from(&incumbent.values);
        }
        violations.aim(incumbent.cost().map(|cost| cost.saturating_sub(self.leap)));
        let fewest = violations.fewest_broken();
        if !violations.walk(TURN, budget)? {
            self.leap /= 2;
            return Ok(incumbent.best.is_none() && violations.fewest_broken() < fewest - fewest / 8);
        }
        self.leap = self.leap.saturating_mul(2).saturating_add(1);
        // Its rows need not be the whole model, so the engine has the last word.
        let atoms: Vec<Atom> = violations.values().map(|(x, value)| x.eq(value)).collect();
        learner.prefer(&atoms);
        if !(learner.propagate(budget)? && learner.dive(&atoms, budget)?)
            && learner.solve(&[], BRIEF, budget)? != Answer::Solution
        {
            violations.shake();
            (self.leap, self.was_fooled) = (0, true);
            return Ok(false);
        }
        incumbent.take(learner, budget).map(|()| false)
    }
}
