//! What `all_different` means, by plain evaluation.

use crate::sort;

/// No two are equal.
pub fn all_different(xs: &[i128]) -> bool {
    let mut sorted = xs.to_vec();
    sort::unstable(&mut sorted);
    sorted.windows(2).all(|pair| pair[0] != pair[1])
}
