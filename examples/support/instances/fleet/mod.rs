//! Vehicle routing with one depot, in VRPLIB's format or Solomon's.

mod solomon;
mod vrplib;

use super::text::{Line, Lines, Result, Warning, quoted};

/// The model holds every distance.
const MOST_STOPS: usize = 2_000;
/// The end of the window of a stop that has none.
const NEVER: i64 = 1 << 40;

/// A place to visit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stop {
    /// What a van delivers there.
    pub demand: i64,
    /// When its service may start at the earliest.
    pub open: i64,
    /// And at the latest.
    pub close: i64,
    /// How long its service takes.
    pub service: i64,
}

/// Vans, their depot and the customers. The depot is stop 0.
#[derive(Clone, Debug, PartialEq)]
pub struct Fleet {
    /// How many vans there are. If the file does not say, enough.
    pub vans: usize,
    /// What each can carry.
    pub capacity: i64,
    /// The depot and then the customers.
    pub stops: Vec<Stop>,
    /// The distance between each two stops, which is also the time.
    pub distances: Vec<Vec<i64>>,
    /// Where each stop is, unless the file has only distances.
    pub points: Vec<[f64; 2]>,
    /// Whether any stop has a window. Then times and distances are in tenths, and distances are cut and not rounded, as
    /// the published results have them.
    pub has_windows: bool,
}

impl Fleet {
    /// As [`read`](Self::read), without the warnings.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text, &mut Vec::new())
    }

    /// Reads either format, whatever the file is called.
    pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let is_telltale =
            |line: Line<'_>| line.starts_with("DIMENSION") || line.rest.to_ascii_uppercase().contains("_SECTION");
        let mut fleet = if Lines::new(text).any(is_telltale) {
            vrplib::read(text, warnings)
        } else {
            solomon::read(text, warnings)
        }?;
        let customers = (fleet.stops.len() - 1).max(1);
        fleet.vans = match fleet.vans {
            0 if fleet.has_windows => customers,
            // The shortest routes may need a few more than the fewest that carry everything.
            0 => fleet.first_fit() * 5 / 4 + 2,
            given => given,
        }
        .min(customers);
        Ok(fleet)
    }

    /// How many vans it takes if each demand, from the largest, goes into the first that has room.
    fn first_fit(&self) -> usize {
        let (mut demands, mut rooms): (Vec<i64>, Vec<i64>) =
            (self.stops.iter().map(|stop| stop.demand).collect(), Vec::new());
        demands.sort_unstable();
        for demand in demands.into_iter().rev() {
            match rooms.iter_mut().find(|room| **room >= demand) {
                Some(room) => *room -= demand,
                None => rooms.push(self.capacity - demand),
            }
        }
        rooms.len()
    }

    /// The same with a copy of the depot for each van, as the first stops.
    #[must_use]
    pub fn with_depot_copies(&self) -> Self {
        let sites: Vec<usize> = std::iter::repeat_n(0, self.vans).chain(1..self.stops.len()).collect();
        Self {
            stops: sites.iter().map(|&site| self.stops[site]).collect(),
            distances: sites.iter().map(|&from| sites.iter().map(|&to| self.distances[from][to]).collect()).collect(),
            points: sites.iter().filter_map(|&site| self.points.get(site).copied()).collect(),
            ..*self
        }
    }
}

/// Takes a time, which may have one decimal, in tenths.
fn tenths(line: &mut Line<'_>, what: impl std::fmt::Display) -> Result<i64> {
    let word = line.word(&what)?;
    let value = word
        .parse()
        .ok()
        .map(|value: f64| 10.0 * value)
        .filter(|value| (0.0..1e11).contains(value) && (value - value.round()).abs() < 1e-4);
    value.map(|value| value.round() as i64).ok_or_else(|| {
        line.error(format_args!(
            "{what} must be a number from 0 to 10^10 with at most one decimal, not {}",
            quoted(word)
        ))
    })
}

/// Takes the two ends of a window.
fn window(line: &mut Line<'_>, stop: usize) -> Result<(i64, i64)> {
    let open = tenths(line, format_args!("the earliest time of stop {stop}"))?;
    let close = tenths(line, format_args!("the latest time of stop {stop}"))?;
    if close < open { Err(line.error(format_args!("stop {stop} closes before it opens"))) } else { Ok((open, close)) }
}

/// The straight distances between `points`, cut to tenths.
fn cut_distances(points: &[[f64; 2]]) -> Vec<Vec<i64>> {
    let distance = |a: &[f64; 2], b: &[f64; 2]| (10.0 * ((a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2)).sqrt()) as i64;
    points.iter().map(|a| points.iter().map(|b| distance(a, b)).collect()).collect()
}
