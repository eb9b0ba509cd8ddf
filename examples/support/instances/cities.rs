//! Travelling salesman instances in the TSPLIB format (`.tsp` and `.atsp`).

use super::text::{Line, Lines, Result, quoted};

/// The model holds every distance.
const MOST_CITIES: usize = 2_000;

/// Cities and the distances between them. Cities count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Cities {
    /// The distance from each city to each other one, and 0 to itself.
    pub distances: Vec<Vec<u32>>,
}

impl Cities {
    /// Reads a matrix in any of TSPLIB's nine layouts, or coordinates with one of the metrics
    /// `EUC_2D`, `CEIL_2D`, `MAN_2D`, `MAX_2D`, `ATT` and `GEO`.
    pub fn parse(text: &str) -> Result<Self> {
        let mut lines = Lines::new(text);
        let (mut count, mut kind, mut layout, mut distances) = (None, None, None, None);
        let mut in_unused_section = false;
        while let Some(line) = lines.next() {
            let (key, mut value) = line.key_value();
            let key = key.to_ascii_uppercase();
            let missing = |key| line.error(format_args!("{key} must come before this section"));
            match key.as_str() {
                "NAME" | "COMMENT" | "DISPLAY_DATA_TYPE" | "NODE_COORD_TYPE" => {}
                "TYPE" if value.starts_with("TSP") || value.starts_with("ATSP") => {}
                "TYPE" => return Err(line.error(format_args!("TYPE must be TSP or ATSP, not {}", quoted(value.rest)))),
                "DIMENSION" if count.is_some() => return Err(line.error("DIMENSION is given twice")),
                "DIMENSION" => {
                    count = Some(value.number("DIMENSION", 1..=MOST_CITIES)?);
                    value.end("DIMENSION")?;
                }
                "EDGE_WEIGHT_TYPE" => kind = Some(value),
                "EDGE_WEIGHT_FORMAT" => layout = Some(value),
                "EDGE_WEIGHT_SECTION" => {
                    let layout = layout.ok_or_else(|| missing("EDGE_WEIGHT_FORMAT"))?;
                    distances = Some(matrix(&mut lines, count.ok_or_else(|| missing("DIMENSION"))?, layout)?);
                    in_unused_section = false;
                }
                "NODE_COORD_SECTION" if !kind.is_some_and(|kind| kind.starts_with("EXPLICIT")) => {
                    let metric = metric(kind.ok_or_else(|| missing("EDGE_WEIGHT_TYPE"))?)?;
                    distances = Some(measured(&mut lines, count.ok_or_else(|| missing("DIMENSION"))?, metric)?);
                    in_unused_section = false;
                }
                "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" => in_unused_section = true,
                "EOF" => break,
                _ if !key.starts_with(|c: char| c.is_ascii_digit()) => {
                    return Err(line.error(format_args!("the keyword {} is not supported", quoted(line.key_value().0))));
                }
                _ if in_unused_section => {}
                _ if distances.is_some() => return Err(line.error("there is more data than DIMENSION calls for")),
                _ => return Err(line.error("expected EDGE_WEIGHT_SECTION or NODE_COORD_SECTION before the data")),
            }
        }
        Ok(Self { distances: distances.ok_or_else(|| lines.missing("an EDGE_WEIGHT_SECTION or NODE_COORD_SECTION"))? })
    }
}

/// The next line of a section, in which `what` is still to come.
fn data<'a>(lines: &mut Lines<'a>, what: std::fmt::Arguments<'_>) -> Result<Line<'a>> {
    let line = lines.expect(what)?;
    if line.starts_with("EOF") || line.rest.contains("_SECTION") {
        return Err(line.error(format_args!("the section ends before {what}")));
    }
    Ok(line)
}

fn matrix(lines: &mut Lines<'_>, count: usize, layout: Line<'_>) -> Result<Vec<Vec<u32>>> {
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
    let (mut distances, mut line) = (vec![vec![0; count]; count], Line { rest: "", ..layout });
    for (from, to) in (0..count).flat_map(|from| (0..count).map(move |to| (from, to))) {
        if !listed(&from, &to) {
            continue;
        }
        if line.is_empty() {
            line = data(lines, format_args!("the distance from city {} to {}", from + 1, to + 1))?;
        }
        let distance = line.amount(format_args!("the distance from city {} to {}", from + 1, to + 1))?;
        if from != to {
            distances[from][to] = distance;
            if name != "FULL_MATRIX" {
                distances[to][from] = distance;
            }
        }
    }
    line.end("the last distance")?;
    Ok(distances)
}

type Point = [f64; 2];

/// TSPLIB's distance functions, with its rounding.
fn metric(kind: Line<'_>) -> Result<fn(Point, Point) -> f64> {
    fn square([x, y]: Point, [u, v]: Point) -> f64 {
        (x - u).powi(2) + (y - v).powi(2)
    }
    Ok(match kind.rest.to_ascii_uppercase().as_str() {
        "EUC_2D" => |a, b| square(a, b).sqrt().round(),
        "CEIL_2D" => |a, b| square(a, b).sqrt().ceil(),
        "ATT" => |a, b| (square(a, b) / 10.0).sqrt().ceil(),
        "MAN_2D" => |[x, y], [u, v]| ((x - u).abs() + (y - v).abs()).round(),
        "MAX_2D" => |[x, y], [u, v]| (x - u).abs().max((y - v).abs()).round(),
        "GEO" => geographical,
        _ => return Err(kind.error(format_args!("EDGE_WEIGHT_TYPE {} is not supported", quoted(kind.rest)))),
    })
}

/// Kilometres between a latitude and longitude and another, each written as `degrees.minutes`.
fn geographical(a: Point, b: Point) -> f64 {
    #[expect(clippy::approx_constant, reason = "the published optima depend on TSPLIB's value")]
    const PI: f64 = 3.141592;
    const EARTH_RADIUS: f64 = 6378.388;
    let radians = |angle: f64| PI * (angle.trunc() + 5.0 * angle.fract() / 3.0) / 180.0;
    let ([north_a, east_a], [north_b, east_b]) = (a.map(radians), b.map(radians));
    let across = (east_a - east_b).cos();
    let cosine = 0.5 * ((1.0 + across) * (north_a - north_b).cos() - (1.0 - across) * (north_a + north_b).cos());
    (EARTH_RADIUS * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}

fn measured(lines: &mut Lines<'_>, count: usize, metric: fn(Point, Point) -> f64) -> Result<Vec<Vec<u32>>> {
    let mut points: Vec<Option<Point>> = vec![None; count];
    for nth in 1..=count {
        let mut line = data(lines, format_args!("city {nth} of {count}"))?;
        let city = line.number("the city's number", 1..=count)?;
        let point = [coordinate(&mut line, "x")?, coordinate(&mut line, "y")?];
        line.end("the two coordinates")?;
        if points[city - 1].replace(point).is_some() {
            return Err(line.error(format_args!("city {city} is listed twice")));
        }
    }
    let points: Vec<Point> = points.into_iter().flatten().collect();
    let distance = |from: usize, to: usize| if from == to { 0 } else { metric(points[from], points[to]) as u32 };
    Ok((0..count).map(|from| (0..count).map(|to| distance(from, to)).collect()).collect())
}

fn coordinate(line: &mut Line<'_>, axis: &str) -> Result<f64> {
    // Within this, every distance fits a `u32`.
    const FARTHEST: f64 = 1e9;
    let word = line.word(format_args!("the {axis} coordinate"))?;
    word.parse().ok().filter(|value: &f64| value.abs() <= FARTHEST).ok_or_else(|| {
        line.error(format_args!("the {axis} coordinate must be a number within ±{FARTHEST}, not {}", quoted(word)))
    })
}
