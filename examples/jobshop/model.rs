//! The job shop model.

use csp::instances::JobShop;
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// When each step of each job starts, so that the last job ends as early as it can.
    pub model Schedule(shop: &JobShop) {
        let most_steps = shop.most_steps();
        var start: [[u64; most_steps]; shop.jobs.len()] in 0..=shop.horizon();
        var makespan: u64 in 0..=shop.horizon();

        for (job, steps) in shop.jobs.iter().enumerate() {
            let last = steps.len() - 1;
            for step in 0..last {
                start[job][step] + steps[step].duration <= start[job][step + 1];
            }
            start[job][last] + steps[last].duration <= makespan;
            // A short job leaves the end of its row unused.
            for unused in steps.len()..most_steps {
                start[job][unused] == 0;
            }
        }

        for machine in 0..shop.machines {
            let work = shop.on(machine);
            no_overlap(
                (start[job][step] for &(job, step) in &work),
                (shop.jobs[job][step].duration for &(job, step) in &work),
            );
        }

        minimize makespan;
    }
}
// ANCHOR_END: model
