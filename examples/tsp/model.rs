//! The travelling salesman model.

use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// The shortest tour that visits every city once.
    pub model Tour(distance: &[Vec<u32>]) {
        let n = distance.len();
        var next: [usize; n] in 0..n;
        var length: u64 = sum(distance[city][next[city]] for city in 0..n);

        circuit(next);

        minimize length;
    }
}
// ANCHOR_END: model
