//! VRPLIB's format, which is TSPLIB's with sections for demands, windows, service times and the depot.

use super::{Fleet, MOST_STOPS, NEVER, Stop, cut_distances, tenths, window};
use crate::instances::cities::{self, Cities, keyword};
use crate::instances::text::{Line, Lines, Result, Warning, is_number, quoted};

/// What has been read so far.
#[derive(Default)]
struct Parts<'a> {
    count: Option<usize>,
    vans: usize,
    capacity: Option<u32>,
    kind: Option<Line<'a>>,
    layout: Option<Line<'a>>,
    cities: Option<Cities>,
    demands: Option<Vec<(i64, Line<'a>)>>,
    windows: Option<Vec<(i64, i64)>>,
    service: i64,
    services: Option<Vec<i64>>,
    depot: usize,
    wants_windows: bool,
}

pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Fleet> {
    let (mut lines, mut parts) = (Lines::new(text), Parts::default());
    while let Some(line) = lines.next() {
        if line.is("EOF") {
            warnings.extend(
                lines.clone().find(|line| !line.is_rule()).map(|line| line.error("skipped everything after EOF")),
            );
            break;
        }
        parts.read(line, &mut lines, warnings)?;
    }
    let Cities { distances, mut points } =
        parts.cities.ok_or_else(|| lines.missing("an EDGE_WEIGHT_SECTION or NODE_COORD_SECTION"))?;
    let demands = parts.demands.ok_or_else(|| lines.missing("the DEMAND_SECTION"))?;
    let capacity = parts.capacity.ok_or_else(|| lines.missing("the CAPACITY"))?.into();
    let (depot, has_windows) = (parts.depot, parts.windows.is_some());
    if parts.wants_windows && !has_windows {
        return Err(lines.missing("the TIME_WINDOW_SECTION"));
    }
    let mut stops = Vec::new();
    for (at, &(demand, line)) in demands.iter().enumerate() {
        if demand > if at == depot { 0 } else { capacity } {
            return Err(line.error(if at == depot {
                "the depot has a demand".into()
            } else {
                format!("the demand {demand} is more than the capacity of {capacity}")
            }));
        }
        let (open, close) = parts.windows.as_ref().map_or((0, NEVER), |windows| windows[at]);
        let service =
            parts.services.as_ref().map_or(if at == depot { 0 } else { parts.service }, |services| services[at]);
        stops.push(Stop { demand, open, close, service });
    }
    let scale = if has_windows { 10 } else { 1 };
    let mut distances = match parts.kind {
        Some(kind) if has_windows && kind.is("EUC_2D") && !points.is_empty() => cut_distances(&points),
        _ => distances.iter().map(|row| row.iter().map(|&distance| scale * i64::from(distance)).collect()).collect(),
    };
    // The depot goes first, and the customers keep their order.
    stops[..=depot].rotate_right(1);
    distances[..=depot].rotate_right(1);
    distances.iter_mut().for_each(|row| row[..=depot].rotate_right(1));
    points.get_mut(..=depot).into_iter().for_each(|points| points.rotate_right(1));
    Ok(Fleet { vans: parts.vans, capacity, stops, distances, points, has_windows })
}

impl<'a> Parts<'a> {
    /// Reads the key or the section that starts at `line`.
    fn read(&mut self, line: Line<'a>, lines: &mut Lines<'a>, warnings: &mut Vec<Warning>) -> Result<()> {
        let (written, mut value) = keyword(line);
        let (key, missing) =
            (written.to_ascii_uppercase(), |key| line.error(format_args!("{key} must come before this section")));
        let count = self.count.ok_or_else(|| missing("DIMENSION"));
        match key.as_str() {
            "NAME" | "COMMENT" | "DISPLAY_DATA_TYPE" | "NODE_COORD_TYPE" => return Ok(()),
            "TYPE" if ["CVRP", "ACVRP", "VRP", "VRPTW", "CVRPTW"].iter().any(|known| value.is(known)) => {
                self.wants_windows = value.rest.to_ascii_uppercase().ends_with("TW");
                return Ok(());
            }
            "TYPE" => return Err(line.error(format_args!("TYPE must be CVRP or VRPTW, not {}", quoted(value.rest)))),
            "DIMENSION" if count.is_ok() => return Err(line.error("DIMENSION is given twice")),
            "DIMENSION" => self.count = Some(value.number("DIMENSION", 2..=MOST_STOPS)?),
            "VEHICLES" => self.vans = value.number("VEHICLES", 1..=MOST_STOPS)?,
            "CAPACITY" => self.capacity = Some(value.amount("CAPACITY")?),
            "SERVICE_TIME" => self.service = tenths(&mut value, "SERVICE_TIME")?,
            "EDGE_WEIGHT_TYPE" => self.kind = Some(value),
            "EDGE_WEIGHT_FORMAT" => self.layout = Some(value),
            "EDGE_WEIGHT_SECTION" => {
                let distances = cities::matrix(
                    lines,
                    value,
                    count?,
                    self.layout.ok_or_else(|| missing("EDGE_WEIGHT_FORMAT"))?,
                    warnings,
                )?;
                self.cities = Some(Cities { distances, points: Vec::new() });
            }
            "NODE_COORD_SECTION" if !self.kind.is_some_and(|kind| kind.starts_with("EXPLICIT")) => {
                self.cities =
                    Some(cities::measured(lines, count?, self.kind.ok_or_else(|| missing("EDGE_WEIGHT_TYPE"))?)?);
            }
            "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" => {
                while lines.next_if(|line| line.words().next().is_some_and(is_number)).is_some() {}
            }
            "DEMAND_SECTION" => {
                self.demands = Some(section(lines, count?, "demand", |line, stop| {
                    Ok((line.amount(format_args!("the demand of stop {stop}"))?.into(), *line))
                })?);
            }
            "TIME_WINDOW_SECTION" => self.windows = Some(section(lines, count?, "window", window)?),
            "SERVICE_TIME_SECTION" => {
                self.services = Some(section(lines, count?, "service time", |line, stop| {
                    tenths(line, format_args!("the service time of stop {stop}"))
                })?);
            }
            "DEPOT_SECTION" => {
                let mut row = lines.expect("the depot")?;
                self.depot = row.number("the depot", 1..=count?)? - 1;
                if let Some(second) = Some(row)
                    .filter(|row| !row.is_empty())
                    .or(lines.peek())
                    .filter(|line| line.is_numbers() && !line.is("-1"))
                {
                    return Err(second.error("only one depot is supported"));
                }
            }
            // Each would constrain the routes.
            _ if key.ends_with("_SECTION") || key == "DISTANCE" || key.starts_with("VEHICLES_") => {
                return Err(line.error(format_args!("{} is not supported", quoted(written))));
            }
            _ if line.is_rule() || line.is("-1") => {}
            _ if !line.is_numbers() => warnings.push(line.error(format_args!("skipped {}", quoted(line.rest)))),
            _ => return Err(line.error("these numbers are in no section, or are more than DIMENSION calls for")),
        }
        if matches!(key.as_str(), "DIMENSION" | "VEHICLES" | "CAPACITY" | "SERVICE_TIME") {
            value.end(&key)
        } else {
            Ok(())
        }
    }
}

/// Reads a row for each stop, in any order.
fn section<'a, T>(
    lines: &mut Lines<'a>,
    count: usize,
    what: &str,
    read: impl Fn(&mut Line<'a>, usize) -> Result<T>,
) -> Result<Vec<T>> {
    let mut rows: Vec<Option<T>> = (0..count).map(|_| None).collect();
    for nth in 1..=count {
        let mut line = cities::data(lines, format_args!("{what} {nth} of {count}"))?;
        let stop = line.number("the number of the stop", 1..=count)?;
        if rows[stop - 1].replace(read(&mut line, stop)?).is_some() {
            return Err(line.error(format_args!("stop {stop} is listed twice")));
        }
        line.end(format_args!("the {what} of stop {stop}"))?;
    }
    Ok(rows.into_iter().flatten().collect())
}
