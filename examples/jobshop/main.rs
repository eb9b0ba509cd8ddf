//! Schedules a job shop: each job passes through the machines in its own order, and each machine
//! does one thing at a time.
//!
//! `cargo run --release --example jobshop examples/data/jobshop/la01 10`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::gantt::{Gantt, letter};
use csp::instances::JobShop;
use model::Schedule;

fn main() -> ExitCode {
    cli::run("jobshop [PATH] [SECONDS]\nPATH is a job shop in the OR-Library format.", solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let shop = arguments.instance(include_str!("../data/jobshop/ft06"), JobShop::parse)?;

    // ANCHOR: solve
    let model = Schedule::new(&shop)?;
    let mut solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|found| say(format!("makespan {}", found.makespan)));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;
    // ANCHOR_END: solve

    for (job, starts) in best.start.iter().enumerate() {
        say(format!("job {} ({}) starts its steps at {starts:?}", job + 1, letter(job)));
    }
    let mut chart = Gantt::default();
    for machine in 0..shop.machines {
        let bar = |(job, step): (usize, usize)| {
            let start = best.start[job][step];
            (letter(job), start..start + u64::from(shop.jobs[job][step].duration))
        };
        chart.row(format!("machine {machine}"), shop.on(machine).into_iter().map(bar));
    }
    say(chart);
    cli::conclude("makespan", best.objective(), solver.stats());
    Ok(())
}
