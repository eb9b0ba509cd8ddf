//! The project scheduling model.

use csp::instances::Project;
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// When each task starts, so that the project ends as early as it can.
    pub model Plan(project: &Project) {
        let duration = &project.durations;
        var start: [u64; duration.len()] in 0..=project.horizon();
        var makespan: u64 in 0..=project.horizon();

        for &(before, after) in &project.precedences {
            start[before] + duration[before] <= start[after];
        }
        for task in 0..duration.len() {
            start[task] + duration[task] <= makespan;
        }
        for (demands, capacity) in project.demands.iter().zip(&project.capacities) {
            cumulative(start, duration, demands, capacity);
        }

        minimize makespan;
    }
}
// ANCHOR_END: model
