//! PSPLIB's single-mode format (`.sm`).

use super::{MOST_RESOURCES, MOST_TASKS, Project, capacities, refuse_cycles};
use crate::instances::text::{Line, Lines, Result};

/// Whether only a file of this format would have the line.
pub fn is_telltale(line: Line<'_>) -> bool {
    ["PRECEDENCE RELATIONS", "REQUESTS/DURATIONS", "- renewable"].iter().any(|name| is_heading(&line, name))
}

/// Reads the numbers of jobs and resources, and the precedence, request and availability sections.
pub fn parse(text: &str) -> Result<Project> {
    let mut lines = Lines::new(text);
    let (tasks, resources) = sizes(&mut lines)?;

    let (mut precedences, mut rows) = (Vec::new(), Vec::new());
    for job in 1..=tasks {
        let mut line = job_row(&mut lines, job, "precedences", "the number of modes")?;
        for nth in 1..=line.number("the number of successors", 0..=tasks)? {
            precedences.push((job - 1, line.number(format_args!("successor {nth} of job {job}"), 1..=tasks)? - 1));
        }
        line.end(format_args!("the successors of job {job}"))?;
        rows.push(line);
    }
    refuse_cycles(&rows, &precedences)?;

    heading(&mut lines, "REQUESTS/DURATIONS")?;
    let (mut durations, mut demands) = (Vec::new(), vec![Vec::new(); resources]);
    for job in 1..=tasks {
        let mut line = job_row(&mut lines, job, "requests", "the mode")?;
        durations.push(line.amount(format_args!("the duration of job {job}"))?);
        for (resource, demands) in (1..).zip(&mut demands) {
            demands.push(line.amount(format_args!("the demand of job {job} for resource {resource}"))?);
        }
        line.end(format_args!("the {resources} demands of job {job}"))?;
    }

    heading(&mut lines, "RESOURCEAVAILABILITIES")?;
    let capacities = capacities(row(&mut lines, "the capacities")?, resources)?;
    lines.filter(|line| !line.is_rule()).try_for_each(|line| line.end("the capacities"))?;
    Ok(Project { durations, precedences, demands, capacities })
}

fn is_heading(line: &Line<'_>, name: &str) -> bool {
    line.key_value().0.replace(char::is_whitespace, "").eq_ignore_ascii_case(&name.replace(' ', ""))
}

/// Reads up to the precedence section, and gives the numbers of tasks and resources.
fn sizes(lines: &mut Lines<'_>) -> Result<(usize, usize)> {
    let (mut tasks, mut resources) = (None, None);
    loop {
        let line = lines.expect("the section PRECEDENCE RELATIONS")?;
        let (key, mut value) = line.key_value();
        let key = key.trim_start_matches('-').trim_start().to_ascii_lowercase();
        if key.starts_with("jobs") {
            tasks = Some(value.number("the number of jobs", 1..=MOST_TASKS)?);
        } else if key == "renewable" {
            resources = Some(value.number("the number of renewable resources", 1..=MOST_RESOURCES)?);
        } else if key == "nonrenewable" || key.starts_with("doubly") {
            value.number("the number of resources that are not renewable", 0..=0)?;
        } else if is_heading(&line, "PRECEDENCE RELATIONS") {
            let missing = |what| line.error(format_args!("the line `{what} : N` must come before this section"));
            return Ok((tasks.ok_or_else(|| missing("jobs"))?, resources.ok_or_else(|| missing("- renewable"))?));
        }
    }
}

fn heading(lines: &mut Lines<'_>, name: &str) -> Result<()> {
    let found = lines.find(|line| !line.is_rule());
    let line = found.ok_or_else(|| lines.missing(format_args!("the section {name}")))?;
    if is_heading(&line, name) { Ok(()) } else { Err(line.error(format_args!("expected the section {name}"))) }
}

/// The next line of a section, past its column titles.
fn row<'a>(lines: &mut Lines<'a>, what: &str) -> Result<Line<'a>> {
    loop {
        let line = lines.expect(what)?;
        if line.starts_with("*") {
            return Err(line.error(format_args!("the section ends before {what}")));
        }
        if !(line.is_rule() || line.starts_with("jobnr") || line.starts_with("R")) {
            return Ok(line);
        }
    }
}

/// The row of `job`, after its number and its one mode.
fn job_row<'a>(lines: &mut Lines<'a>, job: usize, section: &str, mode: &str) -> Result<Line<'a>> {
    let mut line = row(lines, &format!("the {section} of job {job}"))?;
    line.number("the next job's number", job..=job)?;
    line.number(format_args!("{mode} of job {job}"), 1..=1)?;
    Ok(line)
}
