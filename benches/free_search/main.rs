//! Seconds to prove the optimum, with the examples' models and default options, beside CP-SAT, Huub
//! and Pumpkin: `cargo bench --bench free_search [-- OPTION.. INSTANCE..]`.
//! `CSP_INSTANCES` names the folder of instances, which is laid out as `book/src/examples.md` says.
//!
//! | Argument | Effect |
//! |---|---|
//! | `ft10`, `j301_1`, `gr17`, `anna`, .. | These instances, not the 19 standard ones |
//! | `jobshop`, `rcpsp`, `colouring`, `tsp` | Every instance of the family; peers run only the first two |
//! | `--peers=cpsat,huub` | These peers, not all three; `--peers=none` for none |
//! | `--limit=20` | Whole seconds for each run |
//!
//! CP-SAT needs `pip install ortools`. The other two are built from `benches/peers/rust`, into
//! `PEERS_TARGET_DIR` if that is set. All run on one thread, one after the other, and time
//! everything but reading the file. A proved optimum that is not the published one is an error.

mod ours;
mod peers;

use std::process::ExitCode;

use csp::cli::{self, Result};
use csp::standard::{self, FAMILIES, Folder, Instance};
use peers::Peer;

const STANDARD: [&str; 19] = [
    "ft06", "ft10", "la16", "la17", "la18", "la19", "la20", "abz5", "orb01", "j301_1", "j305_1", "j309_1", "j309_2",
    "j3013_1", "j3013_2", "j3025_1", "j3029_1", "j3029_8", "j3045_1",
];
/// Shorter times count as this in a mean, so that it is not decided by instances that are trivial for all.
const FLOOR: f64 = 0.01;

/// How one solver did on one instance.
struct Run {
    proved: bool,
    best: Option<i64>,
    seconds: f64,
}

/// The instances of every family that the folder has.
fn instances() -> Result<Vec<Instance>> {
    let (folder, mut instances) = (Folder::from_environment()?.ok_or(standard::UNSET)?, Vec::new());
    for (family, _) in FAMILIES.iter().filter(|family| folder.path(family.0).is_ok()) {
        instances.extend(folder.instances(family)?);
    }
    Ok(instances)
}

/// The table's cell for a run.
fn cell(solver: &str, instance: &Instance, run: &Run) -> Result<String> {
    let Instance { name, optimum, .. } = instance;
    match run.best {
        Some(best) if run.proved && best == *optimum => Ok(format!("{:.3}", run.seconds)),
        Some(best) if !run.proved && best >= *optimum => Ok(format!("- ({best})")),
        None if !run.proved => Ok("-".into()),
        best => Err(format!("{solver} gives {best:?} for {name}, whose optimum is {optimum}").into()),
    }
}

fn summarise(columns: &[Vec<Run>], limit: u64) {
    let row = |title: &str, cell: &dyn Fn(&[Run]) -> String| {
        let cells: Vec<_> =
            columns.iter().map(|runs| if runs.is_empty() { String::new() } else { cell(runs) }).collect();
        println!("| {title} | | {} |", cells.join(" | "));
    };
    row("Proved", &|runs| format!("{} of {}", runs.iter().filter(|run| run.proved).count(), runs.len()));
    row("Geometric mean", &|runs| {
        let seconds = runs.iter().map(|run| if run.proved { run.seconds.max(FLOOR) } else { limit as f64 });
        format!("{:.3}", (seconds.map(f64::ln).sum::<f64>() / runs.len() as f64).exp())
    });
    println!("\nA dash is no proof in {limit} s, with the best value found. The mean counts it as {limit} s,");
    println!("and any time below {FLOOR} s as {FLOOR} s.");
}

fn main() -> ExitCode {
    cli::exit_code(race())
}

fn race() -> Result {
    let (all, mut chosen, mut peers, mut limit) = (instances()?, Vec::new(), Peer::ALL.to_vec(), 20);
    for argument in std::env::args().skip(1).filter(|argument| argument != "--bench") {
        if let Some(names) = argument.strip_prefix("--peers=") {
            peers = names.split(',').filter(|&name| name != "none").map(Peer::named).collect::<Result<_>>()?;
        } else if let Some(seconds) = argument.strip_prefix("--limit=") {
            limit = seconds.parse().map_err(|_| format!("the limit must be whole seconds, not `{seconds}`"))?;
        } else {
            let before = chosen.len();
            chosen.extend(all.iter().filter(|instance| instance.name == argument || instance.family == argument));
            if chosen.len() == before {
                return Err(format!("`{argument}` is no option, and no instance or family in CSP_INSTANCES").into());
            }
        }
    }
    if chosen.is_empty() {
        for name in STANDARD {
            let found = all.iter().find(|instance| instance.name == name);
            chosen
                .push(found.ok_or(format!("no optima.csv in CSP_INSTANCES lists `{name}`; see book/src/examples.md"))?);
        }
    }
    peers.iter().try_for_each(|peer| peer.prepare())?;

    let titles: String = peers.iter().map(|peer| format!(" {} |", peer.title())).collect();
    println!("| Instance | Optimum | csp |{titles}\n|---|--:|--:|{}", "--:|".repeat(peers.len()));
    let mut columns: Vec<Vec<Run>> = (0..=peers.len()).map(|_| Vec::new()).collect();
    for instance in chosen {
        let run = ours::run(instance, limit)?;
        let mut cells = vec![cell("csp", instance, &run)?];
        columns[0].push(run);
        for (peer, column) in peers.iter().zip(&mut columns[1..]) {
            let run = peer.run(instance, limit)?;
            cells.push(run.as_ref().map_or(Ok(String::new()), |run| cell(peer.title(), instance, run))?);
            column.extend(run);
        }
        println!("| {} | {} | {} |", instance.name, instance.optimum, cells.join(" | "));
    }
    summarise(&columns, limit);
    Ok(())
}
