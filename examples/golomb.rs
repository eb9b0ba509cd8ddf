//! The shortest ruler with `n` marks on which no two pairs of marks are the same distance apart.
//!
//! `cargo run --release --example golomb 10`

use std::process::ExitCode;

use csp::cli::{self, Arguments, say};
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// A Golomb ruler with `n` marks, of which there is at least one.
    model Golomb(n: usize) {
        var mark: [usize; n] in 0..=n * n;

        mark[0] == 0;
        for i in 1..n {
            mark[i - 1] < mark[i];
        }

        #[propagate(bounds)]
        all_different(mark[j] - mark[i] for i in 0..n for j in i + 1..n);

        // Of a ruler and its mirror image, only one is needed.
        if n > 2 {
            mark[1] - mark[0] < mark[n - 1] - mark[n - 2];
        }

        minimize mark[n - 1];
        search mark by input_order, min_value;
    }
}
// ANCHOR_END: model

fn main() -> ExitCode {
    cli::run("golomb [MARKS] [SECONDS]", solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let model = Golomb::new(arguments.size(8, 100)?)?;
    let mut solver = model
        .solver()
        .time_limit(arguments.time_limit)
        .on_solution(|ruler| say(format!("length {}: {:?}", ruler.objective(), ruler.mark)));
    let ruler = cli::solution(solver.solve())?;
    model.check(&ruler)?;
    cli::conclude("length", ruler.objective(), solver.stats());
    Ok(())
}
