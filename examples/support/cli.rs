//! The examples' command line: `NAME [INPUT] [SECONDS]`.

use std::error::Error;
use std::fmt::Display;
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{self, ExitCode};
use std::time::Duration;
use std::{env, fs};

use csp_runtime::{Outcome, Stats};

use crate::instances::{ReadError, Warning, decode};

/// The result of an example. An error is printed, and gives a failing exit status.
pub type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

const DEFAULT_TIME_LIMIT: Duration = Duration::from_secs(60);
const LARGEST_FILE: u64 = 256 << 20;

/// What an example was asked to do.
#[derive(Clone, Debug, PartialEq)]
pub struct Arguments {
    /// A path, or a size for an example that reads no file.
    input: Option<PathBuf>,
    /// Which instance of the file to take.
    pub choice: Option<String>,
    /// Where to write a picture of the best solution.
    pub svg: Option<PathBuf>,
    /// When to stop searching.
    pub time_limit: Duration,
}

impl Arguments {
    /// Reads `[INPUT] [SECONDS]`. `--time-limit SECONDS`, `--instance NAME` and `--svg FILE` may stand anywhere.
    pub fn parse(words: impl IntoIterator<Item = PathBuf>) -> Result<Self> {
        Self::parse_with(words, DEFAULT_TIME_LIMIT)
    }

    /// The same, with this time limit unless the words give one.
    pub fn parse_with(words: impl IntoIterator<Item = PathBuf>, default_limit: Duration) -> Result<Self> {
        let (mut words, mut input, mut limit, mut choice) = (words.into_iter(), None, None, None);
        let mut svg = None;
        while let Some(word) = words.next() {
            let text = word.to_string_lossy().into_owned();
            if text == "--time-limit" {
                limit =
                    Some(seconds(&words.next().ok_or("--time-limit needs a number of seconds")?.to_string_lossy())?);
            } else if let Some(value) = text.strip_prefix("--time-limit=") {
                limit = Some(seconds(value)?);
            } else if text == "--instance" {
                choice = Some(words.next().ok_or("--instance needs a name or a number")?.to_string_lossy().into());
            } else if let Some(value) = text.strip_prefix("--instance=") {
                choice = Some(value.into());
            } else if text == "--svg" {
                svg = Some(
                    words
                        .next()
                        .filter(|word| !word.to_string_lossy().starts_with("--"))
                        .ok_or("--svg needs a file")?,
                );
            } else if let Some(value) = text.strip_prefix("--svg=") {
                svg = Some(value.into());
            } else if text.starts_with("--") {
                return Err(format!("unknown option `{text}`; try --help").into());
            } else if input.is_none() {
                input = Some(word);
            } else if limit.is_none() {
                limit = Some(seconds(&text)?);
            } else {
                return Err(format!("unexpected argument `{text}`; try --help").into());
            }
        }
        Ok(Self { input, choice, svg, time_limit: limit.unwrap_or(default_limit) })
    }

    /// The instance in the file that was named, or else the bundled one. Warnings go to standard error.
    pub fn instance<T>(
        &self,
        bundled: &str,
        read: impl FnOnce(&str, &mut Vec<Warning>) -> std::result::Result<T, ReadError>,
    ) -> Result<T> {
        let mut warnings = Vec::new();
        let Some(path) = &self.input else { return Ok(read(bundled, &mut warnings)?) };
        let instance = load(path, |text| read(text, &mut warnings))?;
        for warning in warnings {
            eprintln!("warning: {}: {warning}", path.display());
        }
        Ok(instance)
    }

    /// Fails if a picture is wanted and cannot be written, which is better known before the search than after.
    fn check_picture(&self) -> Result {
        let Some(path) = &self.svg else { return Ok(()) };
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        let is_input = self
            .input
            .as_ref()
            .and_then(|input| input.canonicalize().ok())
            .is_some_and(|input| path.canonicalize().is_ok_and(|path| path == input));
        let fault = match path.file_name() {
            _ if is_input => "it is the instance",
            Some(_) if !folder.is_dir() => "there is no such folder",
            Some(_) if !path.is_dir() => return Ok(()),
            _ => "it is not the name of a file",
        };
        Err(format!("cannot write the picture to `{}`: {fault}", path.display()).into())
    }

    /// Fails if a map is wanted of an instance without `points`.
    pub fn need_points(&self, points: &[[f64; 2]]) -> Result {
        if self.svg.is_some() && points.is_empty() {
            Err("--svg needs an instance with coordinates".into())
        } else {
            Ok(())
        }
    }

    /// Writes `picture`, if one is wanted.
    pub fn draw(&self, picture: impl FnOnce() -> String) -> Result {
        let Some(path) = &self.svg else { return Ok(()) };
        Ok(fs::write(path, picture())
            .map_err(|error| format!("cannot write the picture to `{}`: {error}", path.display()))?)
    }

    /// The size that was given, or else `default`.
    pub fn size(&self, default: usize, largest: usize) -> Result<usize> {
        let Some(text) = self.input.as_ref().map(|input| input.to_string_lossy()) else { return Ok(default) };
        let size = text.parse().ok().filter(|size| (1..=largest).contains(size));
        Ok(size.ok_or(format!("the size must be a whole number from 1 to {largest}, not `{text}`"))?)
    }
}

fn seconds(text: &str) -> Result<Duration> {
    let number = text.strip_suffix('s').unwrap_or(text).parse().ok();
    let limit = number.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    Ok(limit.ok_or(format!("the time limit must be a number of seconds, not `{text}`"))?)
}

/// Runs an example. `usage` starts with its name and arguments.
pub fn run(usage: &str, example: fn(&Arguments) -> Result) -> ExitCode {
    let words: Vec<PathBuf> = env::args_os().skip(1).map(PathBuf::from).collect();
    if words.iter().any(|word| ["--help", "-h"].map(Path::new).contains(&word.as_path())) {
        let seconds = DEFAULT_TIME_LIMIT.as_secs();
        say(format!("usage: {usage}\nSECONDS, or --time-limit SECONDS, limits the search. The default is {seconds}."));
        return ExitCode::SUCCESS;
    }
    let checked = |arguments: Arguments| match arguments.choice {
        Some(_) if !usage.contains("--instance") => Err("unknown option `--instance`; try --help".into()),
        _ if arguments.svg.is_some() && !usage.contains("--svg") => Err("unknown option `--svg`; try --help".into()),
        _ => arguments.check_picture().and_then(|()| example(&arguments)),
    };
    exit_code(Arguments::parse(words).and_then(checked))
}

/// Prints the error, if there is one, and gives the status to exit with.
pub fn exit_code(result: Result) -> ExitCode {
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

/// Reads an instance from a file, or from standard input if the path is `-`. An error names the file.
pub fn load<T>(path: impl AsRef<Path>, parse: impl FnOnce(&str) -> std::result::Result<T, ReadError>) -> Result<T> {
    let path = path.as_ref();
    let read = || -> Result<T> {
        let file: Box<dyn Read> =
            if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(fs::File::open(path)?) };
        let mut bytes = Vec::new();
        if file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
            return Err(format!("the file is larger than {} MB", LARGEST_FILE >> 20).into());
        }
        Ok(parse(&decode(&bytes)?)?)
    };
    read().map_err(|error| format!("{}: {error}", path.display()).into())
}

/// Prints a line. Unlike `println!`, it ends the program quietly once a reader such as `head` has gone.
pub fn say(line: impl Display) {
    match writeln!(io::stdout(), "{line}") {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => process::exit(0),
        Err(error) => {
            eprintln!("error: cannot write the output: {error}");
            process::exit(1)
        }
    }
}

/// The solution of a search, or an error that says why there is none.
pub fn solution<S>(outcome: Outcome<S>) -> Result<S> {
    match outcome {
        Outcome::Optimal(solution) | Outcome::Feasible(solution) => Ok(solution),
        Outcome::Infeasible => Err("there is no solution".into()),
        Outcome::Unknown => Err("no solution was found within the time limit".into()),
    }
}

/// Prints the best objective, whether it is proved optimal, and on standard error what that took.
pub fn conclude(name: &str, objective: i64, stats: Stats) {
    say(match (stats.complete, stats.bound) {
        (true, _) => format!("{name} {objective}: optimal, checked"),
        (false, Some(bound)) => {
            format!("{name} {objective}: checked; stopped at the time limit with a bound of {bound}")
        }
        (false, None) => format!("{name} {objective}: checked; stopped at the time limit"),
    });
    eprintln!("{stats}");
}
