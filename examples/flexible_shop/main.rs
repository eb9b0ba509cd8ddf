//! Schedules a flexible job shop: each step of a job may run on one of several machines, and takes its own time on each.
//!
//! `cargo run --release --example flexible_shop -- examples/flexible_shop/joinery.fjs 10 --svg chart.svg`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::gantt::{Gantt, letter};
use csp::instances::FlexibleShop;
use model::Schedule;

fn main() -> ExitCode {
    let usage = "flexible_shop [PATH] [SECONDS] [--svg FILE]\n\
        PATH is a flexible job shop in Brandimarte's format.\n\
        FILE gets a Gantt chart.";
    cli::run(usage, solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let shop = arguments.instance(include_str!("joinery.fjs"), FlexibleShop::read)?;
    let model = Schedule::new(&shop)?;
    let mut solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|found| say(format!("makespan {}", found.objective())));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;

    let mut chart = Gantt::default();
    for machine in 0..shop.machines {
        let chosen = shop.on(machine).into_iter().filter(|&(step, way, _)| best.way[step] == way);
        let bars = chosen.map(|(step, ..)| (letter(shop.steps[step].job), best.start[step]..best.end[step]));
        chart.row(format!("machine {}", machine + 1), bars);
    }
    say(&chart);
    arguments.draw(|| chart.to_svg(&format!("makespan {}", best.objective())))?;
    cli::conclude("makespan", best.objective(), solver.stats());
    Ok(())
}
