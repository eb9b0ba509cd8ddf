//! The choice between plain search and the portfolio.

#[cfg(feature = "cluster")]
use super::cluster::Role;
use super::{Run, assumption};
use crate::engine::{Budget, Keeps, Mode, Network, Order, Purpose, Stopped};
use crate::search::depth_first::{self, Assistant, Dfs, Summon};
use crate::search::learning::{Enumeration, Exchange, Learner, Settings};
use crate::search::portfolio::{self, Part, Problem, Source};
use crate::search::{Assignment, Found, Start};
use crate::store::{Alarm, Atom};
use crate::structure::Structure;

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
        found: Found<'_>,
    ) -> Result<(), Stopped> {
        let network = &start.network;
        let has_wishes = best.is_none() && (self.hint.is_some() || !self.preferred.is_empty());
        let learns = self.learning.unwrap_or(network.phases.is_empty() || self.is_free || self.restarts.is_some());
        #[cfg(feature = "cluster")]
        if let Some(Role::Lead(coordinator, known)) = &self.role {
            return self.lead_minimize((&**coordinator, *known), (has_wishes, learns), budget, best, found);
        }
        if !learns {
            if has_wishes
                && self.with_problem(None, budget, |problem, budget| portfolio::repair(problem, budget, best, found))?
            {
                return Ok(());
            }
            let summon = |budget: &Budget| self.assistant_start(budget);
            let summon: Option<Summon<'_>> = self.learning.is_none().then_some(&summon);
            #[cfg(feature = "parallel")]
            if self.threads > 1 {
                return self.search_in_parallel(start, summon, budget, best, found);
            }
            return depth_first::minimize(start, summon, budget, best, found);
        }
        // An easy model is solved in less time than building it again for learning would take.
        let may_be_easy = network.objective.is_none() || network.decisions.len() <= EASY_OPTIMUM;
        if self.learning.is_none() && self.hint.is_none() && !has_wishes && may_be_easy {
            let result =
                briefly(network, budget, &mut |budget| depth_first::minimize(start, None, budget, best, found));
            if result.is_ok() || budget.check().is_err() {
                return result;
            }
        }
        let find = |alarm: &Alarm| self.structure(alarm);
        let source = Source { find: &find, plain: start, found: Default::default() };
        self.with_problem(self.learning.is_none().then_some(start), budget, |problem, budget| {
            let problem = &Problem { structure: self.mode.merges().then_some(&source), ..*problem };
            #[cfg(feature = "cluster")]
            if let Some(Role::Searcher(peers, seat)) = &self.role {
                return peers.learn(*seat, problem, budget, best, found);
            }
            #[cfg(feature = "parallel")]
            if self.threads > 1 {
                return self.learn_in_parallel(problem, budget, best, found);
            }
            portfolio::minimize(problem, (Part::Whole, Exchange::default()), budget, best, found)
        })
    }

    /// The structure of the model under this run's assumptions, if it has one.
    fn structure(&self, alarm: &Alarm) -> Option<Structure> {
        let flat = self.model.flat(Mode { purpose: Purpose::Learn, ..self.mode }, alarm)?;
        let restrictions = self.assumptions.iter().chain(&self.within);
        let atoms: Vec<Atom> =
            restrictions.map(|&(output, op, value)| flat.directives.outputs[output].compared(op, value)).collect();
        Structure::find(flat, &atoms, alarm)
    }

    /// Presolves the model as far as this run can bear, and hands it to `solve`.
    pub(super) fn with_problem<T>(
        &self,
        plain: Option<&Start>,
        budget: &mut Budget,
        solve: impl FnOnce(&Problem<'_>, &mut Budget) -> Result<T, Stopped>,
    ) -> Result<T, Stopped> {
        let is_unrestricted =
            self.assumptions.is_empty() && self.within.is_empty() && self.hint.is_none() && self.preferred.is_empty();
        // A seed asks for one solution among many.
        let first = self.model.first_network();
        let is_free = self.is_free || first.phases.is_empty() && first.cases.is_empty();
        let needs_one = is_unrestricted && is_free && (self.seed == 0 || first.objective.is_some());
        let mut start = self.learning_start(if needs_one { Keeps::Optimum } else { Keeps::Solutions }, budget)?;
        start.assumptions.extend(start.network.objective.map(|objective| objective.defined));
        budget.presolved = start.network.presolved;
        let restrictions = self.preferred.iter().map(|&restriction| assumption::atom(restriction, &start.network));
        let preferred: Vec<Atom> = restrictions.chain(self.hinted_atoms(&start.network).0).collect();
        let settings = Settings {
            restarts: self.restarts,
            varies: self.seed != 0,
            ignores_search: self.is_free,
            ..Settings::default()
        };
        solve(&Problem { start: &start, plain, structure: None, preferred: &preferred, settings }, budget)
    }

    /// Where a search with learning starts.
    pub(super) fn learning_start(&self, keeps: Keeps, budget: &Budget) -> Result<Start, Stopped> {
        // Another scheduler is asked for to see it work on the model as it was stated.
        let keeps = if self.mode.merges() { keeps } else { Keeps::Rows };
        self.start(Mode { purpose: Purpose::Learn, keeps, ..self.mode }, budget)
    }

    pub(super) fn assistant_start(&self, budget: &Budget) -> Result<Start, Stopped> {
        self.learning_start(Keeps::Solutions, budget)
    }

    /// A search for every solution.
    pub(super) fn lister(&self, budget: &mut Budget) -> Result<Lister, Stopped> {
        if self.learning != Some(true) {
            let start = self.start(self.mode, budget)?;
            let assistant = self.learning.is_none().then(|| Assistant::new(&start.network));
            return Ok(Lister::Plain(Box::new((Dfs::new(&start, Order::FirstFail)?, assistant))));
        }
        let start = self.learning_start(Keeps::Solutions, budget)?;
        budget.presolved = start.network.presolved;
        let settings = Settings { varies: self.seed != 0, ..Settings::default() };
        Ok(Lister::Learning(Box::new(Enumeration::new(Learner::new(&start, settings)?))))
    }

    /// Counts the solutions; `None` if there are too many.
    pub(super) fn count_solutions(&self, budget: &mut Budget) -> Result<Option<u128>, Stopped> {
        #[cfg(feature = "cluster")]
        if let Some(Role::Lead(coordinator, _)) = &self.role {
            return self.lead_count(&**coordinator, budget);
        }
        #[cfg(feature = "parallel")]
        if self.threads > 1 {
            return self.count_in_parallel(budget);
        }
        self.count_alone(budget)
    }

    /// Where a plain count starts. It has no use for variety.
    pub(super) fn counting_start(&self, budget: &Budget) -> Result<Start, Stopped> {
        let start = self.start(self.mode, budget)?;
        Ok(Start { seed: if start.network.phases.is_empty() { 0 } else { start.seed }, ..start })
    }

    /// Counts by plain search, with the help of learning unless that is turned off.
    pub(super) fn count_plainly(
        &self,
        start: &Start,
        assistant: &mut Assistant,
        budget: &mut Budget,
    ) -> Result<Option<u128>, Stopped> {
        let (mut search, summon) = (Dfs::new(start, Order::DomWdeg)?, |budget: &Budget| self.assistant_start(budget));
        if self.learning.is_some() {
            search.count(|search| search.step::<true>(budget))
        } else {
            search.count(|search| assistant.step::<true>(search, &summon, budget))
        }
    }

    /// As [`Self::count_solutions`], on this thread.
    pub(super) fn count_alone(&self, budget: &mut Budget) -> Result<Option<u128>, Stopped> {
        let plain = self.counting_start(budget)?;
        if self.learning != Some(true) {
            return self.count_plainly(&plain, &mut Assistant::new(&plain.network), budget);
        }
        let mut search = Dfs::new(&plain, Order::DomWdeg)?;
        if search.root(budget)?.is_none() {
            return Ok(Some(0));
        }
        // Learning visits each solution, so variables that are free from the start are multiplied out first.
        let (mut start, mut weight) = (self.learning_start(Keeps::Solutions, budget)?, Some(1_u128));
        budget.presolved = start.network.presolved;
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
    Plain(Box<(Dfs, Option<Assistant>)>),
    Learning(Box<Enumeration>),
}

impl Lister {
    /// Reads the next solution into `assignment`; false if there is none.
    #[inline]
    pub(super) fn next(
        &mut self,
        run: &Run,
        budget: &mut Budget,
        assignment: &mut Assignment,
    ) -> Result<bool, Stopped> {
        match self {
            Self::Plain(plain) => {
                let is_found = match &mut **plain {
                    (search, Some(assistant)) => {
                        assistant.step::<false>(search, &|budget| run.assistant_start(budget), budget)?
                    }
                    (search, None) => search.next(budget)?,
                };
                Ok(is_found.then(|| plain.0.read(assignment)).is_some())
            }
            Self::Learning(search) => search.next(budget).inspect(|&found| _ = found.then(|| search.read(assignment))),
        }
    }
}
