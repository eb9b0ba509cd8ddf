//! The effort of a run.

use std::fmt::{self, Display};
use std::time::Duration;

use super::rule_stats::{RuleStats, RuleTable};
use crate::engine::{Budget, Presolved, Strategy};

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
    /// What presolve removed before a search with learning.
    pub presolved: Presolved,
    /// For each strategy, its solutions and its bounds.
    pub(super) findings: [[u32; 2]; Strategy::COUNT],
    pub(super) rules: RuleTable,
}

/// A better solution or a better bound that `solve` found. See [`Solver::improvements`](super::Solver::improvements).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Improvement {
    /// Time from the start of the run.
    pub elapsed: Duration,
    /// Who found it.
    pub strategy: Strategy,
    /// What it is.
    pub finding: Finding,
}

/// What an [`Improvement`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// A solution, with its objective if the model has one.
    Solution(Option<i64>),
    /// A proof that no solution is better than this.
    Bound(i64),
}

impl Display for Improvement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.finding {
            Finding::Solution(None) => f.write_str("solution")?,
            Finding::Solution(Some(objective)) => write!(f, "objective {objective}")?,
            Finding::Bound(bound) => write!(f, "bound {bound}")?,
        }
        write!(f, " by {} after {:.2?}", self.strategy, self.elapsed)
    }
}

impl Stats {
    /// How many solutions `solve` got from `strategy`.
    #[must_use]
    pub fn solutions_by(&self, strategy: Strategy) -> u64 {
        self.findings[strategy as usize][0].into()
    }

    /// How often `strategy` improved the bound in `solve`.
    #[must_use]
    pub fn bounds_by(&self, strategy: Strategy) -> u64 {
        self.findings[strategy as usize][1].into()
    }

    /// What each of the model's rules did. Rules of one name count as one, and of more than 32 the costliest are given.
    #[must_use]
    pub fn rules(&self) -> &[RuleStats] {
        self.rules.as_slice()
    }

    pub(super) fn with(mut self, improvements: &[Improvement]) -> Self {
        for improvement in improvements {
            let is_bound = matches!(improvement.finding, Finding::Bound(_));
            self.findings[improvement.strategy as usize][usize::from(is_bound)] += 1;
            self.solutions += u64::from(!is_bound);
        }
        self
    }

    pub(super) fn of(budget: &Budget, elapsed: Duration, complete: bool) -> Self {
        Self {
            nodes: budget.nodes,
            failures: budget.failures,
            propagations: budget.propagations,
            derived: budget.derived,
            out_of_rule_memory: budget.out_of_rule_memory,
            presolved: budget.presolved,
            rules: RuleTable::of(budget),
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
