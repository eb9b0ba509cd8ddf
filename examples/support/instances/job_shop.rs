//! Job shops in the OR-Library format.

use super::text::{Lines, Result};

const MOST_JOBS: usize = 100_000;
const MOST_MACHINES: usize = 10_000;

/// One step of a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operation {
    /// The machine that it needs, counting from 0.
    pub machine: usize,
    /// How long it takes.
    pub duration: u32,
}

/// Jobs that each pass through the machines in an order of their own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct JobShop {
    /// How many machines there are, and how many steps each job has.
    pub machines: usize,
    /// Each job's steps, in order.
    pub jobs: Vec<Vec<Operation>>,
}

impl JobShop {
    /// Reads `JOBS MACHINES`, and then a line of `machine duration` pairs for each job.
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::new(text);
        let mut header = lines.expect("the numbers of jobs and machines")?;
        let count = header.number("the number of jobs", 1..=MOST_JOBS)?;
        let machines = header.number("the number of machines", 1..=MOST_MACHINES)?;
        header.end("the numbers of jobs and machines")?;
        let mut jobs = Vec::new();
        for job in 1..=count {
            let mut line = lines.expect(format_args!("job {job} of {count}"))?;
            let mut steps = Vec::new();
            for step in 1..=machines {
                let machine = line.number(format_args!("the machine of step {step} of job {job}"), 0..=machines - 1)?;
                let duration = line.amount(format_args!("the duration of step {step} of job {job}"))?;
                steps.push(Operation { machine, duration });
            }
            line.end(format_args!("the {machines} steps of job {job}"))?;
            jobs.push(steps);
        }
        lines.try_for_each(|line| line.end(format_args!("the {count} jobs")))?;
        Ok(Self { machines, jobs })
    }

    /// The time that running one step after another takes.
    pub fn horizon(&self) -> u64 {
        self.jobs.iter().flatten().map(|operation| u64::from(operation.duration)).sum()
    }

    /// The job and the step of each operation on `machine`.
    pub fn on(&self, machine: usize) -> Vec<(usize, usize)> {
        let all = (0..self.jobs.len()).flat_map(|job| (0..self.machines).map(move |step| (job, step)));
        all.filter(|&(job, step)| self.jobs[job][step].machine == machine).collect()
    }
}
