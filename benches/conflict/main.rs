//! How long it takes to find five clashing constraints among many: `cargo bench --bench conflict`.

mod model;

use std::time::{Duration, Instant};

use csp_runtime::Conflict;

const RUNS: usize = 5;

/// The median time to build a model and find its conflict.
fn measure(find: impl Fn() -> Option<Conflict>) -> Duration {
    let run = |_| {
        let began = Instant::now();
        let conflict = find().expect("the model has no solution");
        let elapsed = began.elapsed();
        assert!(conflict.is_minimal() && conflict.len() == 5, "{conflict}");
        elapsed
    };
    let mut times: Vec<Duration> = (0..RUNS).map(run).collect();
    times.sort();
    times[RUNS / 2]
}

fn main() {
    println!("| Constraints | Orders | Colours | Chain |\n|---:|---:|---:|---:|");
    for count in [1_000, 10_000, 100_000] {
        let orders = measure(|| model::orders(count).conflict());
        let colours = measure(|| model::colours(count).conflict());
        let chain = measure(|| model::chain(count).conflict());
        println!("| {count} | {orders:.1?} | {colours:.1?} | {chain:.1?} |");
    }
}
