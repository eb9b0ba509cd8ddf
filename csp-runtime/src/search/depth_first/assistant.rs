//! Learning as a help to plain search that has stalled.
//!
//! A learner is asked whether the node at hand has a solution, and plain search leaves those that have none. So the
//! solutions, and their order, stay those of plain search. The help is tried on a copy of the search, which is kept
//! only if it has got much further for its work.

use super::Dfs;
use super::oracle::{Oracle, Step};
use crate::constraints::library::has_tasks;
use crate::engine::{Budget, Network, Stopped};
use crate::search::Start;

/// The work without a solution after which search has stalled: some hundredths of a second. Tests have tiny models.
const STALL: u64 = if cfg!(test) { 256 } else { 16_000_000 };
/// The same where tasks share a resource. Their work takes far longer, and learning is all but sure to be the better.
const STALL_OF_TASKS: u64 = STALL / 16;
/// The least work that is worth an attempt to help.
const SHORTEST_ATTEMPT: u64 = if cfg!(test) { 32 } else { 2_000_000 };
/// The first attempt comes by the third stall, since presolve or the relaxation may end the search at once.
const FIRST_CREDIT: u64 = SHORTEST_ATTEMPT - 3 * (STALL / 128);
/// What each attempt gets beyond its share.
const HEAD_START: u64 = if cfg!(test) { 20_000 } else { 0 };
/// Plain search is hopeless if this many of its stretches seem to be left.
const HOPELESS: f64 = 4096.0;
/// The help then gets this share of the work, and down to the least if the end seems nearer. Its work takes several
/// times as long as that of plain search.
const MOST_SHARE: f64 = 1.0 / 4.0;
const LEAST_SHARE: f64 = 1.0 / 128.0;
/// The help pays if it covers 2 to this power times as much of the tree for its work. Less may be chance.
const LEAST_LEAD: f64 = 4.0;

/// Gives the start of a search with learning that keeps every solution.
pub type Summon<'a> = &'a (dyn Fn(&Budget) -> Result<Start, Stopped> + Sync);

pub struct Assistant {
    /// One by itself and one with the relaxation, the more successful first.
    oracles: Vec<Oracle>,
    /// The patience that it has unless the last attempt has paid.
    stall: u64,
    /// The work after which plain search has stalled, the work that the help is owed, and what its next attempt needs.
    patience: u64,
    credit: u64,
    needed: u64,
    /// The work at which the present stretch of plain search ends, and whether that has had a solution.
    end: u64,
    has_found: bool,
    /// Where that stretch began.
    position: Vec<u32>,
}

/// What share of the tree lies between two [`Dfs::position`]s, as a power of two.
fn advance(from: &[u32], to: &[u32]) -> f64 {
    let same = from.iter().zip(to).take_while(|pair| pair.0 == pair.1).count();
    let Some(&top) = from.get(same).into_iter().chain(to.get(same)).min() else { return f64::NEG_INFINITY };
    let left =
        |depths: &[u32]| depths[same..].iter().map(|&depth| (f64::from(top) - f64::from(depth)).exp2()).sum::<f64>();
    (left(from) - left(to)).max(0.0).log2() - f64::from(top)
}

impl Assistant {
    /// For a plain search of `network`.
    pub(crate) fn new(network: &Network) -> Self {
        let (stall, credit) =
            if has_tasks(network) { (STALL_OF_TASKS, SHORTEST_ATTEMPT) } else { (STALL, FIRST_CREDIT) };
        let (oracles, position, has_found) = Default::default();
        Self { oracles, stall, patience: stall, credit, needed: SHORTEST_ATTEMPT, end: stall, has_found, position }
    }

    /// As [`Dfs::step`].
    #[inline]
    pub(crate) fn step<const COUNTING: bool>(
        &mut self,
        search: &mut Dfs,
        summon: Summon<'_>,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        loop {
            let step = match budget.until(self.end, |budget| search.step::<COUNTING>(budget))? {
                None => self.help(search, Dfs::step::<COUNTING>, summon, budget)?,
                step => step,
            };
            if let Some(is_found) = step {
                self.has_found = true;
                return Ok(is_found);
            }
        }
    }

    /// At the end of a stretch. Gives the result of the step, if it has got that far.
    #[cold]
    fn help(
        &mut self,
        search: &mut Dfs,
        step: Step,
        summon: Summon<'_>,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Stopped> {
        let mut result = None;
        if !std::mem::take(&mut self.has_found) {
            // The first stretch is the way down from the root.
            let plain = advance(if self.position.is_empty() { &[0] } else { &self.position }, &search.position());
            // On a schedule, learning is all but sure to be the better.
            let is_schedule = self.oracles.first().is_some_and(|oracle| oracle.learner.network.is_schedule());
            let left = if is_schedule { HOPELESS } else { (search.unexplored() / plain.exp2()).min(HOPELESS) };
            let is_hopeless = left == HOPELESS;
            let share = if is_schedule { 1.0 } else { (MOST_SHARE * left / HOPELESS).max(LEAST_SHARE) };
            self.credit += (self.patience as f64 * share) as u64;
            if self.credit >= self.needed {
                self.hire(summon, budget)?;
                result = self.attempt(search, step, (plain - (self.patience as f64).log2(), is_hopeless), budget)?;
            }
        }
        (self.end, self.position) = (budget.work().saturating_add(self.patience), search.position());
        Ok(result)
    }

    fn hire(&mut self, summon: Summon<'_>, budget: &mut Budget) -> Result<(), Stopped> {
        if self.oracles.is_empty() {
            let start = summon(budget)?;
            self.oracles.push(Oracle::new(&start)?);
            if !start.network.is_schedule() {
                let mut relaxed = Oracle::new(&start)?;
                self.oracles.extend(relaxed.learner.relax(budget)?.then_some(relaxed));
            }
        }
        Ok(())
    }

    /// Lets each oracle try to beat the `pace` of plain search.
    fn attempt(
        &mut self,
        search: &mut Dfs,
        step: Step,
        (pace, is_hopeless): (f64, bool),
        budget: &mut Budget,
    ) -> Result<Option<bool>, Stopped> {
        let work = HEAD_START + self.credit / self.oracles.len() as u64;
        for at in 0..self.oracles.len() {
            let (mut copy, counts) = (search.clone(), (budget.nodes, budget.failures, budget.propagations));
            let result = self.oracles[at].guide(&mut copy, step, budget.work() + work, budget)?;
            if result.is_some()
                || is_hopeless && self.oracles[at].is_on_track()
                || advance(&search.position(), &copy.position()) - (work as f64).log2() > pace + LEAST_LEAD
            {
                *search = copy;
                self.oracles.swap(0, at);
                // It keeps its credit, so that it helps again at the next stall.
                (self.patience, self.credit) =
                    ((self.patience / 8).max(STALL / 256), (2 * self.credit).min(self.needed.max(STALL)));
                return Ok(result);
            }
            // Counts of plain search are often compared, so an attempt in vain leaves no trace in them.
            (budget.nodes, budget.failures, budget.propagations) = counts;
        }
        (self.patience, self.credit, self.needed) = (self.stall, 0, self.needed.saturating_mul(2));
        Ok(None)
    }
}
