//! Our side of the race: builds one model, visits every solution, and prints a line like the peer's.

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;

use csp_runtime::{Solution, Solver, Stats};

use crate::memory::peak_kilobytes;
use crate::models::*;

/// How many nodes `queens-part` visits.
const PART: u64 = 200_001;

#[derive(Default)]
struct Totals {
    result: i64,
    failures: u64,
    propagations: u64,
}

impl Totals {
    fn add(&mut self, stats: Stats) {
        self.failures += stats.failures;
        self.propagations += stats.propagations;
    }
    fn walk<S: Solution>(&mut self, mut solver: Solver<S>) {
        self.result += solver.solutions().map(black_box).count() as i64;
        self.add(solver.stats());
    }

    fn optimize<S: Solution>(&mut self, mut solver: Solver<S>, objective: fn(&S) -> i64) {
        self.result = solver.solve().solution().as_ref().map_or(-1, objective);
        self.add(solver.stats());
    }
}

pub fn run(model: &str, input: &str) -> Result<(), Box<dyn Error>> {
    let began = Instant::now();
    let mut totals = Totals::default();
    let n = input.parse().unwrap_or(0);
    match model {
        "queens-pairs" => totals.walk(QueensPairs::new(n)?.solver()),
        "queens" => totals.walk(Queens::new(n)?.solver()),
        "queens-part" => totals.walk(Queens::new(n)?.solver().node_limit(PART)),
        "sudoku" => {
            for puzzle in std::fs::read_to_string(input)?.lines() {
                totals.walk(Sudoku::new(puzzle.as_bytes())?.solver());
            }
        }
        "magic-square" => totals.walk(MagicSquare::new(n)?.solver()),
        "langford" => totals.walk(Langford::new(n)?.solver()),
        "costas" => totals.walk(Costas::new(n)?.solver()),
        "golomb" => totals.optimize(Golomb::new(n)?.solver(), GolombSolution::objective),
        "magic-sequence" => totals.walk(MagicSequence::new(n)?.solver()),
        "latin" => totals.walk(Latin::new(n)?.solver()),
        "kleene" => totals.walk(KleeneChain::new(n)?.solver()),

        "all-interval" => totals.walk(AllInterval::new(n)?.solver()),
        "quasigroup" => totals.walk(Quasigroup::new(n)?.solver()),
        "assignment" => {
            totals.optimize(Assignment::new(&numbers(n, n, 0, 1000))?.solver(), AssignmentSolution::objective)
        }
        "market-split" => totals.walk(MarketSplit::new(&numbers(3, n, 1, 99))?.solver()),
        "change" => totals.walk(Change::new(n)?.solver()),
        "block-design" => totals.walk(BlockDesign::new(n)?.solver()),
        "quadratic-assignment" => totals.optimize(
            QuadraticAssignment::new(&numbers(n, n, 0, 20))?.solver(),
            QuadraticAssignmentSolution::objective,
        ),
        "tour" => totals.optimize(Tour::new(&numbers(n, n, 0, 1000))?.solver(), TourSolution::objective),
        "partition" => totals.walk(Partition::new(n)?.solver()),
        "schur" => totals.walk(Schur::new(n)?.solver()),
        "packing" => totals.walk(Packing::new(n)?.solver()),
        "tables" => totals.walk(Tables::new(n, &numbers(600, 3, 0, 10))?.solver()),
        "send-more" => {
            for _ in 0..n {
                totals.walk(SendMore::new()?.solver());
            }
        }
        _ => return Err(format!("unknown model {model}").into()),
    }
    let (Totals { result, failures, propagations }, seconds) = (totals, began.elapsed().as_secs_f64());
    println!(
        "result={result} failures={failures} propagations={propagations} seconds={seconds:.5} kilobytes={}",
        peak_kilobytes()
    );
    Ok(())
}
