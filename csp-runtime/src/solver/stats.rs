//! The effort of a run.

use std::fmt::{self, Display};
use std::time::Duration;

use crate::engine::Budget;

/// What the last run of a solver took.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Nodes of the search tree that were entered.
    pub nodes: u64,
    /// Those of them that failed.
    pub failures: u64,
    /// Runs of propagators. Disequalities are applied without one.
    pub propagations: u64,
    /// Constraints that rules derived, short of any in the run's last failure.
    pub derived: u64,
    /// Whether rules stopped deriving at the [limit on their memory](super::Solver::rule_memory).
    /// The answers are the same; finding them may have taken more search.
    pub out_of_rule_memory: bool,
    /// Solutions that were found.
    pub solutions: u64,
    /// Time from the start of the run to its end.
    pub elapsed: Duration,
    /// Whether it ran to its end, rather than to a limit or until its iterator was dropped.
    pub complete: bool,
    /// After `solve` with an objective: no solution is better than this.
    pub bound: Option<i64>,
}

impl Stats {
    pub(super) fn of(budget: &Budget, elapsed: Duration, complete: bool) -> Self {
        Self {
            nodes: budget.nodes,
            failures: budget.failures,
            propagations: budget.propagations,
            derived: budget.derived,
            out_of_rule_memory: budget.out_of_rule_memory,
            elapsed,
            complete,
            ..Self::default()
        }
    }
}

impl Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { nodes, failures, propagations, elapsed, .. } = self;
        write!(f, "{nodes} nodes, {failures} failures, {propagations} propagations in {elapsed:.2?}")?;
        if self.out_of_rule_memory {
            f.write_str(" (rules reached their memory limit)")?;
        }
        if self.complete { Ok(()) } else { f.write_str(" (stopped early)") }
    }
}
