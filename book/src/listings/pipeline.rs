// ANCHOR: model
use csp_runtime::prelude::*;

struct Job {
    name: &'static str,
    minutes: usize,
    cores: u32,
    database: bool,
    after: &'static [usize],
}

const JOBS: [Job; 8] = [
    Job { name: "fetch", minutes: 2, cores: 1, database: false, after: &[] },
    Job { name: "build", minutes: 6, cores: 4, database: false, after: &[0] },
    Job { name: "lint", minutes: 4, cores: 2, database: false, after: &[0] },
    Job { name: "docs", minutes: 3, cores: 2, database: false, after: &[0] },
    Job { name: "unit", minutes: 5, cores: 2, database: false, after: &[1] },
    Job { name: "integration", minutes: 7, cores: 1, database: true, after: &[1] },
    Job { name: "migrations", minutes: 4, cores: 1, database: true, after: &[1] },
    Job { name: "package", minutes: 2, cores: 1, database: false, after: &[4, 5, 6] },
];

csp! {
    model Pipeline(jobs: &[Job], cores: u32) {
        let n = jobs.len();
        let minutes = [job.minutes for job in jobs];
        let horizon = sum(job.minutes for job in jobs);
        var start: [usize; n] in 0..=horizon;

        for (j, job) in jobs.iter().enumerate() {
            for &before in job.after {
                start[before] + minutes[before] <= start[j];
            }
        }
        cumulative(start, minutes, [job.cores for job in jobs], cores);
        no_overlap(
            [start[j] for j in 0..n if jobs[j].database],
            [minutes[j] for j in 0..n if jobs[j].database],
        );

        var finish: usize = max(start[j] + minutes[j] for j in 0..n);
        minimize finish;
    }
}
// ANCHOR_END: model
