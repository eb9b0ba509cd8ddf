//! Solomon's format: titles, `VANS CAPACITY`, and a row for each stop from the depot on.

use super::{Fleet, MOST_STOPS, Stop, cut_distances, tenths, window};
use crate::instances::cities::coordinate;
use crate::instances::text::{Lines, Result, Warning, quoted};

pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Fleet> {
    let mut lines = Lines::new(text);
    while lines.next_if(|line| !line.is_numbers() || line.words().count() == 1).is_some() {}
    let mut header = lines.expect("the number of vans and their capacity")?;
    let vans = header.number("the number of vans", 1..=MOST_STOPS)?;
    let capacity = header.amount("the capacity")?;
    header.end("the number of vans and their capacity")?;
    while lines.next_if(|line| !line.is_numbers()).is_some() {}
    let (mut stops, mut points, mut first) = (Vec::new(), Vec::new(), None);
    while let Some(mut line) = lines.next_if(|line| line.is_numbers() || line.words().count() == 7) {
        // Most files count from 0, and some from 1.
        let expected = first.map_or(0..=1, |first| first + stops.len()..=first + stops.len());
        let stop = line.number("the number of the stop", expected)?;
        first = first.or(Some(stop));
        points.push([coordinate(&mut line, "x")?, coordinate(&mut line, "y")?]);
        let most = if stops.is_empty() { 0 } else { capacity as usize };
        let demand = line.number(format_args!("the demand of stop {stop}"), 0..=most)? as i64;
        let (open, close) = window(&mut line, stop)?;
        stops.push(Stop {
            demand,
            open,
            close,
            service: tenths(&mut line, format_args!("the service time of stop {stop}"))?,
        });
        line.end(format_args!("the service time of stop {stop}"))?;
        if stops.len() > MOST_STOPS {
            return Err(line.error(format_args!("there are more than {MOST_STOPS} stops")));
        }
    }
    let note = lines.find(|line| !line.is_rule());
    if let Some(line) = note.filter(|_| lines.any(|line| line.is_numbers())) {
        return Err(line.error(format_args!("expected a stop, not {}", quoted(line.rest))));
    } else if stops.len() < 2 {
        return Err(lines.missing(if stops.is_empty() { "the depot" } else { "the first customer" }));
    }
    warnings.extend(note.map(|line| line.error(format_args!("skipped {}", quoted(line.rest)))));
    Ok(Fleet { vans, capacity: capacity.into(), stops, distances: cut_distances(&points), points, has_windows: true })
}
