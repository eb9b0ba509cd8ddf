//! The vehicle routing model.

use csp::instances::Fleet;
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// The shortest routes that serve every customer. The first stops are copies of the depot, one for each van.
    pub model Routes(fleet: &Fleet) {
        let (stops, distance) = (&fleet.stops, &fleet.distances);
        let (n, vans, close) = (stops.len(), fleet.vans, stops[0].close);
        var next: [usize; n] in 0..n;
        var load: [i64; n] in 0..=fleet.capacity;
        var time: [i64; if fleet.has_windows { n } else { 0 }] in 0..=close;

        circuit(next);
        for i in 0..n {
            if i < vans {
                load[i] == 0;
            }
            if next[i] >= vans {
                load[next[i]] == load[i] + stops[next[i]].demand;
            }
        }
        for i in 0..time.len() {
            time[i] in stops[i].open..=stops[i].close;
            let arrival = time[i] + stops[i].service + distance[i][next[i]];
            if next[i] >= vans {
                time[next[i]] >= arrival;
            } else {
                arrival <= close;
            }
        }

        minimize sum(distance[i][next[i]] for i in 0..n);
    }
}
// ANCHOR_END: model
