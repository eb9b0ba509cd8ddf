//! The two sections that give distances.

use std::fmt::Arguments;

use super::Cities;
use super::metric::{Metric, Point};
use crate::instances::text::{Line, Lines, Result, Warning, quoted};

/// The next line of a section, in which `what` is still to come.
pub fn data<'a>(lines: &mut Lines<'a>, what: Arguments<'_>) -> Result<Line<'a>> {
    let line = lines.expect(what)?;
    if line.starts_with("EOF") || line.rest.contains("_SECTION") {
        return Err(line.error(format_args!("the section ends before {what}")));
    }
    Ok(line)
}

/// Reads an `EDGE_WEIGHT_SECTION`, which starts with what is left of `line`.
pub fn matrix<'a>(
    lines: &mut Lines<'a>,
    mut line: Line<'a>,
    count: usize,
    layout: Line<'_>,
    warnings: &mut Vec<Warning>,
) -> Result<Vec<Vec<u32>>> {
    let name = layout.rest.to_ascii_uppercase();
    // A triangle by columns is the other triangle by rows.
    let listed: fn(&usize, &usize) -> bool = match name.as_str() {
        "FULL_MATRIX" => |_, _| true,
        "UPPER_ROW" | "LOWER_COL" => usize::lt,
        "LOWER_ROW" | "UPPER_COL" => usize::gt,
        "UPPER_DIAG_ROW" | "LOWER_DIAG_COL" => usize::le,
        "LOWER_DIAG_ROW" | "UPPER_DIAG_COL" => usize::ge,
        _ => return Err(layout.error(format_args!("EDGE_WEIGHT_FORMAT {} is not supported", quoted(layout.rest)))),
    };
    let (mut distances, mut diagonal) = (vec![vec![0; count]; count], Vec::new());
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        if !listed(&from, &to) {
            continue;
        }
        if line.is_empty() {
            line = data(lines, format_args!("the distance from city {} to {}", from + 1, to + 1))?;
        }
        if from == to {
            // No tour uses it, so files put anything here: 0, -1, 9999, `inf`.
            diagonal.push((line.word("the diagonal")?, line));
            continue;
        }
        distances[from][to] = line.amount(format_args!("the distance from city {} to {}", from + 1, to + 1))?;
        if name != "FULL_MATRIX" {
            distances[to][from] = distances[from][to];
        }
    }
    line.end("the last distance")?;
    // The two triangles are equally long, and only the diagonal tells one from the other.
    if let Some((word, line)) = diagonal.iter().find(|entry| entry.0 != diagonal[0].0 && name != "FULL_MATRIX") {
        let (first, other) = (quoted(diagonal[0].0), quoted(word));
        warnings.push(line.error(format_args!("the diagonal holds both {first} and {other}; is the format {name}?")));
    }
    Ok(distances)
}

/// Reads a `NODE_COORD_SECTION`, and measures it as `kind` says.
pub fn measured(lines: &mut Lines<'_>, count: usize, kind: Line<'_>) -> Result<Cities> {
    let unknown = || kind.error(format_args!("EDGE_WEIGHT_TYPE {} is not supported", quoted(kind.rest)));
    let metric = Metric::named(kind.rest).ok_or_else(unknown)?;
    let mut points: Vec<Option<(Point, Line<'_>)>> = vec![None; count];
    for nth in 1..=count {
        let mut line = data(lines, format_args!("city {nth} of {count}"))?;
        let (city, mut point) = (line.number("the city's number", 1..=count)?, [0.0; 3]);
        for (value, axis) in point.iter_mut().zip(["x", "y", "z"]).take(metric.dimensions) {
            *value = coordinate(&mut line, axis)?;
        }
        line.end(format_args!("the {} coordinates of {}", metric.dimensions, kind.rest))?;
        if points[city - 1].replace((point, line)).is_some() {
            return Err(line.error(format_args!("city {city} is listed twice")));
        }
    }
    let points: Vec<_> = points.into_iter().flatten().collect();
    let distance = |from: usize, to: usize| {
        let distance = if from == to { 0.0 } else { (metric.distance)(points[from].0, points[to].0) };
        u32::try_from(distance as u64)
            .map_err(|_| points[to].1.error(format_args!("the distance from city {} is over {}", from + 1, u32::MAX)))
    };
    let distances = (0..count).map(|from| (0..count).map(|to| distance(from, to)).collect()).collect::<Result<_>>()?;
    // A latitude comes first in a file, and is upward on a map.
    let flat = |&([x, y, _], _): &(Point, _)| if kind.is("GEO") { [y, x] } else { [x, y] };
    Ok(Cities { distances, points: points.iter().map(flat).collect() })
}

/// Takes a coordinate.
pub fn coordinate(line: &mut Line<'_>, axis: &str) -> Result<f64> {
    // Within this, every distance in a plane fits a `u32`.
    const FARTHEST: f64 = 1e9;
    let word = line.word(format_args!("the {axis} coordinate"))?;
    word.parse().ok().filter(|value: &f64| value.abs() <= FARTHEST).ok_or_else(|| {
        line.error(format_args!("the {axis} coordinate must be a number within ±{FARTHEST}, not {}", quoted(word)))
    })
}
