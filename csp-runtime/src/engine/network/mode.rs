//! What a network is built for.

use crate::engine::scheduler::Scheduler;

/// What a model is being built for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Plain tree search.
    #[default]
    Search,
    /// The same with the propagators that give reasons, for the harness to check them.
    #[cfg(any(test, feature = "harness"))]
    Audit,
    /// Clause learning.
    Learn,
    /// Tracing: every pruning is made by a propagator that belongs to one statement.
    Trace,
    /// Finding conflicts: every constraint is guarded by a selector of its own.
    Conflict,
}

/// What a run needs presolve to keep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Keeps {
    /// Every row, as it was stated.
    #[default]
    Rows,
    /// Every solution.
    Solutions,
    /// One of the best solutions.
    Optimum,
}

/// Everything besides the data that decides how a model is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    pub(crate) purpose: Purpose,
    /// Only learning can do with less than the rows.
    pub(crate) keeps: Keeps,
    pub(crate) scheduler: Scheduler,
    pub(crate) rule_memory: Option<usize>,
    /// Whether the rules that may rest are left out.
    pub(crate) drops_rules: bool,
    /// Which member of an objective that is a tuple is the cost.
    pub(crate) priority: u8,
}

impl Mode {
    /// Whether unconditional restrictions and disequalities may go straight into the store.
    pub(crate) fn merges(self) -> bool {
        !matches!(self.purpose, Purpose::Trace | Purpose::Conflict) && self.scheduler.drops_stable_rules()
    }

    /// Whether it is for the store that learns, which applies differences itself.
    pub(crate) fn learns(self) -> bool {
        self.purpose == Purpose::Learn && self.merges() || self.purpose == Purpose::Conflict
    }

    /// Whether the store applies the model's clauses itself, so that many of them cost little.
    pub(crate) fn has_clauses(self) -> bool {
        self.purpose == Purpose::Learn && self.merges()
    }

    /// Whether it is for a store that asks for no reasons.
    pub(crate) fn is_plain(self) -> bool {
        self.purpose == Purpose::Search
    }
}
