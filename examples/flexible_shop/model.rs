//! The flexible job shop model.

use csp::instances::FlexibleShop;
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// In which way each step is done and when, so that the last job ends as early as it can.
    pub model Schedule(shop: &FlexibleShop) {
        let (steps, n) = (&shop.steps, shop.steps.len());
        let duration: Vec<Vec<u32>> = steps.iter().map(|step| step.ways.iter().map(|way| way.duration).collect()).collect();
        var way: [usize; n] in 0..step.ways.len() for step in steps;
        var start: [u64; n] in 0..=shop.horizon();
        var end: [u64; n] = [start[i] + duration[i][way[i]] for i in 0..n];

        for i in 1..n {
            if steps[i - 1].job == steps[i].job {
                end[i - 1] <= start[i];
            }
        }
        for machine in 0..shop.machines {
            no_overlap(start[i]..start[i] + time for (i, k, time) in shop.on(machine) if way[i] == k);
        }

        minimize max(end);
    }
}
// ANCHOR_END: model
