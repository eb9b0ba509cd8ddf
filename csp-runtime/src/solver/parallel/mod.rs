//! Search on several threads.

mod team;

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

use team::{Team, Verdict};

use super::{Run, Solver, assumption};
use crate::engine::{Budget, Keeps, Order, Stopped, Strategy};
use crate::search;
use crate::search::depth_first::{Assistant, Dfs, Part, Summon, partition};
use crate::search::learning::{Enumeration, Exchange, Learner, Settings};
use crate::search::portfolio::{self, Problem};
use crate::search::{Assignment, Start};

/// How many parts a search is cut into for each thread, so that uneven parts even out.
const PARTS_PER_THREAD: usize = 128;
/// A count that takes no more nodes than this is over before threads would have started.
const FEW_NODES: u64 = 2000;

impl<S, F> Solver<S, F> {
    /// Runs `solve` and `count` on `count` threads; 0 means one for each core. Needs the feature `parallel`.
    ///
    /// The verdict, the count and the optimum are those of one thread, but which of several equally
    /// good solutions is found may vary. Callbacks run on the calling thread.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// assert!(Best::new()?.solver().threads(2).solve().is_optimal());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn threads(mut self, count: usize) -> Self {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.run.threads = if count == 0 { cores() } else { count.min(team::MOST_THREADS) };
        self
    }
}

/// The parts of a search, which the threads take in turn.
struct Queue {
    parts: Vec<Part>,
    next: AtomicUsize,
}

impl Queue {
    fn new(start: &Start, threads: usize, budget: &mut Budget) -> Self {
        Self { parts: partition(start, threads * PARTS_PER_THREAD, budget), next: AtomicUsize::new(0) }
    }

    /// `start`, restricted to the next part.
    fn take(&self, start: &Start) -> Option<Start> {
        let part = self.parts.get(self.next.fetch_add(1, Ordering::Relaxed))?;
        let mut start = start.clone();
        // A part is cut on declared variables, which have the same values in every network.
        let atoms = part.iter().map(|&(output, atom)| assumption::atom((output, atom.op, atom.value), &start.network));
        start.assumptions.extend(atoms);
        Some(start)
    }
}

impl Run {
    /// Counts the solutions; `None` if there are too many.
    pub(super) fn count_in_parallel(&self, budget: &mut Budget) -> Result<Option<u128>, Stopped> {
        let limit = budget.node_limit;
        budget.node_limit = Some(limit.unwrap_or(u64::MAX).min(FEW_NODES));
        let alone = self.count_alone(budget);
        budget.node_limit = limit;
        if alone.is_ok() {
            return alone;
        }
        let (plain, learns) = (self.counting_start(budget)?, self.learning == Some(true));
        let queue = Queue::new(&plain, self.threads, budget);
        let (start, total) =
            (if learns { self.learning_start(Keeps::Solutions, budget)? } else { plain }, Mutex::new(Some(0_u128)));
        let work = |_, budget: &mut Budget, _: &mut dyn FnMut(&Assignment, &Budget)| {
            let mut assistant = Assistant::new(&start.network);
            while let Some(start) = queue.take(&start) {
                let count = if learns {
                    Enumeration::new(Learner::new(&start, Settings::default())?).count(Some(1), budget)?
                } else {
                    self.count_plainly(&start, &mut assistant, budget)?
                };
                let mut total = total.lock().unwrap_or_else(PoisonError::into_inner);
                *total = total.zip(count).and_then(|(total, count)| total.checked_add(count));
                if total.is_none() {
                    return Ok(Verdict::Decided);
                }
            }
            Ok(Verdict::ShareDone)
        };
        Team::new(self.threads).run(budget, &work, &mut |_, _| {})?;
        Ok(total.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    /// As [`search::depth_first::minimize`]. Each part starts from the best solution of all so far.
    pub(super) fn search_in_parallel(
        &self,
        start: &Start,
        summon: Option<Summon<'_>>,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        let mut root = Dfs::new(start, Order::InputOrder)?;
        let Some(domains) = root.root(budget)? else { return Ok(()) };
        let least_cost = start.network.objective.map(|objective| objective.cost.lo(domains));
        let (queue, shared) = (Queue::new(start, self.threads, budget), Mutex::new(best.clone()));
        let shared = || shared.lock().unwrap_or_else(PoisonError::into_inner);
        let work = |_, budget: &mut Budget, report: &mut dyn FnMut(&Assignment, &Budget)| {
            while let Some(part) = queue.take(start) {
                let mut best = shared().clone();
                search::depth_first::minimize(&part, summon, budget, &mut best, &mut |assignment, budget| {
                    if improves(&mut shared(), assignment) {
                        report(assignment, budget);
                    }
                })?;
                if best.is_some() && least_cost.is_none() {
                    return Ok(Verdict::Decided);
                }
            }
            Ok(Verdict::ShareDone)
        };
        least_cost.map(|least| budget.raise_bound(least, Strategy::DepthFirst));
        // What a thread proves holds only of its part.
        let (gap_limit, bounds) = (budget.gap_limit.take(), budget.bounds.clone());
        let result = Team::new(self.threads).run(budget, &work, &mut keeping(best, found));
        (budget.least_cost, budget.gap_limit, budget.bounds) = (least_cost, gap_limit, bounds);
        result
    }

    /// As [`portfolio::minimize`], with the strategies shared out, and learners that differ. The first to finish
    /// decides.
    pub(super) fn learn_in_parallel(
        &self,
        problem: &Problem<'_>,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        if best.is_none() && !problem.preferred.is_empty() && portfolio::repair(problem, budget, best, found)? {
            return Ok(());
        }
        let (exchange, first) = (Exchange::default(), best.clone());
        let work = |thread: usize, budget: &mut Budget, report: &mut dyn FnMut(&Assignment, &Budget)| {
            Self::learn_as_thread(thread, (problem, exchange.clone()), budget, &mut first.clone(), report)
                .map(|()| Verdict::Decided)
        };
        let result = Team::new(self.threads).run(budget, &work, &mut keeping(best, found));
        // A learner's bound is of solutions that beat the best that it has heard of.
        budget.least_cost = budget.least_cost.map(|least| best.as_ref().map_or(least, |best| least.min(best.cost)));
        result
    }

    /// The share of a portfolio that the thread with this number has.
    pub(super) fn learn_as_thread(
        thread: usize,
        (problem, exchange): (&Problem<'_>, Exchange),
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        let start = Start { seed: problem.start.seed.wrapping_add(thread as u64), ..problem.start.clone() };
        let settings = problem.settings.of_thread(thread);
        // Plain search would be the same on every thread.
        let problem = Problem {
            start: &start,
            plain: problem.plain.filter(|_| thread == 0),
            preferred: &[],
            settings,
            ..*problem
        };
        let part = if thread.is_multiple_of(3) { portfolio::Part::Proving } else { portfolio::Part::Finding };
        portfolio::minimize(&problem, (part, exchange), budget, best, found)
    }
}

/// Makes `assignment` the best, if it is better.
fn improves(best: &mut Option<Assignment>, assignment: &Assignment) -> bool {
    let is_better = best.as_ref().is_none_or(|best| assignment.cost < best.cost);
    if is_better {
        *best = Some(assignment.clone());
    }
    is_better
}

/// Passes on to `found` only what improves on `best`, since the threads' reports may cross.
fn keeping(
    best: &mut Option<Assignment>,
    found: &mut dyn FnMut(&Assignment, &Budget),
) -> impl FnMut(&Assignment, &Budget) {
    |assignment, budget| {
        if improves(best, assignment) {
            found(assignment, budget);
        }
    }
}
