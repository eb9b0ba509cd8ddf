//! Travelling salesman instances in the TSPLIB format (`.tsp` and `.atsp`).

mod metric;
mod sections;

pub(super) use sections::{coordinate, data, matrix, measured};

use super::text::{Line, Lines, Result, Warning, is_blank, is_number, quoted, unquoted};

/// The model holds every distance.
const MOST_CITIES: usize = 2_000;

/// Cities and the distances between them. Cities count from 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Cities {
    /// The distance from each city to each other one, and 0 to itself.
    pub distances: Vec<Vec<u32>>,
    /// Where each is on a map, unless the file has only distances.
    pub points: Vec<[f64; 2]>,
}

impl Cities {
    /// As [`read`](Self::read), without the warnings.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text, &mut Vec::new())
    }

    /// Reads a matrix in any of TSPLIB's nine layouts, or coordinates with any of its metrics. An unknown key
    /// is skipped with a warning. An unknown section is refused, since it may constrain the tour.
    pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let mut lines = Lines::new(text);
        let (mut count, mut kind, mut layout, mut distances) = (None, None, None, None);
        while let Some(line) = lines.next() {
            let (written, mut value) = keyword(line);
            let key = written.to_ascii_uppercase();
            let missing = |key| line.error(format_args!("{key} must come before this section"));
            let is_explicit = kind.is_some_and(|kind: Line<'_>| kind.starts_with("EXPLICIT"));
            let mut found = None;
            match key.as_str() {
                "NAME" | "COMMENT" | "DISPLAY_DATA_TYPE" | "NODE_COORD_TYPE" => {}
                "TYPE" if ["TSP", "ATSP", "STSP"].iter().any(|known| value.starts_with(known)) => {}
                "TYPE" => return Err(line.error(format_args!("TYPE must be TSP or ATSP, not {}", quoted(value.rest)))),
                "DIMENSION" if count.is_some() => return Err(line.error("DIMENSION is given twice")),
                "DIMENSION" => {
                    count = Some(value.number("DIMENSION", 1..=MOST_CITIES)?);
                    value.end("DIMENSION")?;
                }
                // Any other value would pose another problem.
                "VEHICLES" | "SALESMEN" | "SCALE" => drop(value.number(&key, 1..=1)?),
                "EDGE_WEIGHT_TYPE" => kind = Some(value),
                "EDGE_WEIGHT_FORMAT" => layout = Some(value),
                "EDGE_WEIGHT_SECTION" => {
                    let layout = layout.ok_or_else(|| missing("EDGE_WEIGHT_FORMAT"))?;
                    let count = count.ok_or_else(|| missing("DIMENSION"))?;
                    found = Some(Self {
                        distances: matrix(&mut lines, value, count, layout, warnings)?,
                        points: Vec::new(),
                    });
                }
                "NODE_COORD_SECTION" if !is_explicit => {
                    let kind = kind.ok_or_else(|| missing("EDGE_WEIGHT_TYPE"))?;
                    found = Some(measured(&mut lines, count.ok_or_else(|| missing("DIMENSION"))?, kind)?);
                }
                "NODE_COORD_SECTION" | "DISPLAY_DATA_SECTION" | "DEPOT_SECTION" | "TOUR_SECTION" => {
                    while lines.next_if(|line| line.words().next().is_some_and(is_number)).is_some() {}
                }
                "EOF" => {
                    let more = lines.clone().find(|line| !line.is_rule());
                    warnings.extend(more.map(|line| line.error("skipped everything after EOF")));
                    break;
                }
                _ if key.ends_with("_SECTION") || key == "FIXED_EDGES" => {
                    return Err(line.error(format_args!("the section {} is not supported", quoted(written))));
                }
                // Some programs end every section with -1.
                _ if line.is_rule() || line.is("-1") => {}
                _ if !line.is_numbers() => warnings.push(line.error(format_args!("skipped {}", quoted(line.rest)))),
                _ if distances.is_some() => return Err(line.error("there is more data than DIMENSION calls for")),
                _ => return Err(line.error("expected EDGE_WEIGHT_SECTION or NODE_COORD_SECTION before the data")),
            }
            if found
                .as_ref()
                .zip(distances.as_ref())
                .is_some_and(|(new, old): (&Self, &Self)| new.distances != old.distances)
            {
                warnings.push(line.error("these distances replace different ones from an earlier section"));
            }
            distances = found.or(distances);
        }
        distances.ok_or_else(|| lines.missing("an EDGE_WEIGHT_SECTION or NODE_COORD_SECTION"))
    }
}

/// The two sides of `KEY : value`, `KEY = value` or `KEY value`.
pub(super) fn keyword(mut line: Line<'_>) -> (&str, Line<'_>) {
    let divides = |c| is_blank(c) || matches!(c, ':' | '=' | ',' | ';');
    let (key, value) = line.rest.split_once(divides).unwrap_or((line.rest, ""));
    line.rest = unquoted(value.trim_start_matches(divides));
    (key, line)
}
