//! What each global constraint means, by plain evaluation. `check` uses these, and no propagator does.

mod predicate;
mod scheduling;

pub use predicate::holds;
pub use scheduling::{cumulative, no_overlap};

mod lists;

pub use lists::*;

use crate::sort;

/// No two are equal.
pub fn all_different(xs: &[i128]) -> bool {
    let mut sorted = xs.to_vec();
    sort::unstable(&mut sorted);
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}
