//! Flexible job shops in Brandimarte's format.

use super::Operation;
use super::text::{Line, Lines, Result, Warning, is_number, quoted};

const MOST_JOBS: usize = 100_000;
const MOST_MACHINES: usize = 10_000;

/// Jobs whose steps may each choose a machine.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FlexibleShop {
    /// How many machines there are.
    pub machines: usize,
    /// Every step, job after job.
    pub steps: Vec<Step>,
}

/// One step of a job.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    /// Its job, counting from 0.
    pub job: usize,
    /// The ways to do it, of which there is at least one.
    pub ways: Vec<Operation>,
}

impl FlexibleShop {
    /// As [`read`](Self::read), without the warnings.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text, &mut Vec::new())
    }

    /// Reads `JOBS MACHINES`, perhaps with the mean number of ways. Each job then starts a line with its number of
    /// steps, and each step has its number of ways and that many `machine duration` pairs. Machines count from 1, or
    /// from 0 if there is a machine 0.
    pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let mut lines = Lines::new(text);
        while lines.next_if(|line| !line.is_numbers()).is_some() {}
        let mut header = lines.expect("the numbers of jobs and machines")?;
        let jobs = header.number("the number of jobs", 1..=MOST_JOBS)?;
        let machines = header.number("the number of machines", 1..=MOST_MACHINES)?;
        if header.words().next().is_some_and(|mean| is_number(&mean.replace(',', "."))) {
            header.word("")?;
        }
        header.end("the numbers of jobs and machines")?;
        let (mut steps, mut extremes) = (Vec::new(), [None; 2]);
        for job in 0..jobs {
            let mut line = lines.expect(format_args!("job {} of {jobs}", job + 1))?;
            for step in 1..=line.number(format_args!("the number of steps of job {}", job + 1), 1..=MOST_JOBS)? {
                // A step may start a line of its own.
                if line.is_empty() {
                    line = lines.expect(format_args!("step {step} of job {}", job + 1))?;
                }
                let ways = ways(&mut line, &format!("step {step} of job {}", job + 1), machines)?;
                for (extreme, machine) in extremes.iter_mut().zip([0, machines]) {
                    *extreme = extreme.or(ways.iter().any(|way| way.machine == machine).then_some(line));
                }
                steps.push(Step { job, ways });
            }
            line.end(format_args!("the last step of job {}", job + 1))?;
        }
        match lines.find(|line| !line.is_rule()) {
            Some(line) if line.is_numbers() => return Err(line.error(format_args!("there are more than {jobs} jobs"))),
            note => warnings.extend(note.map(|line| line.error(format_args!("skipped {}", quoted(line.rest))))),
        }
        match extremes {
            [Some(zero), Some(_)] => {
                return Err(zero.error(format_args!(
                    "there is a machine 0 and a machine {machines}, but only {machines} machines"
                )));
            }
            [None, _] => steps.iter_mut().flat_map(|step| &mut step.ways).for_each(|way| way.machine -= 1),
            [Some(_), None] => {}
        }
        Ok(Self { machines, steps })
    }

    /// The time that running one step after another takes, each in its slowest way.
    pub fn horizon(&self) -> u64 {
        self.steps.iter().filter_map(|step| step.ways.iter().map(|way| u64::from(way.duration)).max()).sum()
    }

    /// The step, the way and the duration of all that `machine` can do.
    pub fn on(&self, machine: usize) -> Vec<(usize, usize, u32)> {
        let all =
            self.steps.iter().enumerate().flat_map(|(at, step)| step.ways.iter().enumerate().map(move |way| (at, way)));
        all.filter(|(_, way)| way.1.machine == machine).map(|(step, (at, way))| (step, at, way.duration)).collect()
    }
}

fn ways(line: &mut Line<'_>, step: &str, machines: usize) -> Result<Vec<Operation>> {
    let count = line.number(format_args!("the number of ways of {step}"), 1..=MOST_MACHINES)?;
    let way = |_| {
        let machine = line.number(format_args!("a machine of {step}"), 0..=machines)?;
        Ok(Operation { machine, duration: line.amount(format_args!("a duration of {step}"))? })
    };
    (0..count).map(way).collect()
}
