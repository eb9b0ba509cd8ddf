//! The solutions and bounds that pass between a running search and those of other processes.

use std::fmt;
use std::sync::atomic::{AtomicI64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::engine::{Budget, Relay, Stopped, Strategy};
use crate::search::learning::Exchange;
use crate::search::portfolio::{self, Problem};
use crate::search::{Assignment, Found};
use crate::solver::Run;
use crate::store::Var;

/// What one search has found out that helps the others.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum News {
    /// A better solution.
    Solution(Assignment),
    /// A cost that no better solution is below, and who proved that.
    Bound(i64, Strategy),
}

impl News {
    /// The cost that it speaks of.
    pub fn cost(&self) -> i64 {
        match self {
            Self::Solution(solution) => solution.cost,
            Self::Bound(least, _) => *least,
        }
    }
}

/// The other searchers of a stage, as one of them sees them. Any thread may pass their news on.
pub struct Peers {
    tell: Box<dyn Fn(News) + Send + Sync>,
    /// That of the best solution, where plain search can read it at each backtrack.
    cost: AtomicI64,
    known: Mutex<Known>,
}

#[derive(Default)]
struct Known {
    best: Option<Assignment>,
    least_cost: Option<i64>,
    /// Of the portfolio that began last, with the cost in its network.
    exchange: Option<(Exchange, Var)>,
}

impl Known {
    fn post(&self) {
        let Some((ref exchange, cost)) = self.exchange else { return };
        exchange.trade(self.best.as_ref(), &[]);
        self.least_cost.inspect(|&least| exchange.post_clause([cost.ge(least)].into_iter().collect()));
    }
}

impl Peers {
    /// Peers that are told of what this process finds by `tell`.
    pub fn new(tell: impl Fn(News) + Send + Sync + 'static) -> Self {
        Self { tell: Box::new(tell), cost: i64::MAX.into(), known: Mutex::default() }
    }

    fn known(&self) -> MutexGuard<'_, Known> {
        self.known.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Passes news on to the running search, and keeps it for later ones.
    pub fn hear(&self, news: News) {
        let mut known = self.known();
        match news {
            News::Solution(solution) => _ = self.keep(&mut known, &solution),
            News::Bound(least, _) => known.least_cost = known.least_cost.max(Some(least)),
        }
        known.post();
    }

    /// Whether `solution` is the best so far.
    fn keep(&self, known: &mut Known, solution: &Assignment) -> bool {
        let is_better = self.cost.fetch_min(solution.cost, Ordering::Relaxed) > solution.cost;
        if is_better {
            known.best = Some(solution.clone());
        }
        is_better
    }

    /// Tells them of a solution of this process, unless they have one as good.
    pub(super) fn offer(&self, solution: &Assignment) {
        if self.keep(&mut self.known(), solution) {
            (self.tell)(News::Solution(solution.clone()));
        }
    }

    /// The best solution, and a cost that none is below.
    pub(super) fn latest(&self) -> (Option<Assignment>, Option<i64>) {
        let known = self.known();
        (known.best.clone(), known.least_cost)
    }
}

/// A search's line to its peers.
pub(super) struct Line {
    pub peers: std::sync::Arc<Peers>,
    /// Whether it searches the whole, so that its bounds hold for all.
    pub is_whole: bool,
}

impl fmt::Debug for Line {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Line").finish_non_exhaustive()
    }
}

impl Relay for Line {
    fn best_cost(&self) -> Option<i64> {
        Some(self.peers.cost.load(Ordering::Relaxed)).filter(|&cost| cost < i64::MAX)
    }

    fn note_bound(&self, least: i64, strategy: Strategy) {
        if self.is_whole {
            (self.peers.tell)(News::Bound(least, strategy));
        }
    }
}

impl Peers {
    /// As [`portfolio::minimize`], with their news. Seat 0 searches as one process would, and so does a part.
    pub(in crate::solver) fn learn(
        &self,
        seat: Option<usize>,
        problem: &Problem<'_>,
        budget: &mut Budget,
        best: &mut Option<Assignment>,
        found: Found<'_>,
    ) -> Result<(), Stopped> {
        // Clauses hold only within their part, so each has an exchange of its own.
        let (exchange, mut known) = (Exchange::default(), self.known());
        known.exchange = problem.start.network.objective.map(|objective| (exchange.clone(), objective.cost));
        known.post();
        drop(known);
        match seat {
            None | Some(0) => portfolio::minimize(problem, (portfolio::Part::Whole, exchange), budget, best, found),
            Some(seat) => Run::learn_as_thread(seat, (problem, exchange), budget, best, found),
        }
    }
}
