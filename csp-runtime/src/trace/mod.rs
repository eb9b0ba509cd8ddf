//! A search as a tree of derivations, from [`Solver::trace`](crate::Solver::trace).
//!
//! Splitting and propagation alternate. A [`Node`] is entered by one branch of a split, and then
//! applies rules, a [`Step`] each, until it has a solution, fails, or has to be split again.

// The functions here and in the submodules are `#[inline]` so that only programs that trace compile them.

mod dot;
mod html;
mod names;
mod search;
mod steps;
mod text;

use std::fmt::{self, Display};
use std::ops::RangeInclusive;
use std::sync::Arc;

pub(crate) use search::record;

use crate::model::tape::Origin;
use crate::store::IntSet;

/// The tree of a search. It prints as text, and [`to_dot`](Self::to_dot) and
/// [`to_html`](Self::to_html) draw it.
#[derive(Clone, Debug)]
pub struct Trace {
    model: &'static str,
    variables: Vec<Variable>,
    nodes: Vec<Node>,
    statements: Vec<Origin>,
    cut: Option<Cut>,
}

/// Why a trace ends before its search does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cut {
    /// It has as many nodes as it may.
    Nodes(u64),
    /// It has as many facts as it may.
    Facts(usize),
    /// Time ran out, or the run was cancelled.
    Stopped,
}

/// A variable of the model, or one that stands for a subexpression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Variable {
    /// Such as `q[3]`, or `abs(x - y)`.
    pub name: String,
    /// Whether a `var` statement declares it.
    pub is_declared: bool,
    /// Its values before the first step.
    pub domain: Values,
    /// The names of the values from 0 on, unless it is an integer.
    pub labels: &'static [&'static str],
    /// If it is optional, the value that stands for `None`.
    pub none: Option<i64>,
}

/// A set of values. A Boolean is 0 or 1, and a variant is its position in its enum.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Values(IntSet);

/// One derivation: the branch that enters it, and the propagation that follows.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Node {
    /// The position in [`Trace::nodes`] of the node that was split; `None` for the root.
    pub parent: Option<usize>,
    /// How many splits are above it.
    pub depth: usize,
    /// Its branch, such as `q[0] == 1`, or `root`.
    pub branch: String,
    /// What happened in it. Below the root, the branch comes first.
    pub steps: Vec<Step>,
    /// How it ends.
    pub derivation: Derivation,
    /// The objective's value, if it is successful and the model has one.
    pub objective: Option<i64>,
    /// The domains that it changed, as the solver had them at its end.
    narrowed: Vec<(usize, Values)>,
}

/// How a node's derivation ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Derivation {
    /// In a solution.
    Successful,
    /// In a contradiction, which is its last step.
    Failed,
    /// Where no rule changes anything, so that the node is split.
    Stabilizing,
    /// The trace was cut in the middle of it.
    Unfinished,
}

/// One application of a rule.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Step {
    /// What sort of rule it is.
    pub kind: StepKind,
    /// The position in [`Trace::statements`] of the statement that it comes from.
    pub statement: Option<usize>,
    /// The name of a `rule` item, or the text of a generated rule.
    pub rule: Option<Arc<str>>,
    /// What it relied on besides its statement, such as `q[0] == 1`.
    pub premises: Vec<Arc<str>>,
    /// What follows, such as `q[3] != 5`; `false` if the node fails.
    pub conclusions: Vec<Arc<str>>,
    /// The values that it removed, after the position of their variable in [`Trace::variables`].
    pub removed: Vec<(usize, Values)>,
}

/// What sort of rule a step applies.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// An assumption, at the root.
    Assumption,
    /// A branch of a split.
    Split,
    /// The objective must have a value, and a better one than the last solution.
    Bound,
    /// A constraint or a rule removes values, or finds a contradiction.
    Reduction,
    /// A rule adds a constraint.
    Deduction,
}

impl Trace {
    /// The most nodes of a trace, unless [`node_limit`](crate::Solver::node_limit) says otherwise.
    pub const DEFAULT_NODES: u64 = 20_000;
    /// The most premises and conclusions, unless [`trace_limit`](crate::Solver::trace_limit) says otherwise.
    pub const DEFAULT_FACTS: usize = 1_000_000;

    /// The declared variables in order, and then those that stand for subexpressions.
    #[must_use]
    #[inline]
    pub fn variables(&self) -> &[Variable] {
        &self.variables
    }

    /// The nodes in the order of the search, so each comes before those below it.
    #[must_use]
    #[inline]
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// The statement instances that the steps name.
    #[must_use]
    #[inline]
    pub fn statements(&self) -> &[Origin] {
        &self.statements
    }

    /// Why it ends early, if it does.
    #[must_use]
    #[inline]
    pub fn cut(&self) -> Option<Cut> {
        self.cut
    }

    /// How many nodes end in this way.
    #[must_use]
    #[inline]
    pub fn count(&self, derivation: Derivation) -> usize {
        self.nodes.iter().filter(|node| node.derivation == derivation).count()
    }

    /// The domain of each variable at the end of a node; if it fails, just before the contradiction.
    ///
    /// # Panics
    ///
    /// If there is no such node.
    #[must_use]
    #[inline]
    pub fn domains(&self, node: usize) -> Vec<Values> {
        let path: Vec<usize> = std::iter::successors(Some(node), |&node| self.nodes[node].parent).collect();
        let mut domains: Vec<&Values> = self.variables.iter().map(|variable| &variable.domain).collect();
        for (variable, values) in path.iter().rev().flat_map(|&node| &self.nodes[node].narrowed) {
            domains[*variable] = values;
        }
        domains.into_iter().cloned().collect()
    }
}

impl Values {
    /// The values in increasing order.
    #[inline]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> {
        self.0.iter()
    }

    /// The unbroken ranges in increasing order.
    #[inline]
    pub fn ranges(&self) -> impl Iterator<Item = RangeInclusive<i64>> {
        self.0.runs().iter().map(|&(lo, hi)| lo..=hi)
    }

    /// Whether `value` is among them.
    #[must_use]
    #[inline]
    pub fn contains(&self, value: i64) -> bool {
        self.0.contains(value)
    }
}

impl Display for Derivation {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Successful => "successful",
            Self::Failed => "failed",
            Self::Stabilizing => "stabilizing",
            Self::Unfinished => "unfinished",
        })
    }
}

impl Display for Cut {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nodes(limit) => write!(f, "the trace is cut at its limit of {limit} nodes"),
            Self::Facts(limit) => write!(f, "the trace is cut at its limit of {limit} facts"),
            Self::Stopped => f.write_str("the trace is cut: time ran out, or the run was cancelled"),
        }
    }
}
