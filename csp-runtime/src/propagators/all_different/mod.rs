//! No two of some variables are equal.

mod value;

pub use value::ByValue;

use crate::domain::{Domains, Var};

/// Whether fixed variables all differ.
fn all_differ(xs: &[Var], domains: &impl Domains) -> bool {
    let mut values: smallvec::SmallVec<[i64; 32]> = xs.iter().map(|x| x.lo(domains)).collect();
    values.sort_unstable();
    values.windows(2).all(|pair| pair[0] != pair[1])
}
