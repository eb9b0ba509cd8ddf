//! Finds the shortest tour of the cities of a TSPLIB file.
//!
//! `cargo run --release --example tsp examples/tsp/one_way.atsp 10`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::instances::Cities;
use csp::svg;
use model::Tour;

fn main() -> ExitCode {
    let usage = "tsp [PATH] [SECONDS] [--svg FILE]\n\
        PATH is a TSPLIB file with distances or coordinates.\n\
        FILE gets a map of the tour.";
    cli::run(usage, solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let cities = arguments.instance(include_str!("villages.tsp"), Cities::read)?;
    arguments.need_points(&cities.points)?;
    let model = Tour::new(&cities.distances)?;
    let mut solver =
        model.solver().time_limit(arguments.time_limit).on_solution(|found| say(format!("length {}", found.length)));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;

    let tour: Vec<usize> =
        std::iter::successors(Some(0), |&city| Some(best.next[city])).take(best.next.len()).collect();
    say(tour.iter().chain(&[0]).map(|city| (city + 1).to_string()).collect::<Vec<_>>().join(" -> "));
    arguments.draw(|| svg::map(&format!("length {}", best.length), &cities.points, &[tour]))?;
    cli::conclude("length", best.objective(), solver.stats());
    Ok(())
}
