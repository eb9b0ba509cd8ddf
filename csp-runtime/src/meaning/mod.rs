//! What each global constraint means, by plain evaluation. `check` uses these, and no propagator does.

mod predicate;
mod scheduling;

pub use predicate::holds;
pub use scheduling::{cumulative, no_overlap};

mod lists;

pub use lists::*;

/// No two are equal.
pub fn all_different(xs: &[i128]) -> bool {
    let mut seen = std::collections::BTreeSet::new();
    xs.iter().all(|x| seen.insert(x))
}
