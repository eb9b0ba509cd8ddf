//! The transitive closure of a chain of `<`, beside the same rule in SWI-Prolog's CHR.
//!
//! `cargo bench --bench closure` prints a Markdown table. Without `swipl` its columns are empty.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use csp_runtime::prelude::*;

#[path = "same_search/memory.rs"]
mod memory;

csp! {
    model Chain(length: usize) {
        var x: [i64; length + 1] in 0..=1_000_000_000_000i64;
        for i in 0..length {
            x[i] < x[i + 1];
        }
    }

    rule transitivity: x < y, y < z => x < z;
}

/// CHR takes minutes past this length.
const LONGEST_FOR_CHR: usize = 200;
const ROUNDS: usize = 3;

/// The constraints at the fixpoint, and the seconds to build the model and reach it.
fn ours(length: usize) -> Result<(u64, f64), Box<dyn Error>> {
    let start = Instant::now();
    let mut solver = Chain::new(length)?.solver();
    solver.propagate().ok_or("a chain has solutions")?;
    Ok((length as u64 + solver.stats().derived, start.elapsed().as_secs_f64()))
}

/// The same in CHR, without the time that Prolog takes to start and to compile the rules.
fn chr(length: usize) -> Option<(u64, f64)> {
    let program = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/closure.pl");
    let output = Command::new("swipl").args(["-O", program, &length.to_string()]).output().ok()?;
    let output = String::from_utf8(output.stdout).ok()?;
    let (count, seconds) = output.trim().split_once(' ')?;
    Some((count.parse().ok()?, seconds.parse().ok()?))
}

fn median(mut seconds: Vec<f64>) -> Option<f64> {
    seconds.sort_by(f64::total_cmp);
    seconds.get(seconds.len() / 2).copied()
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("| Chain | Constraints | csp ms | csp peak MB | CHR ms | CHR / csp |");
    println!("|--:|--:|--:|--:|--:|--:|");
    for length in [50, 100, 200, 1000] {
        let (mut constraints, mut our_times, mut chr_times) = (0, Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            let (count, seconds) = ours(length)?;
            constraints = count;
            our_times.push(seconds);
            if let Some((count, seconds)) = (length <= LONGEST_FOR_CHR).then(|| chr(length)).flatten() {
                assert_eq!(count, constraints, "the two closures differ");
                chr_times.push(seconds);
            }
        }
        let (ours, chr) = (median(our_times).ok_or("no round was run")?, median(chr_times));
        let cell = |value: Option<f64>| value.map_or("-".to_owned(), |value| format!("{value:.0}"));
        let peak = memory::peak_kilobytes() / 1024;
        let (chr_ms, ratio) = (cell(chr.map(|chr| 1e3 * chr)), cell(chr.map(|chr| chr / ours)));
        println!("| {length} | {constraints} | {:.2} | {peak} | {chr_ms} | {ratio} |", 1e3 * ours);
    }
    Ok(())
}
