//! Schedules, routes and packings that are too large to prove, each in its plain model and with side constraints.
//!
//! `CSP_INSTANCES=FOLDER cargo bench --bench large -- [--seconds 10] [--threads 1] [--seed 0] [--peer NAME] [CASE..]`
//!
//! A case is a group such as `routing`, or one of its instances such as `routing/r101+optional`. A peer is `cpsat` or
//! `pyvrp`, which `benches/peers/large.py` runs in our place.

mod data;
#[path = "../../examples/jobshop/model.rs"]
mod jobshop;
mod models;
#[path = "../../examples/rcpsp/model.rs"]
mod rcpsp;
#[path = "../../examples/routing/model.rs"]
mod routing;
#[path = "../../examples/tsp/model.rs"]
mod tsp;

use std::io::Write;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs};

use csp::cli::{self, Result};
use csp::standard::{Folder, UNSET};
use csp_runtime::{Finding, Improvement, Stats};
use data::{GROUPS, Instance};

struct Options {
    seconds: f64,
    threads: usize,
    seed: u64,
    peer: Option<String>,
}

fn main() -> ExitCode {
    cli::exit_code(run())
}

fn run() -> Result {
    let (mut options, mut wanted) = (Options { seconds: 10.0, threads: 1, seed: 0, peer: None }, Vec::new());
    let mut words = env::args().skip(1).filter(|word| word != "--bench");
    while let Some(word) = words.next() {
        let mut value = || words.next().ok_or(format!("{word} needs a value"));
        match word.as_str() {
            "--seconds" => options.seconds = value()?.parse()?,
            "--threads" => options.threads = value()?.parse()?,
            "--seed" => options.seed = value()?.parse()?,
            "--peer" => options.peer = Some(value()?),
            _ => wanted.push(word),
        }
    }
    let Some(folder) = Folder::from_environment()? else {
        println!("skipped: {UNSET}");
        return Ok(());
    };
    let all = GROUPS.iter().flat_map(|&(group, names)| names.split(' ').map(move |name| (group, name)));
    let listed = all.filter(|case| wanted.is_empty() || wanted.iter().any(|word| word == case.0));
    let known = fs::read_to_string(folder.path("large/best.csv")?)?;
    for (group, name) in listed.chain(wanted.iter().filter_map(|word| word.split_once('/'))) {
        let instance = data::instance(&folder, group, name)?;
        let (value, rest) = match &options.peer {
            Some(peer) => ask(peer, &instance, &options)?,
            None => solve(&instance, &options)?,
        };
        let unit = if matches!(&instance, Instance::Fleet(fleet, _) if fleet.has_windows) { 10.0 } else { 1.0 };
        let best = known.lines().find_map(|line| {
            line.strip_prefix(name.trim_end_matches("+zeros").trim_end_matches("+order"))?
                .strip_prefix(',')?
                .trim()
                .parse::<f64>()
                .ok()
        });
        let gap = value
            .zip(best)
            .map_or(String::new(), |(value, best)| format!("{:+.2}%", 100.0 * (value as f64 / unit / best - 1.0)));
        println!(
            "{:28} {:>9} {gap:>8}  {rest}",
            format!("{group}/{name}"),
            value.map_or("none".into(), |value| value.to_string())
        );
    }
    Ok(())
}

/// The best value, and the rest of its line.
fn solve(instance: &Instance, options: &Options) -> Result<(Option<i64>, String)> {
    let began = Instant::now();
    macro_rules! solve {
        ($model:expr) => {{
            let model = $model?;
            // Building the model counts.
            let built = began.elapsed();
            let limit = Duration::try_from_secs_f64(options.seconds)?.saturating_sub(built);
            let mut solver = model.solver().time_limit(limit).threads(options.threads).seed(options.seed);
            let value = solver.solve().solution().map(|best| best.objective());
            (value, describe(built, solver.stats(), &solver.improvements()))
        }};
    }
    Ok(match instance {
        Instance::JobShop(shop) => solve!(jobshop::Schedule::new(shop)),
        Instance::Flexible(shop, false) => solve!(models::shop(shop, &Default::default())),
        Instance::Flexible(shop, true) => solve!(models::Zeros::new(shop)),
        Instance::Shop(shop, extras) => solve!(models::shop(shop, extras)),
        Instance::Project(project) => solve!(rcpsp::Plan::new(project)),
        Instance::Tour(distances) => solve!(tsp::Tour::new(distances)),
        Instance::Order(distances) => solve!(models::Order::new(distances)),
        Instance::Fleet(fleet, false) => solve!(routing::Routes::new(fleet)),
        Instance::Fleet(fleet, true) => solve!(models::Pairwise::new(fleet)),
        Instance::Deliveries(fleet, extras) => solve!(models::deliveries(fleet, extras)),
        Instance::Bins(sizes, capacity, false) => solve!(models::bins(sizes, *capacity)),
        Instance::Bins(sizes, capacity, true) => solve!(models::Sums::new(sizes, *capacity)),
        Instance::Strip(pieces, width) => solve!(models::strip(pieces, *width)),
    })
}

fn describe(built: Duration, stats: Stats, improvements: &[Improvement]) -> String {
    let mut solutions = improvements.iter().filter(|it| matches!(it.finding, Finding::Solution(_)));
    let when = |it: Option<&Improvement>| {
        it.map_or("never".into(), |it| format!("{:.2} s by {}", (built + it.elapsed).as_secs_f64(), it.strategy))
    };
    let (first, last) = (solutions.clone().next(), solutions.next_back());
    let proof = match stats.bound {
        _ if stats.complete => format!("proved in {:.2} s", (built + stats.elapsed).as_secs_f64()),
        bound => bound.map_or("no bound".into(), |bound| format!("bound {bound}")),
    };
    // Linux tells the most memory that the process has had.
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let peak =
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok());
    format!(
        "{proof}; first {}; best {}{}",
        when(first),
        when(last),
        peak.map_or(String::new(), |peak| format!("; {} MB", peak >> 10))
    )
}

fn ask(peer: &str, instance: &Instance, options: &Options) -> Result<(Option<i64>, String)> {
    let mut command = Command::new("python3");
    command.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/large.py"));
    command.args([peer, &options.seconds.to_string(), &options.threads.to_string()]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    child.stdin.take().ok_or("the peer takes no input")?.write_all(instance.to_json().to_string().as_bytes())?;
    let output = child.wait_with_output()?;
    let text = String::from_utf8(output.stdout)?;
    let (value, rest) =
        text.trim().split_once(' ').filter(|_| output.status.success()).ok_or(format!("{peer} gave no answer"))?;
    Ok((value.parse().ok(), rest.into()))
}
