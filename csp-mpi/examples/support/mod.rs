//! The examples' command line: that of the examples for one process, and the options of a job.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use csp::cli::{self, Arguments, say};
use csp_mpi::{Cluster, Error, Job};

const HELP: &str = "SECONDS, or --time-limit SECONDS, limits the search. By default there is no limit.
--checkpoint FILE resumes from FILE if it exists, and keeps the progress there.
--interval SECONDS is the time between two checkpoints.
--parts N is how many parts the search is first cut into.";

pub struct Options {
    pub common: Arguments,
    checkpoint: Option<PathBuf>,
    interval: Option<Duration>,
    parts: Option<usize>,
}

impl Options {
    fn parse(mut words: Vec<PathBuf>, usage: &str) -> cli::Result<Self> {
        let checkpoint = take(&mut words, "--checkpoint", "a file", |word| Some(word.to_owned()))?;
        let interval = take(&mut words, "--interval", "a number of seconds", |word| {
            Duration::try_from_secs_f64(word.to_str()?.parse().ok()?).ok()
        })?;
        let parts = take(&mut words, "--parts", "a whole number", |word| word.to_str()?.parse().ok())?;
        let common = Arguments::parse_with(words, Duration::MAX)?;
        if common.choice.is_some() && !usage.contains("--instance") {
            return Err("unknown option `--instance`; try --help".into());
        } else if common.svg.is_some() {
            return Err("unknown option `--svg`; try --help".into());
        }
        Ok(Self { common, checkpoint, interval, parts })
    }

    pub fn apply<'a, S, F>(&self, mut job: Job<'a, S, F>) -> Job<'a, S, F> {
        job = self.checkpoint.iter().fold(job, Job::checkpoint);
        job = self.interval.into_iter().fold(job, Job::checkpoint_interval);
        self.parts.into_iter().fold(job, Job::parts)
    }
}

/// Removes an option and its value from `words`.
fn take<T>(
    words: &mut Vec<PathBuf>,
    name: &str,
    kind: &str,
    parse: impl Fn(&std::path::Path) -> Option<T>,
) -> cli::Result<Option<T>> {
    let Some(at) = words.iter().position(|word| word.as_os_str() == name) else { return Ok(None) };
    let value = words.get(at + 1).and_then(|word| parse(word)).ok_or(format!("{name} needs {kind}"))?;
    words.drain(at..at + 2);
    Ok(Some(value))
}

/// Runs an example on this rank.
pub fn run(usage: &str, example: fn(&mut Cluster, &Options) -> cli::Result) -> ExitCode {
    let words: Vec<PathBuf> = std::env::args_os().skip(1).map(PathBuf::from).collect();
    if words.iter().any(|word| word.as_os_str() == "--help" || word.as_os_str() == "-h") {
        say(format!("usage: {usage} [--checkpoint FILE] [--interval SECONDS] [--parts N]\n{HELP}"));
        return ExitCode::SUCCESS;
    }
    let (options, mut cluster) = match Options::parse(words, usage).and_then(|it| Ok((it, Cluster::join()?))) {
        Ok(ready) => ready,
        Err(error) => return cli::exit_code(Err(error)),
    };
    match example(&mut cluster, &options) {
        // Every rank has this error, and one tells it.
        Err(error) if error.is::<Error>() && cluster.rank() > 0 => ExitCode::FAILURE,
        result => cli::exit_code(result),
    }
}
