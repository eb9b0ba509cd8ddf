//! The turns of the search that knows the model's structure, if it has one.

use std::sync::OnceLock;

use super::{Account, Incumbent, TURN, Worker};
use crate::engine::{Budget, Stopped, Strategy, gap};
use crate::search::Start;
use crate::search::structured::{self, Referee, Search};
use crate::store::Alarm;
use crate::structure::Structure;

/// A model that arranges at least this many things is searched by its structure before anything else is tried.
const MANY: usize = 50;
/// The work that learning does before a smaller one is, beyond some for each variable, since most need no more.
const HEAD_START: u64 = if cfg!(test) { 0 } else { 4_000_000 };
/// The work that it gets to show its worth, for each thing that it arranges.
const TRIAL: u64 = 100_000;
/// It gets as much work as learning when the gap times the number of things is this, and the square of any multiple:
/// the wider the gap and the larger the model, the less likely is a proof.
const EVEN: f64 = 5.0;
/// A wider gap tells of a weak bound, and not of a harder model.
const WIDE: f64 = 0.25;
/// The least and the greatest multiple of the work of learning that it gets.
const SHARES: (f64, f64) = (1.0 / 16.0, 32.0);
/// The work within which learning often proves a schedule of a hundred activities: about half a second.
const USUAL_PROOF: f64 = 2e8;

/// A model's structure, which the first thread to need it looks for.
pub struct Source<'a> {
    pub find: &'a (dyn Fn(&Alarm) -> Option<Structure> + Sync),
    /// The model as built for plain search, which confirms solutions.
    pub plain: &'a Start,
    pub found: OnceLock<Option<Structure>>,
}

pub struct Structured<'a> {
    source: &'a Source<'a>,
    state: Option<(Referee<'a>, Box<dyn Search + 'a>)>,
    /// Whether the model has been found to have no structure.
    is_spent: bool,
    /// The least cost of a solution of its own.
    best: Option<i64>,
    /// Its allowance, and the work of learning that has gone into that.
    allowance: f64,
    base: u64,
    gap: f64,
    is_proving: bool,
    /// What the last confirmation took.
    confirming: u64,
}

impl<'a> Structured<'a> {
    pub fn new(source: &'a Source<'a>) -> Self {
        Self {
            source,
            state: None,
            is_spent: false,
            best: None,
            allowance: 0.0,
            base: 0,
            gap: WIDE,
            is_proving: false,
            confirming: 0,
        }
    }

    fn size(&self) -> usize {
        self.state.as_ref().map_or(0, |state| structured::describe(state.0.structure).1)
    }

    /// From 0 to 1, how unlikely a proof has become after `base`. A small schedule is often proved soon, however wide
    /// its gap still is.
    fn doubt_of_a_proof(&self, base: u64) -> f64 {
        let doubt = base as f64 * (self.size() as f64 / 100.0).powi(3) / USUAL_PROOF;
        if self.strategy() == Strategy::Scheduling { doubt.min(1.0) } else { 1.0 }
    }

    /// Has the first turns of a large model: until it has a solution, and then for as long as setting out on the
    /// other searches would take, which is cubic for routes with a look-up at each stop.
    pub fn open(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<(), Stopped> {
        let (first, mut end) = (budget.work(), u64::from(self.source.plain.network.arranged >= MANY));
        while !incumbent.is_over && !self.is_spent && budget.work() - first < end {
            self.turn(incumbent, budget)?;
            incumbent.trade(budget);
            let size = self.size() as u64;
            let propagators = (self.source.plain.network.slots.slots.len() as u64).min(size);
            let factor = if self.strategy() == Strategy::Routing { 20 * propagators } else { 30 };
            let setting_out = factor * size.pow(2);
            end = if self.best.is_some() { setting_out } else { setting_out / 4 + TRIAL * size };
        }
        Ok(())
    }

    /// Whether `bound` is news.
    fn raise_bound(&mut self, bound: Option<i64>, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> bool {
        let is_news = bound
            .is_some_and(|bound| budget.raise_bound(bound.min(incumbent.cost().unwrap_or(bound)), self.strategy()));
        incumbent.is_over |= incumbent.cost().is_some() && budget.least_cost >= incumbent.cost();
        self.gap = incumbent.cost().zip(budget.least_cost).map_or(WIDE, |(cost, least)| gap(cost, least).min(WIDE));
        // A bound that it is still working on is as good a use of the time as any.
        self.is_proving = self.state.as_ref().is_some_and(|state| state.1.is_proving());
        is_news
    }

    /// Has the engine confirm what has been recorded. If the two disagree, the engine sees each candidate from then on.
    fn confirm(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<(), Stopped> {
        let Some((referee, search)) = &mut self.state else { return Ok(()) };
        let before = budget.work();
        let Some((expected, solution)) = lend(referee, budget, Referee::confirm)? else { return Ok(()) };
        self.confirming = budget.work() - before;
        let is_mistaken = solution.as_ref().is_none_or(|solution| solution.cost > expected);
        if let Some(solution) = solution.filter(|solution| incumbent.cost().is_none_or(|cost| solution.cost < cost)) {
            self.best = Some(solution.cost);
            incumbent.offer(solution, budget)?;
        }
        if is_mistaken {
            referee.best = i64::MAX;
            if !std::mem::replace(&mut referee.is_strict, true) {
                *search = lend(referee, budget, structured::begin)?;
            }
        }
        Ok(())
    }
}

/// Lets `work` spend the run's budget through the referee.
fn lend<'a, T>(referee: &mut Referee<'a>, budget: &mut Budget, work: impl FnOnce(&mut Referee<'a>) -> T) -> T {
    std::mem::swap(&mut referee.budget, budget);
    let result = work(referee);
    std::mem::swap(&mut referee.budget, budget);
    result
}

impl Worker for Structured<'_> {
    fn strategy(&self) -> Strategy {
        self.state.as_ref().map_or(Strategy::Scheduling, |state| structured::describe(state.0.structure).0)
    }

    fn allowance(&mut self, account: Account, base: u64, _: &Incumbent<'_>) -> u64 {
        let network = &self.source.plain.network;
        if self.is_spent
            || self.state.is_none()
                && base < HEAD_START + 300 * (network.declared.len() + network.slots.slots.len()) as u64
        {
            return 0;
        }
        // Its share is by right only while it keeps up with the others. They may know more of the model.
        let share = if self.best.is_some() || !self.state.as_ref().is_some_and(|state| state.0.has_doubts()) {
            (self.gap * self.size() as f64 / EVEN).powi(2)
        } else {
            0.0
        };
        let share = if self.is_proving { share.max(SHARES.1 / 4.0) } else { share };
        let doubt = self.doubt_of_a_proof(base);
        self.allowance +=
            (base - std::mem::replace(&mut self.base, base)) as f64 * share.clamp(SHARES.0, SHARES.1) * doubt;
        let most = (SHARES.1 / 4.0 * doubt).max(1.0) * base as f64;
        let earned = account.earned(1 + TRIAL * self.size() as u64, 2).min(most as u64);
        earned.max(self.allowance as u64)
    }

    fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        // A turn counts as a node, so that a node limit ends this search too.
        budget.enter_node().map_err(|_| Stopped)?;
        let source = self.source;
        let Some((referee, search)) = &mut self.state else {
            let Some(structure) = source.found.get_or_init(|| (source.find)(&source.plain.alarm)) else {
                self.is_spent = true;
                return Ok(false);
            };
            let mut referee = Referee::new(structure, source.plain, incumbent.problem.start.seed);
            let search = lend(&mut referee, budget, structured::begin)?;
            self.state = Some((referee, search));
            incumbent.strategy = self.strategy();
            self.confirm(incumbent, budget)?;
            return Ok(self.raise_bound(structured::least_cost(structure), incumbent, budget));
        };
        // Confirming takes a small part of the work, however large the model is.
        let end = budget.work() + TURN.max(8 * self.confirming);
        lend(referee, budget, |referee| {
            if let Some(best) = incumbent.best.as_ref().filter(|best| best.cost < referee.best) {
                referee.best = best.cost;
                search.adopt(&referee.values_of(best), referee)?;
            }
            let is_first = referee.best == i64::MAX;
            while referee.budget.work() < end && !(is_first && referee.best < i64::MAX) {
                search.step(referee)?;
            }
            Ok(())
        })?;
        let bound = search.bound();
        incumbent.strategy = self.strategy();
        self.confirm(incumbent, budget)?;
        Ok(self.raise_bound(bound, incumbent, budget))
    }
}
