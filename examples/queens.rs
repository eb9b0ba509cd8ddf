//! Places `n` queens on an `n` by `n` board so that none attacks another.
//!
//! `cargo run --release --example queens 12`

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// The queen of row `i` stands in column `q[i]`.
    model Queens(n: usize) {
        var q: [usize; n] in 0..n;

        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);

        search q by first_fail, min_value;
    }
}
// ANCHOR_END: model

/// The largest board whose solutions are counted in a few seconds.
const LARGEST_COUNTED: usize = 14;

fn main() -> ExitCode {
    cli::run("queens [N] [SECONDS]", solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let n = arguments.size(8, 5_000)?;
    let queens = Queens::new(n)?;
    let mut solver = queens.solver().time_limit(arguments.time_limit);
    let board = cli::solution(solver.solve())?;
    queens.check(&board)?;
    for &column in &board.q {
        say(format!("{}Q{}", ". ".repeat(column), " .".repeat(n - 1 - column)));
    }
    if n <= LARGEST_COUNTED {
        say(format!("solutions: {}", solver.count()?));
    }
    Ok(())
}
