//! What `no_overlap` means, by plain evaluation.

use crate::constraints::cumulative::meaning::peak_load;

/// No two tasks run at one time. A task occupies `start..start + duration`, which may be empty.
pub fn no_overlap(starts: &[i128], durations: &[i128]) -> bool {
    peak_load(starts, durations, std::iter::repeat(1)) <= 1
}
