//! How long ordinary models take with the default options: `cargo bench --bench ordinary [-- FILTER]`.

mod cases;
mod models;

use std::time::Instant;

const SEEDS: u64 = 8;

fn main() {
    let filter = std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    println!("| Kind | Median | Slowest of {SEEDS} | Answers |\n|---|--:|--:|---|");
    let mut has_failed = false;
    for (name, case) in cases::CASES.iter().filter(|case| case.0.contains(&filter)) {
        let timed = |seed| (Instant::now(), case(seed));
        let (mut times, answers): (Vec<_>, Vec<_>) =
            (0..SEEDS).map(timed).map(|(began, answer)| (began.elapsed(), answer)).unzip();
        times.sort();
        println!(
            "| {name} | {:.1?} | {:.1?} | {} |",
            times[times.len() / 2],
            times[times.len() - 1],
            answers.join(" ")
        );
        has_failed |= answers.iter().any(|answer| answer == cases::STOPPED);
    }
    assert!(!has_failed, "a run reached its limit");
}
