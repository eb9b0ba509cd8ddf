//! Schedules a job shop: each job passes through the machines in its own order, and each machine
//! does one thing at a time.
//!
//! `cargo run --release --example jobshop -- examples/jobshop/collection.txt 10 --instance factory`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::gantt::{Gantt, letter};
use csp::instances::JobShop;
use model::Schedule;

fn main() -> ExitCode {
    let usage = "jobshop [PATH] [SECONDS] [--instance NAME] [--svg FILE]\n\
        PATH is a job shop in OR-Library's format or Taillard's.\n\
        If it holds several, NAME is the name or the position of one.\n\
        FILE gets a Gantt chart.";
    cli::run(usage, solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let choice = arguments.choice.as_deref();
    let shop =
        arguments.instance(include_str!("workshop.txt"), |text, warnings| JobShop::read(text, choice, warnings))?;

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
        let starts = &starts[..shop.jobs[job].len()];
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
    say(&chart);
    arguments.draw(|| chart.to_svg(&format!("makespan {}", best.objective())))?;
    cli::conclude("makespan", best.objective(), solver.stats());
    Ok(())
}
