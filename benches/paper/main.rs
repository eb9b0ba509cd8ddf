//! The experiment of Apt's *Explaining Constraint Programming*: `cargo bench --bench paper`.
//!
//! All solutions of one `and11`, with random choices of variable, value and split. Every scheduler
//! walks the same trees, and so does CHR, which needs SWI-Prolog (Debian's `swi-prolog-nox`).

#[macro_use]
#[path = "../../examples/atpg/logic.rs"]
mod logic;

mod chr;

use std::error::Error;
use std::hint::black_box;
use std::time::{Duration, Instant};

use csp_runtime::scheduler::{Ac3, FineTuned, Generic, RoundRobin, Scheduler};
use logic::{Signal, and11};

/// The seeds of the trees.
const SEEDS: std::ops::Range<u64> = 0..10;
/// The programs take turns this often, and the best time of each counts.
const TURNS: usize = 3;
/// How long one measurement lasts at least.
const SPAN: Duration = Duration::from_millis(400);

const SCHEDULERS: [Scheduler; 4] = [FineTuned, Ac3, Generic, RoundRobin];

and_gate!(
    #[propagate(all_rules)]
    by_all_rules
);
and_gate!(
    #[propagate(rules)]
    by_remaining_rules
);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Propagator {
    AllRules,
    RemainingRules,
    Default,
}

csp_runtime::csp! {
    model Gate(propagator: Propagator) {
        var v: [Signal; 3];
        if propagator == Propagator::AllRules { by_all_rules(v[0], v[1], v[2]); }
        if propagator == Propagator::RemainingRules { by_remaining_rules(v[0], v[1], v[2]); }
        if propagator == Propagator::Default { and11(v[0], v[1], v[2]); }
        search v by random, random_split;
    }
}

/// What walking one tree takes, on average.
#[derive(Clone, Copy)]
struct Effort {
    seconds: f64,
    applications: u64,
}

/// Walks the trees again and again. `expected` holds the solutions of each in the order of search.
fn measure(gate: &Gate, scheduler: Scheduler, expected: &[Vec<GateSolution>]) -> Result<Effort, Box<dyn Error>> {
    let mut solvers: Vec<_> = SEEDS.map(|seed| gate.solver().seed(seed).scheduler(scheduler)).collect();
    let mut applications = 0;
    for (solver, expected) in solvers.iter_mut().zip(expected) {
        if solver.solutions().collect::<Vec<_>>() != *expected {
            return Err(format!("{scheduler:?} walks another tree").into());
        }
        applications += solver.stats().propagations;
    }
    // The median leaves out the walks during which another process had the core.
    let (began, mut times) = (Instant::now(), vec![Vec::new(); solvers.len()]);
    while began.elapsed() < SPAN {
        for (solver, times) in solvers.iter_mut().zip(&mut times) {
            let start = Instant::now();
            black_box(solver.solutions().map(black_box).count());
            times.push(start.elapsed());
        }
    }
    let median = |times: &mut Vec<Duration>| {
        times.sort_unstable();
        times[times.len() / 2].as_secs_f64()
    };
    let seconds = times.iter_mut().map(median).sum::<f64>() / solvers.len() as f64;
    Ok(Effort { seconds, applications: applications / SEEDS.end })
}

fn main() -> Result<(), Box<dyn Error>> {
    let default = Gate::new(Propagator::Default)?;
    let expected: Vec<Vec<_>> = SEEDS.map(|seed| default.solver().seed(seed).solutions().collect()).collect();
    let traces: Vec<_> = SEEDS.map(|seed| default.solver().seed(seed).trace()).collect();
    let lists = [(Propagator::AllRules, and11::minimal_rules()), (Propagator::RemainingRules, and11::rules())];

    let mut ours = [[Effort { seconds: f64::INFINITY, applications: 0 }; SCHEDULERS.len()]; 2];
    let (mut theirs, mut propagator) = ([f64::INFINITY; 2], f64::INFINITY);
    for _ in 0..TURNS {
        for (list, &(how, rules)) in lists.iter().enumerate() {
            for (best, scheduler) in ours[list].iter_mut().zip(SCHEDULERS) {
                let effort = measure(&Gate::new(how)?, scheduler, &expected)?;
                *best = Effort { seconds: best.seconds.min(effort.seconds), ..effort };
            }
            theirs[list] = theirs[list].min(chr::seconds_per_tree(rules, &traces, SPAN)?);
        }
        propagator = propagator.min(measure(&default, FineTuned, &expected)?.seconds);
    }

    let labels = [format!("all {} rules", lists[0].1.len()), format!("{} remaining rules", lists[1].1.len())];
    println!("Microseconds for a tree of {} nodes and {} solutions\n", traces[0].nodes().len(), expected[0].len());
    println!("| | FineTuned | Ac3 | Generic | RoundRobin | CHR | Generic / FineTuned |\n|---|--:|--:|--:|--:|--:|--:|");
    for ((label, row), chr) in labels.iter().zip(ours).zip(theirs) {
        let cells = row.map(|effort| format!("{:.1}", effort.seconds * 1e6)).join(" | ");
        println!("| {label} | {cells} | {:.0} | {:.1}x |", chr * 1e6, row[2].seconds / row[0].seconds);
    }
    println!("| default propagator | {:.1} | | | | | |", propagator * 1e6);

    println!("\nRules applied in a tree\n\n| | FineTuned | Ac3 | Generic | RoundRobin |\n|---|--:|--:|--:|--:|");
    for (label, row) in labels.iter().zip(ours) {
        println!("| {label} | {} |", row.map(|effort| effort.applications.to_string()).join(" | "));
    }
    let (scheduled, default) = (theirs[0] / ours[1][0].seconds, theirs[0] / propagator);
    println!("\nOver CHR on all rules: {scheduled:.0}x by FineTuned on the remaining rules, {default:.0}x by default.");
    Ok(())
}
