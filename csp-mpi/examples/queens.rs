//! Counts the ways to place `n` queens on an `n` by `n` board so that none attacks another.
//!
//! `mpirun -n 4 csp-mpi/target/release/examples/queens 15 --checkpoint queens.json`

mod support;

use std::process::ExitCode;

use csp::cli::{self, say};
use csp_mpi::Cluster;
use csp_runtime::prelude::*;
use support::Options;

csp! {
    /// The queen of row `i` stands in column `q[i]`.
    model Queens(n: usize) {
        var q: [usize; n] in 0..n;

        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);

        search q by first_fail, min_value;
    }
}

fn main() -> ExitCode {
    support::run("queens [N] [SECONDS]", count)
}

fn count(cluster: &mut Cluster, options: &Options) -> cli::Result {
    let queens = Queens::new(options.common.size(8, 64)?)?;
    let is_first = cluster.rank() == 0;
    let mut job = options.apply(cluster.job(queens.solver().time_limit(options.common.time_limit)));
    let count = job.count()?;
    if is_first {
        say(count);
        eprintln!("{}\n{}", job.solver().stats(), job.load());
    }
    Ok(())
}
