//! Races Gecode on the same search trees: `cargo bench --bench same_search [-- MODEL..]`.
//!
//! Needs `g++` and Gecode (Debian's `libgecode-dev`). Each run is a process of its own, the two
//! programs take turns, and the best time of each counts. Results must agree.
//! `sudoku` runs only if `CSP_INSTANCES` names a folder, which is laid out as `book/src/examples.md` says.

mod memory;
mod models;
mod ours;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

use csp::cli;
use csp::standard::{self, Folder};

const ROUNDS: usize = 5;
/// The one input that is a file, in the folder of standard instances.
const PUZZLES: &str = "sudoku/top95.txt";

/// Each table's title, and its models with their inputs.
const TABLES: [(&str, &[(&str, &str)]); 4] = [
    (
        "The ten standard models",
        &[
            ("queens-pairs", "13"),
            ("queens", "13"),
            ("sudoku", PUZZLES),
            ("magic-square", "4"),
            ("langford", "11"),
            ("costas", "11"),
            ("golomb", "10"),
            ("magic-sequence", "200"),
            ("latin", "6"),
            ("kleene", "14"),
        ],
    ),
    (
        "Absolute values, element, long sums and wide domains",
        &[
            ("all-interval", "12"),
            ("quasigroup", "10"),
            ("assignment", "19"),
            ("tour", "14"),
            ("market-split", "26"),
            ("change", "300"),
        ],
    ),
    (
        "Booleans, products, disjunctions and tables",
        &[
            ("block-design", "9"),
            ("quadratic-assignment", "9"),
            ("partition", "12"),
            ("schur", "13"),
            ("packing", "10"),
            ("tables", "14"),
        ],
    ),
    (
        "A word's edge, and a small model in a loop",
        &[("queens-part", "64"), ("queens-part", "65"), ("send-more", "50000")],
    ),
];

/// One run's line of `key=value` words.
#[derive(Clone, Copy)]
struct Run {
    result: f64,
    failures: f64,
    seconds: f64,
    kilobytes: f64,
}

fn measure(program: &Path, arguments: &[&str]) -> Result<Run, Box<dyn Error>> {
    let output = Command::new(program).args(arguments).output()?;
    let line = String::from_utf8_lossy(&output.stdout);
    let field = |key: &str| {
        let value = line.split_whitespace().find_map(|word| word.strip_prefix(key)?.strip_prefix('=')?.parse().ok());
        value.ok_or_else(|| {
            format!("{} {arguments:?} failed: {}", program.display(), String::from_utf8_lossy(&output.stderr))
        })
    };
    Ok(Run {
        result: field("result")?,
        failures: field("failures")?,
        seconds: field("seconds")?,
        kilobytes: field("kilobytes")?,
    })
}

fn build_gecode() -> Result<PathBuf, Box<dyn Error>> {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("gecode");
    let libraries = ["minimodel", "search", "int", "kernel", "support"].map(|name| format!("-lgecode{name}"));
    let mut compiler = Command::new("g++");
    compiler.args(["-std=c++17", "-O3", "-DNDEBUG", "benches/peers/gecode.cpp", "-o"]).arg(&program).args(libraries);
    if compiler.status()?.success() {
        Ok(program)
    } else {
        Err("cannot build the Gecode program; is libgecode-dev installed?".into())
    }
}

/// Prints one row, and gives how many times faster we are.
fn race(gecode: &Path, model: &str, input: &str) -> Result<f64, Box<dyn Error>> {
    let (mut ours, mut theirs) = (Vec::new(), Vec::new());
    for _ in 0..ROUNDS {
        ours.push(measure(&std::env::current_exe()?, &["--run", model, input])?);
        theirs.push(measure(gecode, &[model, input])?);
    }
    let best = |runs: Vec<Run>| runs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds)).ok_or("no run");
    let (ours, theirs) = (best(ours)?, best(theirs)?);
    if ours.result != theirs.result {
        return Err(format!("{model}: our result is {}, and Gecode's is {}", ours.result, theirs.result).into());
    }
    let (size, ratio) = (Path::new(input).file_stem().unwrap_or_default().display(), theirs.seconds / ours.seconds);
    println!(
        "| {model} {size} | {} | {} | {} | {:.4} | {:.4} | {ratio:.1}x | {:.1} | {:.1} |",
        ours.result,
        ours.failures,
        theirs.failures,
        ours.seconds,
        theirs.seconds,
        ours.kilobytes / 1024.0,
        theirs.kilobytes / 1024.0,
    );
    Ok(ratio)
}

/// The path of the sudoku puzzles, or `None` after a notice that there are none.
fn puzzles() -> Result<Option<String>, Box<dyn Error>> {
    let Some(folder) = Folder::from_environment()? else {
        println!("sudoku is left out, of the mean too: {}\n", standard::UNSET);
        return Ok(None);
    };
    Ok(Some(folder.path(PUZZLES)?.display().to_string()))
}

fn main() -> ExitCode {
    cli::exit_code(tables())
}

fn tables() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [flag, model, input] = arguments.as_slice()
        && flag == "--run"
    {
        return ours::run(model, input);
    }
    let is_chosen = |model: &str| arguments.is_empty() || arguments.iter().any(|name| name == model);
    let puzzles = if is_chosen("sudoku") { puzzles()? } else { None };
    let gecode = build_gecode()?;
    for (title, models) in TABLES {
        let chosen: Vec<(&str, &str)> = models
            .iter()
            .filter(|entry| is_chosen(entry.0))
            .filter_map(|&(model, input)| Some((model, if input == PUZZLES { puzzles.as_deref()? } else { input })))
            .collect();
        if chosen.is_empty() {
            continue;
        }
        println!("{title}\n");
        println!("| Model | Result | Failures | Gecode's | Seconds | Gecode's | Faster by | MB | Gecode's |");
        println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        let ratios = chosen.iter().map(|(model, input)| race(&gecode, model, input)).collect::<Result<Vec<_>, _>>()?;
        println!(
            "\nGeometric mean: {:.1}x\n",
            (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
        );
    }
    Ok(())
}
