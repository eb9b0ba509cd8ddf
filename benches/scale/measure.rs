//! One measurement, in the process that is started for it.

use std::error::Error;
use std::time::{Duration, Instant};

use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver};

use crate::cases::Case;
use crate::memory::peak_kilobytes;

const LIMIT: Duration = Duration::from_millis(100);

/// A kind of run.
#[derive(Clone, Copy, Debug)]
pub enum Run {
    Plain,
    Learning,
    /// `solve`, left to choose its search.
    Solve,
    Threads,
    Count,
    Solutions,
    Propagate,
    Split,
    Conflict,
    Trace,
}

/// A model that has been built. It makes a run within a time and some nodes, and gives when that ended.
pub type Runner = Box<dyn Fn(Run, Duration, u64) -> Instant>;

/// The runner of a model that gives such solvers.
pub fn runner<S: Solution>(solver: impl Fn() -> Solver<S> + 'static) -> Runner {
    /// Takes the time before the result is dropped, which is no part of the run.
    fn ended<T>(_result: T) -> Instant {
        Instant::now()
    }
    Box::new(move |run, time, nodes| {
        let mut solver = solver().time_limit(time).node_limit(nodes);
        match run {
            Run::Plain => ended(solver.learning(false).solve()),
            Run::Learning => ended(solver.learning(true).solve()),
            Run::Solve => ended(solver.solve()),
            Run::Threads => ended(solver.threads(2).solve()),
            Run::Count => ended(solver.count()),
            Run::Solutions => ended(solver.solutions().count()),
            Run::Propagate => ended(solver.scheduler(Scheduler::Ac3).propagate()),
            Run::Split => ended(solver.split(1000)),
            Run::Conflict => ended(solver.conflict()),
            Run::Trace => ended(solver.trace()),
        }
    })
}

/// The seconds that this thread has had the processor, where the system tells.
fn cpu_seconds() -> Option<f64> {
    // The figure is brought up to date when the thread gives way.
    std::thread::yield_now();
    let statistics = std::fs::read_to_string("/proc/thread-self/schedstat").ok()?;
    Some(statistics.split_whitespace().next()?.parse::<f64>().ok()? / 1e9)
}

/// The seconds from the start of `work` to the moment that it gives, less `allowed`.
fn time(allowed: Duration, by_cpu: bool, work: impl FnOnce() -> Instant) -> f64 {
    let (cpu_before, began) = (cpu_seconds().filter(|_| by_cpu), Instant::now());
    let seconds = (work() - began).saturating_sub(allowed).as_secs_f64();
    let share = cpu_before.and_then(|before| Some((cpu_seconds()? - before) / began.elapsed().as_secs_f64()));
    seconds * share.map_or(1.0, |share| share.min(1.0))
}

/// Prints the seconds and megabytes of building and solving, or else the worst overrun and its kind of run.
pub fn print(case: &Case, size: usize, what: &str, by_cpu: bool) -> Result<(), Box<dyn Error>> {
    use Run::*;
    let data = case.data(size, what == "limit");
    if what == "limit" {
        let run = (case.build)(&data)?;
        let runs = [Plain, Learning, Solve, Threads, Count, Solutions, Propagate, Split, Conflict, Trace];
        let overruns = runs.map(|kind| (time(LIMIT, by_cpu, || run(kind, LIMIT, u64::MAX)), kind));
        eprintln!("{overruns:.3?}");
        let (seconds, kind) = overruns.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).ok_or("no run")?;
        println!("{seconds} {}", format!("{kind:?}").to_lowercase());
        return Ok(());
    }
    let (before, kind) = (peak_kilobytes(), if what == "plain" { Plain } else { Learning });
    let solve = || (case.build)(&data).expect("the data is sound")(kind, Duration::MAX, case.shape.nodes);
    let seconds = time(Duration::ZERO, by_cpu, solve);
    println!("{seconds} {}", (peak_kilobytes() - before) as f64 / 1024.0);
    Ok(())
}
