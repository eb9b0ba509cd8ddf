//! Plans the routes of a fleet of vans, with loads and perhaps time windows.
//!
//! `cargo run --release --example routing -- examples/routing/bakery.txt 5 --svg routes.svg`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::instances::Fleet;
use csp::svg;
use model::Routes;

fn main() -> ExitCode {
    let usage = "routing [PATH] [SECONDS] [--svg FILE]\n\
        PATH is a fleet in VRPLIB's format or Solomon's. With time windows, distances are in tenths.\n\
        FILE gets a map of the routes.";
    cli::run(usage, solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let fleet = arguments.instance(include_str!("grocer.vrp"), Fleet::read)?.with_depot_copies();
    arguments.need_points(&fleet.points)?;
    let model = Routes::new(&fleet)?;
    let mut solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|found| say(format!("distance {}", found.objective())));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;

    // ANCHOR: routes
    let route = |van: usize| -> Vec<usize> {
        std::iter::successors(Some(van), |&stop| Some(best.next[stop]).filter(|&next| next >= fleet.vans)).collect()
    };
    let routes: Vec<Vec<usize>> = (0..fleet.vans).map(route).filter(|route| route.len() > 1).collect();
    // ANCHOR_END: routes
    for (van, route) in (1..).zip(&routes) {
        let customers: Vec<usize> = route[1..].iter().map(|stop| stop + 1 - fleet.vans).collect();
        say(format!("van {van} carries {} to the customers {customers:?}", best.load[route[route.len() - 1]]));
    }
    arguments
        .draw(|| svg::map(&format!("{} vans, distance {}", routes.len(), best.objective()), &fleet.points, &routes))?;
    cli::conclude("distance", best.objective(), solver.stats());
    Ok(())
}
