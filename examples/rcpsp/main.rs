//! Schedules a project whose tasks have precedences and share limited resources.
//!
//! `cargo run --release --example rcpsp examples/rcpsp/renovation.rcp 10`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::gantt::Gantt;
use csp::instances::Project;
use model::Plan;

fn main() -> ExitCode {
    let usage = "rcpsp [PATH] [SECONDS] [--svg FILE]\n\
        PATH is a project in PSPLIB's single-mode format or Patterson's.\n\
        FILE gets a Gantt chart.";
    cli::run(usage, solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let project = arguments.instance(include_str!("renovation.sm"), |text, _| Project::parse(text))?;
    let model = Plan::new(&project)?;
    let mut solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|found| say(format!("makespan {}", found.makespan)));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;

    let mut chart = Gantt::default();
    for (job, (&start, &duration)) in (1..).zip(best.start.iter().zip(&project.durations)) {
        let end = start + u64::from(duration);
        chart.row(format!("job {job:<3} {start}..{end}"), [('#', start..end)]);
    }
    say(&chart);
    arguments.draw(|| chart.to_svg(&format!("makespan {}", best.objective())))?;
    cli::conclude("makespan", best.objective(), solver.stats());
    Ok(())
}
