//! What `cardinality` means, by plain evaluation.

use crate::sort;

/// `counts[i]` of `xs` equal `values[i]`.
pub fn cardinality(xs: &[i128], values: &[i128], counts: &[i128]) -> bool {
    let mut xs = xs.to_vec();
    sort::unstable(&mut xs);
    let count = |value| xs.partition_point(|x| x <= value) - xs.partition_point(|x| x < value);
    values.iter().map(|value| count(value) as i128).eq(counts.iter().copied())
}
