//! Learning as a help to plain search that has stalled.
//!
//! A learner is asked whether the node at hand has a solution, and plain search leaves those that have none. So the
//! solutions, and their order, stay those of plain search. The help is tried on a copy of the search, which is kept only
//! if it has got much further for its work.

use super::Dfs;
use crate::engine::{Budget, Stopped};
use crate::search::Start;
use crate::search::learning::{Answer, Learner, Settings};
use crate::store::{Domains, Op, Var};

/// The work without a solution after which search has stalled: some hundredths of a second. Tests have tiny models.
const STALL: u64 = if cfg!(test) { 256 } else { 16_000_000 };
/// The least work that is worth an attempt to help.
const SHORTEST_ATTEMPT: u64 = if cfg!(test) { 32 } else { 2_000_000 };
/// What each attempt gets beyond its share.
const HEAD_START: u64 = if cfg!(test) { 20_000 } else { 0 };
/// Plain search is hopeless if 2 to this power of its stretches seem to be left.
const HOPELESS: f64 = 12.0;
/// The help then gets one part in so many of the work, and else one in so many. Its work takes several times as long.
const SHARE_IF_HOPELESS: u64 = 4;
const USUAL_SHARE: u64 = 128;
/// The help pays if it covers 2 to this power times as much of the tree for its work. Less may be chance.
const LEAST_LEAD: f64 = 4.0;
/// The holes of a wider domain are not passed on: there could be too many.
const WIDEST_WITH_HOLES: u64 = 64;

/// Gives the start of a search with learning that keeps every solution.
pub type Summon<'a> = &'a (dyn Fn(&Budget) -> Result<Start, Stopped> + Sync);

pub struct Assistant {
    /// One by itself and one with the relaxation, the more successful first.
    oracles: Vec<Oracle>,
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

impl Default for Assistant {
    fn default() -> Self {
        let (oracles, position) = Default::default();
        Self { oracles, patience: STALL, credit: 0, needed: SHORTEST_ATTEMPT, end: STALL, has_found: false, position }
    }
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
            let is_hopeless = search.unexplored().log2() - plain > HOPELESS || plain == f64::NEG_INFINITY;
            self.credit += self.patience / if is_hopeless { SHARE_IF_HOPELESS } else { USUAL_SHARE };
            if self.credit >= self.needed {
                self.hire(summon, budget)?;
                result = self.attempt(search, step, plain - (self.patience as f64).log2(), budget)?;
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
        pace: f64,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Stopped> {
        let work = HEAD_START + self.credit / self.oracles.len() as u64;
        for at in 0..self.oracles.len() {
            let (mut copy, counts) = (search.clone(), (budget.nodes, budget.failures, budget.propagations));
            let result = self.oracles[at].guide(&mut copy, step, budget.work() + work, budget)?;
            if result.is_some()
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
        (self.patience, self.credit, self.needed) = (STALL, 0, self.needed.saturating_mul(2));
        Ok(None)
    }
}

type Step = fn(&mut Dfs, &mut Budget) -> Result<bool, Stopped>;

struct Oracle {
    learner: Learner,
    /// The last solution that it found, and the last atoms that it found to clash.
    witness: Vec<i64>,
    clash: Option<Vec<(Var, Op, i64)>>,
}

impl Oracle {
    fn new(start: &Start) -> Result<Self, Stopped> {
        let learner = Learner::new(start, Settings { ignores_search: true, ..Settings::default() })?;
        Ok(Self { learner, witness: Vec::new(), clash: None })
    }

    /// Moves `search` on a node at a time until the work reaches `end`, and gives the result of its step if it has one.
    fn guide(&mut self, search: &mut Dfs, step: Step, end: u64, budget: &mut Budget) -> Result<Option<bool>, Stopped> {
        while budget.work() < end {
            match budget.until(end, |budget| self.is_barren(search, budget))? {
                None => break,
                Some(true) => search.leave(),
                Some(false) => {}
            }
            // It stops on entering the next node.
            let (limit, nodes) = (budget.node_limit, budget.nodes + u64::from(search.is_entered()));
            budget.node_limit = Some(limit.unwrap_or(u64::MAX).min(nodes));
            let result = step(search, budget);
            budget.node_limit = limit;
            if let Some(is_found) = budget.until(u64::MAX, |_| result)? {
                return Ok(Some(is_found));
            }
        }
        Ok(None)
    }

    /// Whether the node that `search` has entered has no solution.
    fn is_barren(&mut self, search: &mut Dfs, budget: &mut Budget) -> Result<bool, Stopped> {
        let (plain, own) = (std::sync::Arc::clone(&search.network), std::sync::Arc::clone(&self.learner.network));
        let Some(domains) = search.root(budget)? else { return Ok(true) };
        if self
            .clash
            .as_ref()
            .is_some_and(|clash| clash.iter().all(|&(x, op, value)| domains.is_true(x.compared(op, value))))
        {
            return Ok(true);
        }
        // Only the cost and the declared variables are the same in both networks.
        let costs = plain.objective.zip(own.objective).map(|(a, b)| (a.cost, b.cost));
        let (mut facts, mut atoms) = (Vec::new(), Vec::new());
        for (x, y) in costs.into_iter().chain(plain.outputs.iter().copied().zip(own.outputs.iter().copied())) {
            let ((lo, hi), root) = (x.bounds(domains), y.outer_bounds(self.learner.store().root_bounds(y.id())));
            let is_cost = Some((x, y)) == costs;
            let holes = (lo + 1..hi).take(if hi.abs_diff(lo) < WIDEST_WITH_HOLES && !is_cost { usize::MAX } else { 0 });
            let bounds = [(hi < root.1).then_some((Op::Le, hi)), (lo > root.0 && !is_cost).then_some((Op::Ge, lo))];
            for (op, value) in bounds
                .into_iter()
                .flatten()
                .chain(holes.filter(|&value| !x.contains(domains, value)).map(|value| (Op::Ne, value)))
            {
                facts.push((x, op, value));
                atoms.push(y.compared(op, value));
            }
        }
        budget.spend_long(8 * (plain.outputs.len() + atoms.len()) as u64)?;
        if !self.witness.is_empty() && atoms.iter().all(|atom| atom.accepts(self.witness[atom.var.index()])) {
            return Ok(false);
        }
        let answer = self.learner.solve(&atoms, u64::MAX, budget).inspect_err(|_| self.learner.backtrack(0))?;
        if answer == Answer::Solution {
            self.learner.read_all(&mut self.witness);
        } else {
            self.clash = Some(self.learner.core(&atoms).into_iter().map(|at| facts[at]).collect());
        }
        Ok(answer == Answer::Refuted)
    }
}
