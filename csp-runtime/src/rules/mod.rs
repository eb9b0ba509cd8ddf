//! Users' rules at run time: the facts that they match, and the parts of the code generated for them.

mod engine;
mod facts;
mod lists;
mod magnitude;
mod narrow;
mod reduction;
mod report;
mod rest;
mod rewrite;
mod rows;
mod setup;
mod span;
mod split;
mod strongest;
mod table;
mod terms;
mod word_store;

pub use engine::{RuleEngine, RuleSet};
pub use facts::{Cursor, Duty, Fact, Facts, Side};
pub use magnitude::Magnitude;
pub use narrow::{
    Cause, all_if, at_most_zero, avoids, bound, cancelled, cause, disequation_may_prune, equation_may_prune, filter,
    negated, sums, table,
};
pub use reduction::{ByRules, Evaluate, Reductions, Score, extent};
pub use rest::Rule;
pub use rewrite::Rewrite;
pub(crate) use rows::lower_engines;
pub use rows::{Mention, RowMark};
pub use span::Span;
pub use split::{Alone, branch};
pub use strongest::Strength;
