//! What users' rules gain where they help, and what they cost where they do not.
//!
//! `cargo bench --bench rules` prints two Markdown tables. The second needs `CSP_INSTANCES`.

use std::error::Error;
use std::time::Duration;

use csp::instances::JobShop;
use csp::standard::Folder;
use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver, Stats};

const LIMIT: Duration = Duration::from_secs(10);
/// One search of a job shop can take twice as long as the next, so each figure is a mean.
const SEEDS: u64 = 3;

macro_rules! store_buffer {
    ($name:ident; $($rules:tt)*) => {
        csp! {
            model $name(n: usize, largest: u32) {
                var address, value: [u32; n] in 0..=largest;
                var load, old: u32 in 0..=largest;
                var direct, buffered: [u32; n + 1] in 0..=largest;

                direct[0] == old;
                buffered[n] == old;
                for i in 0..n {
                    let hits = address[i] == load;
                    let is_dropped = any(address[j] == address[i] for j in i + 1..n);
                    if hits { direct[i + 1] == value[i]; } else { direct[i + 1] == direct[i]; }
                    if hits && !is_dropped { buffered[i] == value[i]; } else { buffered[i] == buffered[i + 1]; }
                }
                direct[n] != buffered[0];
            }

            $($rules)*
        }
    };
}

store_buffer!(Alone;);
store_buffer!(WithRules; rule same: x == y, y == z => x == z; rule other: x == y, y != z => x != z;);

/// Each step's duration, the steps that follow each other in a job, and those that share a machine.
struct Steps {
    duration: Vec<u32>,
    arcs: Vec<(usize, usize)>,
    pairs: Vec<(usize, usize)>,
}

macro_rules! pairwise_shop {
    ($name:ident, $before:ident; $($rules:tt)*) => {
        csp! {
            constraint $before(a, d, b) = a + d <= b;

            model $name(steps: &Steps) {
                let d = &steps.duration;
                var start: [u32; d.len()] in 0..=d.iter().sum::<u32>();
                var makespan: u32 in 0..=d.iter().sum::<u32>();
                for a in 0..d.len() { $before(start[a], d[a], makespan); }
                for &(a, b) in &steps.arcs { $before(start[a], d[a], start[b]); }
                for &(a, b) in &steps.pairs { $before(start[a], d[a], start[b]) || $before(start[b], d[b], start[a]); }
                minimize makespan;
            }

            $($rules)*
        }
    };
}

pairwise_shop!(Shop, before;);
pairwise_shop!(Transitive, precedes; rule transitivity: x <= y, y <= z => x <= z;);
pairwise_shop!(Chained, leads; rule chain: leads(a, d, b), leads(b, e, c) => leads(a, d + e, c););

impl Steps {
    fn of(shop: &JobShop) -> Self {
        let steps: Vec<_> =
            shop.jobs.iter().enumerate().flat_map(|(job, it)| it.iter().map(move |step| (job, step))).collect();
        let pairs = (0..steps.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        Self {
            duration: steps.iter().map(|step| step.1.duration).collect(),
            arcs: (1..steps.len()).filter(|&b| steps[b - 1].0 == steps[b].0).map(|b| (b - 1, b)).collect(),
            pairs: pairs.filter(|&(a, b)| steps[a].1.machine == steps[b].1.machine).collect(),
        }
    }
}

/// The objective, if there is a solution, and what it took to the end; `None` if the limit comes first.
fn finish<S: Solution>(solver: Solver<S>, objective: fn(S) -> i64) -> Option<(Option<i64>, Stats)> {
    let mut solver = solver.time_limit(LIMIT);
    let best = solver.solve().solution().map(objective);
    solver.stats().complete.then(|| (best, solver.stats()))
}

/// The mean time, and the mean number of failures in brackets.
fn cell(runs: &[Stats]) -> String {
    let time = runs.iter().map(|run| run.elapsed).sum::<Duration>() / runs.len() as u32;
    format!("{} ms ({})", time.as_millis(), runs.iter().map(|run| run.failures).sum::<u64>() / runs.len() as u64)
}

fn store_buffers() -> Result<(), Box<dyn Error>> {
    println!("| Stores | With the rules | Alone | Alone, on the fewest values |\n|--:|--:|--:|--:|");
    let mut is_hopeless = false;
    for n in [4, 16, 24] {
        let with_rules = finish(WithRules::new(n, u32::MAX)?.solver(), |_| 0);
        let alone = if is_hopeless { None } else { finish(Alone::new(n, u32::MAX)?.solver(), |_| 0) };
        is_hopeless = alone.is_none();
        // There are only n + 1 addresses, and as many values.
        let narrowed = finish(Alone::new(n, n as u32)?.solver(), |_| 0);
        let cells = [with_rules, alone, narrowed].map(|run| {
            assert!(run.is_none_or(|run| run.0.is_none()), "the buffer is right");
            run.map_or_else(|| format!("over {LIMIT:?}"), |run| cell(&[run.1]))
        });
        println!("| {n} | {} |", cells.join(" | "));
    }
    Ok(())
}

fn job_shops(folder: &Folder) -> Result<(), Box<dyn Error>> {
    println!("\n| Instance | No rule | `transitivity` | `chain` |\n|---|--:|--:|--:|");
    for name in ["ft10", "abz5"] {
        let steps = Steps::of(&JobShop::parse(&std::fs::read_to_string(folder.path(&format!("jobshop/{name}"))?)?)?);
        let mut totals = [const { Vec::new() }; 3];
        for seed in 0..SEEDS {
            let runs = [
                finish(Shop::new(&steps)?.solver().seed(seed), |best| best.objective()),
                finish(Transitive::new(&steps)?.solver().seed(seed), |best| best.objective()),
                finish(Chained::new(&steps)?.solver().seed(seed), |best| best.objective()),
            ];
            for (total, run) in totals.iter_mut().zip(runs) {
                let (best, stats) = run.ok_or("a job shop reached the time limit")?;
                assert_eq!(Some(best), runs[0].map(|run| run.0), "a rule changed the optimum");
                total.push(stats);
            }
        }
        println!("| {name} | {} |", totals.map(|total| cell(&total)).join(" | "));
    }
    Ok(())
}

fn main() -> Result<(), Box<dyn Error>> {
    store_buffers()?;
    match Folder::from_environment()? {
        Some(folder) => job_shops(&folder)?,
        None => eprintln!("{}", csp::standard::UNSET),
    }
    Ok(())
}
