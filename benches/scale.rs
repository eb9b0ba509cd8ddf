//! How the cost of a model grows with its size, and what a second thread gains:
//! `cargo bench --bench scale`. Each size is built in a process of its own, for its peak memory.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use csp_runtime::prelude::*;

#[path = "same_search/memory.rs"]
mod memory;

csp! {
    /// `count` constraints between scattered pairs of `variables`.
    model Scattered(variables: usize, count: usize, ordered: bool) {
        var x: [u32; variables] in 0..if ordered { 1_000_000_000 } else { 60 };
        for k in 0..count {
            let (a, b) = (k % variables, (k * 7919 + k / variables * 13 + 1) % variables);
            if ordered && a != b {
                x[a.min(b)] + k % 5 <= x[a.max(b)];
            } else if a != b {
                x[a] != x[b];
            }
        }
    }

    model Chain(count: usize) {
        var x: [u32; count + 1] in 0..1_000_000_000;
        for i in 0..count {
            x[i] < x[i + 1];
        }
    }

    model Queens(n: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
        search q by first_fail, min_value;
    }
}

const KINDS: [&str; 3] = ["scattered `!=`", "scattered `<=`", "a chain of `<`"];

fn build(kind: &str, count: usize) -> Result<(), Box<dyn Error>> {
    let began = Instant::now();
    let propagate: Box<dyn Fn() -> usize> = if kind == KINDS[2] {
        let model = Chain::new(count)?;
        Box::new(move || model.solver().node_limit(1).solutions().count())
    } else {
        let model = Scattered::new(count / 10, count, kind == KINDS[1])?;
        Box::new(move || model.solver().node_limit(1).solutions().count())
    };
    let megabytes = || memory::peak_kilobytes() / 1024;
    print!("| {kind} | {count} | {:.3} | {} ", began.elapsed().as_secs_f64(), megabytes());
    propagate();
    println!("| {:.3} | {} |", began.elapsed().as_secs_f64(), megabytes());
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    if let [_, kind, count] = std::env::args().collect::<Vec<_>>().as_slice() {
        return build(kind, count.parse()?);
    }
    println!(
        "| Constraints | How many | `new`, s | MB | With the root's fixpoint, s | MB |\n|---|--:|--:|--:|--:|--:|"
    );
    for kind in KINDS {
        for count in ["100000", "1000000"] {
            let mut rows = Vec::new();
            for _ in 0..3 {
                let output = Command::new(std::env::current_exe()?).args([kind, count]).output()?;
                let row = String::from_utf8(output.stdout)?;
                rows.push((row.split('|').nth(3).ok_or("a build failed")?.trim().parse::<f64>()?, row));
            }
            rows.sort_by(|a, b| a.0.total_cmp(&b.0));
            print!("{}", rows[0].1);
        }
    }
    let queens = Queens::new(14)?;
    let mut best = [f64::MAX; 2];
    for threads in [1, 2, 1, 2, 1, 2] {
        let mut solver = queens.solver().threads(threads);
        assert_eq!(solver.count()?, 365_596);
        best[threads - 1] = best[threads - 1].min(solver.stats().elapsed.as_secs_f64());
    }
    println!(
        "\nCounting 14 queens: {:.3} s on one thread, {:.3} s on two, {:.2}x.",
        best[0],
        best[1],
        best[0] / best[1]
    );
    Ok(())
}
