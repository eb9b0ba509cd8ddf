//! Patterson's format (`.rcp`).

use super::{MOST_RESOURCES, MOST_TASKS, Project, capacities, refuse_cycles};
use crate::instances::text::{Line, Lines, Result};

/// Reads `JOBS RESOURCES`, a line of capacities, and then for each job its duration, its demands, its
/// number of successors and the successors, which count from 1 and may run on over further lines.
pub fn parse(text: &str) -> Result<Project> {
    let mut lines = Lines::new(text);
    let expected = "PSPLIB's section PRECEDENCE RELATIONS, or Patterson's numbers of jobs and resources";
    let mut header = lines.find(Line::is_numbers).ok_or_else(|| lines.missing(expected))?;
    let tasks = header.number("the number of jobs", 1..=MOST_TASKS)?;
    let resources = header.number("the number of resources", 0..=MOST_RESOURCES)?;
    header.end("the numbers of jobs and resources")?;
    let capacities = if resources == 0 { Vec::new() } else { capacities(lines.expect("the capacities")?, resources)? };

    let (mut durations, mut demands) = (Vec::new(), vec![Vec::new(); resources]);
    let (mut precedences, mut rows) = (Vec::new(), Vec::new());
    for job in 1..=tasks {
        let mut line = lines.expect(format_args!("job {job} of {tasks}"))?;
        rows.push(line);
        durations.push(line.amount(format_args!("the duration of job {job}"))?);
        for (resource, demands) in (1..).zip(&mut demands) {
            demands.push(line.amount(format_args!("the demand of job {job} for resource {resource}"))?);
        }
        let count = line.number(format_args!("the number of successors of job {job}"), 0..=tasks)?;
        for nth in 1..=count {
            if line.is_empty() {
                line = lines.expect(format_args!("successor {nth} of job {job}"))?;
            }
            precedences.push((job - 1, line.number(format_args!("successor {nth} of job {job}"), 1..=tasks)? - 1));
        }
        line.end(format_args!("the {count} successors of job {job}"))?;
    }
    lines.filter(|line| !line.is_rule()).try_for_each(|line| line.end(format_args!("the {tasks} jobs")))?;
    refuse_cycles(&rows, &precedences)?;
    Ok(Project { durations, precedences, demands, capacities })
}
