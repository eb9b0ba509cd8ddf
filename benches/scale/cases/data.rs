//! The sizes of a case, and the data that its statements use.

use std::ops::Range;

use csp_runtime::Automaton;

use super::Stance;

/// A domain that no propagator can afford to walk through.
pub const WIDE: i64 = 1_000_000_000;
/// The nodes of a search that does not go on to a solution.
const FEW_NODES: u64 = 20;

/// What a case is made of.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The usual size.
    pub size: usize,
    /// How many times the job itself grows for ten times the size.
    pub growth: f64,
    /// The most nodes of the search that is timed.
    pub nodes: u64,
    /// The lengths of the two arrays of integers and the one of Booleans, for a size.
    lengths: fn(usize) -> [usize; 3],
    /// How many values an integer has, for a size.
    width: fn(usize) -> i64,
}

impl Shape {
    /// Its search goes on to the first solution.
    pub fn new(size: usize, lengths: fn(usize) -> [usize; 3], width: fn(usize) -> i64) -> Self {
        Self { size, growth: 10.0, nodes: u64::MAX, lengths, width }
    }

    /// Its search takes a few nodes, since each runs a propagator over the whole of it.
    pub fn few_nodes(self) -> Self {
        Self { nodes: FEW_NODES, ..self }
    }

    /// Each run of its propagator sorts the whole of it.
    pub fn sorting(self) -> Self {
        Self { growth: 13.0, ..self }
    }

    /// The job grows with the square of the size.
    pub fn square(self) -> Self {
        Self { growth: 100.0, ..self }
    }
}

pub struct Data {
    pub form: &'static str,
    pub stance: Stance,
    pub size: usize,
    pub lengths: [usize; 3],
    pub width: i64,
    pub optimize: bool,
    /// A number in `1..=9` for each position.
    pub numbers: Vec<i64>,
    /// As many rows as an integer has values, if those are few enough to list.
    pub rows: Vec<[i64; 3]>,
    /// It refuses two ones in a row.
    pub sparse: Automaton,
}

impl Data {
    pub(super) fn new(form: &'static str, stance: Stance, shape: &Shape, size: usize, optimize: bool) -> Self {
        let (lengths, width) = ((shape.lengths)(size), (shape.width)(size));
        let numbers = (0..size as i64).map(|i| 1 + (i * i + i / 3) % 9).collect();
        let rows = (0..if width < WIDE { width } else { 0 }).map(|i| [i, 7 * i % width, 13 * i % width]).collect();
        let sparse = Automaton::new(0, [0, 1], [(0, 0, 0), (0, 1, 1), (1, 0, 0)]);
        Self { form, stance, size, lengths, width, optimize, numbers, rows, sparse }
    }

    /// The positions near `i`.
    pub fn band(&self, i: usize) -> Range<usize> {
        i.saturating_sub(10)..i + 10
    }

    /// A position far from `i`, and after it unless that is the last.
    pub fn later(&self, i: usize) -> usize {
        (i + 1 + i * 7919 % (self.size - i)).min(self.size - 1)
    }
}
