//! The travelling salesman model.

use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// The shortest tour that visits every city once.
    pub model Tour(distance: &[Vec<u32>]) {
        let n = distance.len();
        var next: [usize; n] in 0..n;
        var leg: [u32; n] = [distance[city][next[city]] for city in 0..n];
        var length: u64 = sum(leg);

        circuit(next);

        // Every city is entered once too, which gives a second bound on the length.
        var previous: [usize; n] in 0..n;
        inverse(next, previous);
        length == sum(distance[previous[city]][city] for city in 0..n);

        // Where direction makes no difference, a tour and its reverse are one.
        let is_symmetric = (0..n).all(|a| (0..a).all(|b| distance[a][b] == distance[b][a]));
        if is_symmetric {
            next[0] <= previous[0];
        }

        minimize length;
        search leg by dom_wdeg, min_value;
    }
}
// ANCHOR_END: model
