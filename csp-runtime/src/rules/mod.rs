//! Users' rules at run time: the facts that they match, and the parts of the code generated for them.

mod engine;
mod facts;
mod magnitude;
mod narrow;
mod reduction;
mod report;
mod rows;
mod span;
mod split;
mod table;
mod terms;
mod word_store;

pub(crate) use engine::{Candidate, Setup};
pub use engine::{RuleEngine, RuleSet};
pub use facts::{Cursor, Duty, Fact, Facts, Side};
pub use magnitude::Magnitude;
pub use narrow::{Cause, all_if, at_most_zero, avoids, bound, cancelled, cause, filter, negated, sums, table};
pub use reduction::{ByRules, Evaluate, Reductions};
pub use rows::Mention;
pub(crate) use rows::lower_engines;
pub use span::Span;
pub use split::{Alone, branch};
