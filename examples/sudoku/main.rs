//! Solves a built-in sudoku, or every puzzle in a file.
//!
//! `cargo run --release --example sudoku examples/sudoku/puzzles.csv`

mod model;

use std::process::ExitCode;
use std::time::Instant;

use csp::cli::{self, Arguments, say};
use csp::instances::sudoku;
use model::Sudoku;

fn main() -> ExitCode {
    cli::run("sudoku [PATH] [SECONDS]\nPATH holds puzzles, each on one line or on nine.", solve)
}

fn solve(arguments: &Arguments) -> cli::Result {
    let puzzles = arguments.instance(include_str!("puzzle.txt"), |text, _| sudoku::parse(text))?;
    let (began, mut solved) = (Instant::now(), 0);
    for (number, clues) in (1..).zip(&puzzles) {
        let model = Sudoku::new(clues)?;
        let outcome = model.solver().time_limit(arguments.time_limit.saturating_sub(began.elapsed())).solve();
        match cli::solution(outcome) {
            Ok(solution) => {
                model.check(&solution)?;
                solved += 1;
                say(match puzzles.len() {
                    1 => sudoku::draw(&solution.grid),
                    _ => solution.grid.as_flattened().iter().map(u8::to_string).collect(),
                });
            }
            Err(reason) => say(format!("puzzle {number}: {reason}")),
        }
    }
    let summary = format!("{solved} of {} solved and checked", puzzles.len());
    if solved < puzzles.len() {
        return Err(summary.into());
    }
    say(summary);
    Ok(())
}
