//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use crate::flatzinc::Goal;

pub const USAGE: &str = "\
Solves a FlatZinc file with csp.

    fzn-csp --install [DIR]      Let MiniZinc find it, as `minizinc --solver csp`
    fzn-csp [OPTION..] FILE.fzn

    -a      Print all solutions; with an objective, each better one
    -n N    Print up to N solutions of a problem without an objective; 0 is all
    -i      With an objective, print each better solution
    -f      Search freely: take the search annotations only as advice
    -p N    Use N threads
    -r N    Seed the random choices
    -s      Print statistics
    -t MS   Stop after MS milliseconds, reading included; 0 is never
    -v      Log to standard error
";

#[derive(Debug, PartialEq, Eq)]
pub enum Command {
    Solve(Options),
    Install(Option<PathBuf>),
    Help,
    Version,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    pub file: PathBuf,
    pub all: bool,
    pub solutions: Option<u64>,
    pub intermediate: bool,
    pub free: bool,
    pub threads: usize,
    pub seed: u64,
    pub statistics: bool,
    pub time_limit: Option<Duration>,
    pub verbose: bool,
}

impl Options {
    /// How many solutions of a problem without an objective are wanted.
    pub fn wanted(&self) -> u64 {
        match self.solutions {
            Some(0) => u64::MAX,
            Some(count) => count,
            None if self.all => u64::MAX,
            None => 1,
        }
    }

    /// Whether a problem with this goal has its solutions listed.
    pub fn lists(&self, goal: Goal) -> bool {
        goal.objective().is_none() && self.wanted() > 1
    }
}

impl Command {
    pub fn parse(mut arguments: impl Iterator<Item = OsString>) -> Result<Self, String> {
        let (mut options, mut file) = (Options { threads: 1, ..Options::default() }, None);
        while let Some(argument) = arguments.next() {
            match argument.to_str().unwrap_or_default() {
                "-h" | "--help" => return Ok(Self::Help),
                "-V" | "--version" => return Ok(Self::Version),
                "--install" => {
                    let folder = arguments.next();
                    if arguments.next().is_some() || folder.iter().any(|it| it.as_encoded_bytes().starts_with(b"-")) {
                        return Err("--install takes one folder, or nothing".into());
                    }
                    return Ok(Self::Install(folder.map(PathBuf::from)));
                }
                "-a" => options.all = true,
                "-i" => options.intermediate = true,
                "-f" => options.free = true,
                "-s" => options.statistics = true,
                "-v" => options.verbose = true,
                "-n" => options.solutions = Some(number("-n", arguments.next())?),
                "-p" => options.threads = number::<usize>("-p", arguments.next())?.max(1),
                // A seed may be negative, and only its bits matter.
                "-r" => options.seed = number::<i128>("-r", arguments.next())? as u64,
                "-t" => {
                    let limit = number("-t", arguments.next())?;
                    options.time_limit = (limit > 0).then(|| Duration::from_millis(limit));
                }
                flag if flag.starts_with('-') => return Err(format!("{flag} is no option")),
                _ if file.is_some() => return Err("there is more than one file".into()),
                _ => file = Some(argument),
            }
        }
        Ok(Self::Solve(Options { file: file.ok_or("there is no FlatZinc file")?.into(), ..options }))
    }
}

fn number<T: FromStr>(flag: &str, text: Option<OsString>) -> Result<T, String> {
    let text = text.ok_or(format!("{flag} needs a number"))?;
    let text = text.to_string_lossy();
    text.parse().map_err(|_| format!("{flag} needs a whole number in range, not `{text}`"))
}
