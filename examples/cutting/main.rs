//! Cuts rectangles from as short a piece of a strip as it can.
//!
//! `cargo run --release --example cutting -- examples/cutting/cabinet.txt 10 --svg sheet.svg`

mod model;

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp::instances::Strip;
use csp::svg;
use model::Layout;

fn main() -> ExitCode {
    let usage = "cutting [PATH] [SECONDS] [--svg FILE]\n\
        PATH has the number of pieces, the width of the strip, and a line `width height` for each piece.\n\
        FILE gets a drawing of the sheet.";
    cli::run(usage, solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let strip = arguments.instance(include_str!("cabinet.txt"), Strip::read)?;
    let model = Layout::new(&strip)?;
    let mut solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|found| say(format!("height {}", found.objective())));
    let best = cli::solution(solver.solve())?;
    model.check(&best)?;

    let mut pieces = Vec::new();
    for (piece, &(width, height)) in strip.pieces.iter().enumerate() {
        say(format!("piece {}, {width} by {height}, is at ({}, {})", piece + 1, best.x[piece], best.y[piece]));
        pieces.push([[best.x[piece], best.y[piece]], [width.into(), height.into()]]);
    }
    let size = [strip.width.into(), best.objective().unsigned_abs()];
    arguments.draw(|| svg::sheet(&format!("{} by {}", size[0], size[1]), size, &pieces))?;
    cli::conclude("height", best.objective(), solver.stats());
    Ok(())
}
