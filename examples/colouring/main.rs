//! Colours a graph in the DIMACS format with as few colours as it can.
//!
//! `cargo run --release --example colouring examples/colouring/exams.col`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::instances::Graph;
use model::Colouring;

fn main() -> ExitCode {
    cli::run("colouring [PATH] [SECONDS]\nPATH is a graph in the DIMACS format.", solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let graph = arguments.instance(include_str!("exams.col"), Graph::read)?;
    let model = Colouring::new(&graph)?;
    let mut solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|found| say(format!("colours {}", found.objective())));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;

    for colour in 0..best.objective() as usize {
        let vertices = (1..).zip(&best.colour).filter(|&(_, &own)| own == colour);
        let vertices: Vec<String> = vertices.map(|(vertex, _)| format!("{vertex}")).collect();
        say(format!("colour {}: {}", colour + 1, vertices.join(" ")));
    }
    cli::conclude("colours", best.objective(), solver.stats());
    Ok(())
}
