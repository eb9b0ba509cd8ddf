//! The strategies of `solve`, and the gap that they close together.

use std::fmt::{self, Display};
use std::sync::atomic::{AtomicI64, Ordering};

use super::CancelToken;

/// A way of searching. `solve` shares its time among them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "cluster", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Strategy {
    /// Tree search without learning.
    #[default]
    DepthFirst,
    /// Tree search that learns a clause from each failure.
    Learning,
    /// The same, guided and bounded by a linear relaxation.
    Relaxation,
    /// Raises the bound by finding terms of the objective that cannot all be at their best.
    Cores,
    /// Raises the bound by refuting values of the objective, each with a short search.
    Probing,
    /// Keeps most of the best solution, and searches the rest.
    Neighbourhoods,
    /// Changes one variable at a time, to mend the constraints that are broken.
    LocalSearch,
    /// Learning that branches on the declared variables, in one plain order after another.
    OrderedSearch,
    /// Completes or repairs a hint, or what is preferred.
    Hint,
    /// Moves the stops of a tour or a fleet, and bounds a tour by spanning trees.
    Routing,
    /// Changes the order and the machines of tasks.
    Scheduling,
    /// Moves items between bins, or boxes on a sheet.
    Packing,
}

impl Strategy {
    pub(crate) const COUNT: usize = Self::Packing as usize + 1;
}

impl Display for Strategy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::DepthFirst => "depth-first search",
            Self::Learning => "learning",
            Self::Relaxation => "relaxation",
            Self::Cores => "cores",
            Self::Probing => "probing",
            Self::Neighbourhoods => "neighbourhoods",
            Self::LocalSearch => "local search",
            Self::OrderedSearch => "ordered search",
            Self::Hint => "hint",
            Self::Routing => "routing",
            Self::Scheduling => "scheduling",
            Self::Packing => "packing",
        })
    }
}

/// How far a bound is from a cost, as a share of that cost.
pub fn gap(cost: i64, least: i64) -> f64 {
    if least >= cost { 0.0 } else { cost.abs_diff(least) as f64 / cost.unsigned_abs() as f64 }
}

/// Stops a run, on all its threads, once its best cost is near enough to its bound.
#[derive(Debug)]
pub struct GapLimit {
    limit: f64,
    cost: AtomicI64,
    least: AtomicI64,
    pub(crate) token: CancelToken,
}

impl GapLimit {
    pub(crate) fn new(limit: f64) -> Self {
        Self { limit, cost: i64::MAX.into(), least: i64::MIN.into(), token: CancelToken::new() }
    }

    /// Notes the cost of a solution, or one that none is below.
    pub(crate) fn note(&self, cost: Option<i64>, least: Option<i64>) {
        self.cost.fetch_min(cost.unwrap_or(i64::MAX), Ordering::SeqCst);
        self.least.fetch_max(least.unwrap_or(i64::MIN), Ordering::SeqCst);
        let (cost, least) = (self.cost.load(Ordering::SeqCst), self.least.load(Ordering::SeqCst));
        if cost != i64::MAX && least != i64::MIN && gap(cost, least) <= self.limit {
            self.token.cancel();
        }
    }
}
