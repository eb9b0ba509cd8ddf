//! How the cost of every constraint and form grows with its size, and how well a time limit holds.
//!
//! `cargo bench --bench scale -- [--cpu] [WORD ..]` measures the cases whose names have one of the
//! words, or all. `--cpu` leaves out the time that other programs take from a busy machine.

mod cases;
mod measure;
#[path = "../same_search/memory.rs"]
mod memory;
mod threads;

use std::error::Error;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use cases::Case;

/// The most that time and memory may grow for ten times the job.
const GROWTH: f64 = 15.0;
/// The most that a time limit may be overrun by, in seconds.
const OVERRUN: f64 = 0.1;
/// Less than these many seconds and megabytes is noise, so growth is reckoned from them.
const LEAST_SECONDS: f64 = 0.004;
const LEAST_MEGABYTES: f64 = 1.0;
/// What a process may take.
const CAP_KILOBYTES: u64 = 4 << 20;
const PATIENCE: Duration = Duration::from_secs(15);

/// Takes one measurement in a process of its own, and gives the words that it prints.
fn spawn(case: &Case, size: usize, what: &str, clock: &str) -> Result<Vec<String>, Box<dyn Error>> {
    let mut child = Command::new("sh")
        .args(["-c", &format!("ulimit -v {CAP_KILOBYTES}; exec \"$@\""), "sh"])
        .arg(std::env::current_exe()?)
        .args(["--measure", &case.name(), &size.to_string(), what, clock])
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()?;
    let began = Instant::now();
    while child.try_wait()?.is_none() {
        if began.elapsed() > PATIENCE * if clock == "cpu" { 3 } else { 1 } {
            child.kill()?;
            child.wait()?;
            return Err("too slow".into());
        }
        std::thread::sleep(Duration::from_millis(2));
    }
    let output = child.wait_with_output()?;
    if !output.status.success() {
        return Err("aborted".into());
    }
    Ok(String::from_utf8(output.stdout)?.split_whitespace().map(str::to_owned).collect())
}

/// Cells of the table, and whether they are within the limits.
type Cells = Result<(String, bool), Box<dyn Error>>;

fn bold_unless(is_fine: bool, text: String) -> String {
    if is_fine { text } else { format!("**{text}**") }
}

/// Time and memory at the larger size in one search, with their growth.
fn growth(case: &Case, search: &str, clock: &str) -> Cells {
    let cost = |size| -> Result<[f64; 2], Box<dyn Error>> {
        let words = spawn(case, size, search, clock)?;
        Ok([words[0].parse()?, words[1].parse()?])
    };
    let (small, large) = (cost(case.shape.size)?, cost(10 * case.shape.size)?);
    let most = GROWTH * case.shape.growth / 10.0;
    let times = [large[0] / small[0].max(LEAST_SECONDS), large[1] / small[1].max(LEAST_MEGABYTES)];
    let [time, memory] = times.map(|times| bold_unless(times <= most, format!("{times:.0}x")));
    Ok((format!("{:.3} | {time} | {:.0} | {memory}", large[0], large[1]), times.iter().all(|&times| times <= most)))
}

/// The worst overrun at the larger size, with its kind of run.
fn overrun(case: &Case, clock: &str) -> Cells {
    let words = spawn(case, 10 * case.shape.size, "limit", clock)?;
    let seconds: f64 = words[0].parse()?;
    Ok((bold_unless(seconds <= OVERRUN, format!("{seconds:.3} {}", words[1])), seconds <= OVERRUN))
}

/// Measures a second time what is past a limit, since one run may have been disturbed.
fn confirmed(columns: usize, measure: impl Fn() -> Cells) -> (String, bool) {
    let cells = measure().and_then(|cells| if cells.1 { Ok(cells) } else { measure() });
    cells.unwrap_or_else(|error| (format!("**{error}**{}", " |".repeat(columns - 1)), false))
}

fn main() -> Result<(), Box<dyn Error>> {
    let (arguments, cases): (Vec<String>, _) = (std::env::args().skip(1).collect(), cases::all());
    if let [flag, name, size, what, clock] = arguments.as_slice()
        && flag == "--measure"
    {
        let case = cases.iter().find(|case| case.name() == *name).ok_or("no such case")?;
        return measure::print(case, size.parse()?, what, clock == "cpu");
    }
    let clock = if arguments.iter().any(|argument| argument == "--cpu") { "cpu" } else { "wall" };
    let words: Vec<&String> = arguments.iter().filter(|argument| !argument.starts_with("--")).collect();
    let is_wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(*word));
    println!("| Case | Size | Job | Plain, s | | MB | | Learning, s | | MB | | Overrun, s |");
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|--:|---|");
    let (mut measured, mut marked) = (0, 0);
    for case in cases.iter().filter(|case| is_wanted(&case.name())) {
        let [plain, learning] = ["plain", "learning"].map(|search| confirmed(4, || growth(case, search, clock)));
        let limit = confirmed(1, || overrun(case, clock));
        let (name, size, job) = (case.name(), 10 * case.shape.size, case.shape.growth);
        println!("| {name} | {size} | {job}x | {} | {} | {} |", plain.0, learning.0, limit.0);
        measured += 1;
        marked += usize::from(!(plain.1 && learning.1 && limit.1));
    }
    println!("\n{marked} of {measured} cases are past a limit, and marked in bold.");
    if is_wanted("threads") {
        threads::print_gain()?;
    }
    Ok(())
}
