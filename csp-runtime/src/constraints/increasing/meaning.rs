//! What `increasing` means, by plain evaluation.

/// None is less than the one before it.
pub fn increasing(xs: &[i128]) -> bool {
    xs.is_sorted()
}
