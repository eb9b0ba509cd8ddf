//! The choice between plain search and clause learning.

use super::Run;
use crate::engine::{Budget, Mode, Network, Order, Purpose, Stopped};
use crate::search;
use crate::search::depth_first::Dfs;
use crate::search::learning::{Enumeration, Learner, Problem, Settings};
use crate::search::{Assignment, Start, learning};

/// The nodes, beyond two for each variable, that plain search may take before learning takes over.
const EASY_NODES: u64 = 200;
/// Likewise its work, beyond some for each variable and propagator.
const EASY_WORK: u64 = 40_000;
/// The most variables of a model that plain search may be expected to optimise within those.
const EASY_OPTIMUM: usize = 16;

/// Runs `search` for no longer than an easy model takes.
pub(super) fn briefly(
    network: &Network,
    budget: &mut Budget,
    search: &mut dyn FnMut(&mut Budget) -> Result<(), Stopped>,
) -> Result<(), Stopped> {
    let limit = budget.node_limit;
    budget.node_limit = Some(limit.unwrap_or(u64::MAX).min(EASY_NODES + 2 * network.decisions.len() as u64));
    budget.work_limit = Some(EASY_WORK + 500 * (network.decisions.len() + network.slots.slots.len()) as u64);
    let result = search(budget);
    (budget.node_limit, budget.work_limit) = (limit, None);
    result
}

impl Run {
    /// Finds ever better solutions than `best` from the plain `start`, or without an objective any one.
    pub(super) fn minimize(
        &self,
        start: &Start,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        let network = &start.network;
        if !self.learning.unwrap_or(network.phases.is_empty() || self.restarts.is_some()) {
            #[cfg(feature = "parallel")]
            if self.threads > 1 {
                return self.search_in_parallel(start, budget, best, found);
            }
            return search::depth_first::minimize(start, budget, best, found);
        }
        // An easy model is solved in less time than building it again for learning would take.
        let may_be_easy = network.objective.is_none() || network.decisions.len() <= EASY_OPTIMUM;
        if self.learning.is_none() && self.hint.is_none() && may_be_easy {
            let result =
                briefly(network, budget, &mut |budget| search::depth_first::minimize(start, budget, best, found));
            if result.is_ok() || budget.check().is_err() {
                return result;
            }
        }
        let plain = self.learning.is_none().then_some(start);
        let mut start = self.learning_start(budget)?;
        start.assumptions.extend(start.network.objective.map(|objective| objective.defined));
        let hint = self.hint.as_deref().unwrap_or_default();
        let problem = Problem { start: &start, plain, hint };
        #[cfg(feature = "parallel")]
        if self.threads > 1 {
            return self.learn_in_parallel(&problem, budget, best, found);
        }
        let settings = Settings { restarts: self.restarts, ..Settings::default() };
        learning::minimize(&problem, Learner::new(&start, settings)?, budget, best, found)
    }

    /// Where a search with learning starts.
    pub(super) fn learning_start(&self, budget: &Budget) -> Result<Start, Stopped> {
        self.start(Mode { purpose: Purpose::Learn, ..self.mode }, budget)
    }

    /// A search for every solution.
    pub(super) fn lister(&self, budget: &Budget) -> Result<Lister, Stopped> {
        Ok(if self.learning == Some(true) {
            Lister::Learning(Box::new(Enumeration::new(Learner::new(
                &self.learning_start(budget)?,
                Settings::default(),
            )?)))
        } else {
            Lister::Plain(Box::new(Dfs::new(&self.start(self.mode, budget)?, Order::FirstFail)?))
        })
    }

    /// Counts the solutions; `None` if there are too many.
    pub(super) fn count_solutions(&self, budget: &mut Budget) -> Result<Option<u128>, Stopped> {
        #[cfg(feature = "parallel")]
        if self.threads > 1 {
            return self.count_in_parallel(budget);
        }
        self.count_alone(budget)
    }

    /// As [`Self::count_solutions`], on this thread.
    pub(super) fn count_alone(&self, budget: &mut Budget) -> Result<Option<u128>, Stopped> {
        let plain = self.start(self.mode, budget)?;
        let mut search = Dfs::new(&plain, Order::DomWdeg)?;
        if self.learning != Some(true) {
            return search.count(budget);
        }
        if search.root(budget)?.is_none() {
            return Ok(Some(0));
        }
        // Learning visits each solution, so variables that are free from the start are multiplied out first.
        let (mut start, mut weight) = (self.learning_start(budget)?, Some(1_u128));
        for position in search.free_decisions() {
            let (x, domains) = (plain.network.decisions[position], search.domains());
            weight = weight.and_then(|weight| weight.checked_mul(x.size(domains).into()));
            start.assumptions.push(start.network.decisions[position].eq(x.lo(domains)));
        }
        Enumeration::new(Learner::new(&start, Settings::default())?).count(weight, budget)
    }
}

/// A search for every solution, by either engine.
pub(super) enum Lister {
    Plain(Box<Dfs>),
    Learning(Box<Enumeration>),
}

impl Lister {
    /// Reads the next solution into `assignment`; false if there is none.
    #[inline]
    pub(super) fn next(&mut self, budget: &mut Budget, assignment: &mut Assignment) -> Result<bool, Stopped> {
        match self {
            Self::Plain(search) => search.next(budget).inspect(|&found| _ = found.then(|| search.read(assignment))),
            Self::Learning(search) => search.next(budget).inspect(|&found| _ = found.then(|| search.read(assignment))),
        }
    }
}
