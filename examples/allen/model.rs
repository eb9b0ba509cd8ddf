//! A network of intervals, with a variable for how each pair lies.

use super::algebra::{Allen, composition};

/// Interval `.0` lies to the later-numbered interval `.2` in one of these ways.
pub type Fact<'a> = (usize, &'a [Allen], usize);

// ANCHOR: model
csp_runtime::csp! {
    /// Every order in time of `n` intervals that fits the facts.
    pub model Timeline(n: usize, facts: &[Fact<'_>]) {
        /// How interval `a` lies to interval `b`, for `a < b`. The rest is `Equals`.
        var lies: [[Allen; n]; n];

        for &(a, ways, b) in facts {
            lies[a][b] in ways;
        }
        for a in 0..n {
            for b in 0..=a {
                lies[a][b] == Allen::Equals;
            }
            for b in a + 1..n {
                for c in b + 1..n {
                    composition(lies[a][b], lies[b][c], lies[a][c]);
                }
            }
        }
    }
}
// ANCHOR_END: model
