//! The numbers of one job shop.

use super::{JobShop, Operation};
use crate::instances::text::{Line, Lines, Result, Warning};

const MOST_JOBS: usize = 100_000;
const MOST_MACHINES: usize = 10_000;

/// A job's steps, with machines as the file numbers them, and the line that names those.
type Job<'a> = (Vec<Operation>, Line<'a>);

/// Reads the instance that `header` starts.
pub fn instance(mut header: Line<'_>, lines: &mut Lines<'_>, warnings: &mut Vec<Warning>) -> Result<JobShop> {
    let count = header.number("the number of jobs", 1..=MOST_JOBS)?;
    let machines = header.number("the number of machines", 1..=MOST_MACHINES)?;
    let next = lines.peek();
    if let Some(line) = next.filter(|line| line.is("processing times")) {
        return Err(line.error("this is one of Taillard's flow shops or open shops, not a job shop"));
    }
    // Taillard's headers go on with seeds and bounds.
    let mut jobs = if next.is_some_and(|line| line.is("times")) {
        titled_tables(lines, count, machines)?
    } else if let Some(jobs) = bare_tables(lines, count, machines) {
        jobs
    } else if is_flexible(lines, count, machines) {
        return Err(header.error("this is a flexible job shop, in which steps choose their machines"));
    } else {
        header.end("the numbers of jobs and machines")?;
        pairs(lines, count, machines, warnings)?
    };
    if let Some(line) = lines.next_if(Line::is_numbers) {
        line.end(format_args!("the {count} jobs"))?;
    }

    let user = |machine| jobs.iter().find(|job| job.0.iter().any(|step| step.machine == machine)).map(|job| job.1);
    match (user(0), user(machines)) {
        (Some(_), Some(line)) => {
            let last = machines - 1;
            return Err(
                line.error(format_args!("there is a machine 0, so they run from 0 to {last}, not `{machines}`"))
            );
        }
        (None, Some(_)) => {
            warnings.push(header.error("the file counts machines from 1, and the output counts them from 0"));
            jobs.iter_mut().flat_map(|job| &mut job.0).for_each(|step| step.machine -= 1);
        }
        (_, None) => {}
    }
    Ok(JobShop { machines, jobs: jobs.into_iter().map(|job| job.0).collect() })
}

/// OR-Library's format: a line of `machine duration` pairs for each job.
fn pairs<'a>(
    lines: &mut Lines<'a>,
    count: usize,
    machines: usize,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Job<'a>>> {
    // The titles of columns.
    lines.next_if(|line| !line.words().any(|word| word.starts_with(|c: char| c.is_ascii_digit())));
    let mut jobs: Vec<Job<'a>> = Vec::new();
    for job in 1..=count {
        let (mut line, mut steps) = (lines.expect(format_args!("job {job} of {count}"))?, Vec::new());
        if line.is_rule() {
            return Err(line.error(format_args!("the instance ends before job {job} of {count}")));
        }
        // Some files end or pad a job with `-1 -1`.
        while steps.is_empty() || !line.words().all(|word| word == "-1") {
            let step = steps.len() + 1;
            let machine = line.number(format_args!("the machine of step {step} of job {job}"), 0..=machines)?;
            let duration = line.amount(format_args!("the duration of step {step} of job {job}"))?;
            steps.push(Operation { machine, duration });
        }
        jobs.push((steps, line));
    }
    if let Some(((steps, line), others)) = jobs.split_last()
        && steps.len() < machines
        && line.is_empty()
        && others.iter().all(|job| job.0.len() == machines)
    {
        let doubt = format!("only the last job has fewer than {machines} steps, so the file may be cut short");
        if lines.is_cut() {
            return Err(line.error(format_args!("{doubt}; if it is whole, end it with a line break")));
        }
        warnings.push(line.error(doubt));
    }
    Ok(jobs)
}

/// Taillard's format: the tables `Times` and `Machines`.
fn titled_tables<'a>(lines: &mut Lines<'a>, count: usize, machines: usize) -> Result<Vec<Job<'a>>> {
    let mut titled = |title, what, most| {
        let line = lines.expect(format_args!("the line `{title}`"))?;
        if !line.is(title) {
            return Err(line.error(format_args!("expected the line `{title}` after {count} rows")));
        }
        table(lines, count, machines, what, most)
    };
    let times = titled("Times", "duration", u32::MAX as usize)?;
    Ok(join(times, titled("Machines", "machine", machines)?))
}

/// Taillard's tables without their titles, which show by each job's visiting every machine once.
fn bare_tables<'a>(lines: &mut Lines<'a>, count: usize, machines: usize) -> Option<Vec<Job<'a>>> {
    let mut ahead = lines.clone();
    let times = table(&mut ahead, count, machines, "duration", u32::MAX as usize).ok()?;
    let routes = table(&mut ahead, count, machines, "machine", machines).ok()?;
    let visits_all = |(route, _): &Row<'_>| {
        let mut sorted = route.clone();
        sorted.sort_unstable();
        sorted.windows(2).all(|pair| pair[0] + 1 == pair[1])
    };
    routes.iter().all(visits_all).then(|| {
        *lines = ahead;
        join(times, routes)
    })
}

type Row<'a> = (Vec<usize>, Line<'a>);

fn table<'a>(lines: &mut Lines<'a>, count: usize, steps: usize, what: &str, most: usize) -> Result<Vec<Row<'a>>> {
    let row = |job| {
        let mut line = lines.expect(format_args!("the {what}s of job {job} of {count}"))?;
        let numbers =
            (1..=steps).map(|step| line.number(format_args!("the {what} of step {step} of job {job}"), 0..=most));
        let numbers = numbers.collect::<Result<_>>()?;
        line.end(format_args!("the {steps} steps of job {job}"))?;
        Ok((numbers, line))
    };
    (1..=count).map(row).collect()
}

fn join<'a>(times: Vec<Row<'a>>, routes: Vec<Row<'a>>) -> Vec<Job<'a>> {
    let step = |(machine, duration): (usize, usize)| Operation { machine, duration: duration as u32 };
    let job =
        |((route, line), (times, _)): (Row<'a>, Row<'a>)| (route.into_iter().zip(times).map(step).collect(), line);
    routes.into_iter().zip(times).map(job).collect()
}

/// Whether each job is a number of steps, each with a number of `machine duration` pairs to choose from. Such a
/// file could pass for one with jobs of different lengths.
fn is_flexible(lines: &Lines<'_>, count: usize, machines: usize) -> bool {
    let fits = |mut line: Line<'_>| -> Result<()> {
        for _ in 0..line.number("", 1..=usize::MAX)? {
            for _ in 0..line.number("", 1..=machines)? {
                line.number("", 0..=machines)?;
                line.amount("")?;
            }
        }
        line.end("")
    };
    let rows = || lines.clone().take(count);
    rows().all(|line| fits(line).is_ok()) && rows().any(|line| line.words().count() != 2 * machines)
}
