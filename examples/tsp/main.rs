//! Finds the shortest tour of the cities of a TSPLIB file.
//!
//! `cargo run --release --example tsp examples/tsp/one_way.atsp 10`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::instances::Cities;
use model::Tour;

fn main() -> ExitCode {
    cli::run("tsp [PATH] [SECONDS]\nPATH is a TSPLIB file with distances or coordinates.", solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let cities = arguments.instance(include_str!("villages.tsp"), Cities::read)?;
    let model = Tour::new(&cities.distances)?;
    let mut solver =
        model.solver().time_limit(arguments.time_limit).on_solution(|found| say(format!("length {}", found.length)));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;

    let stops = std::iter::successors(Some(0), |&city| Some(best.next[city])).take(best.next.len() + 1);
    say(stops.map(|city| (city + 1).to_string()).collect::<Vec<_>>().join(" -> "));
    cli::conclude("length", best.objective(), solver.stats());
    Ok(())
}
