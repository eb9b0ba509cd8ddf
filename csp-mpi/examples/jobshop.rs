//! Finds the shortest schedule of a job shop. Every rank reads the file.
//!
//! `mpirun -n 4 csp-mpi/target/release/examples/jobshop examples/jobshop/collection.txt --instance factory`

#[path = "../../examples/jobshop/model.rs"]
mod model;
mod support;

use std::process::ExitCode;

use csp::cli::{self, say};
use csp::instances::JobShop;
use csp_mpi::Cluster;
use model::Schedule;
use support::Options;

fn main() -> ExitCode {
    support::run("jobshop [PATH] [SECONDS] [--instance NAME]", solve)
}

fn solve(cluster: &mut Cluster, options: &Options) -> cli::Result {
    let (arguments, is_first) = (&options.common, cluster.rank() == 0);
    let read = |text: &str, warnings: &mut _| JobShop::read(text, arguments.choice.as_deref(), warnings);
    let shop = arguments.instance(include_str!("../../examples/jobshop/workshop.txt"), read)?;
    let model = Schedule::new(&shop)?;
    let solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|found| say(format!("makespan {}", found.makespan)));
    let mut job = options.apply(cluster.job(solver));
    let best = cli::solution(job.solve()?)?;
    model.check(&best)?;
    if is_first {
        for (number, (starts, steps)) in (1..).zip(best.start.iter().zip(&shop.jobs)) {
            say(format!("job {number} starts its steps at {:?}", &starts[..steps.len()]));
        }
        cli::conclude("makespan", best.objective(), job.solver().stats());
        eprintln!("{}", job.load());
    }
    Ok(())
}
