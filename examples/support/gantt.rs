//! Gantt charts, as text or as a picture.

use std::fmt::{self, Display};
use std::ops::Range;

/// The most columns that time takes.
const WIDTH: u64 = 100;

/// Rows of bars over a time axis. A long schedule is scaled down to fit.
#[derive(Clone, Debug, Default)]
pub struct Gantt {
    rows: Vec<(String, Vec<Bar>)>,
}

/// A mark, and the time that it fills.
pub type Bar = (char, Range<u64>);

/// A mark for the `n`th of several things: `A` to `Z`, `a` to `z`, and round again.
pub fn letter(n: usize) -> char {
    ('A'..='Z').chain('a'..='z').nth(n % 52).unwrap_or('?')
}

impl Gantt {
    /// Adds a row.
    pub fn row(&mut self, label: impl Display, bars: impl IntoIterator<Item = Bar>) {
        self.rows.push((label.to_string(), bars.into_iter().filter(|bar| !bar.1.is_empty()).collect()));
    }

    /// The chart as a picture.
    pub fn to_svg(&self, title: &str) -> String {
        crate::svg::gantt(title, &self.rows)
    }
}

impl Display for Gantt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = self.rows.iter().flat_map(|row| &row.1).map(|bar| bar.1.end).max().unwrap_or(0);
        let scale = end.div_ceil(WIDTH).max(1);
        let columns = end.div_ceil(scale) as usize;
        let margin = self.rows.iter().map(|row| row.0.chars().count()).max().unwrap_or(0);
        for (label, bars) in &self.rows {
            let mut cells = vec!['.'; columns];
            for (mark, time) in bars {
                cells[(time.start / scale) as usize..time.end.div_ceil(scale) as usize].fill(*mark);
            }
            writeln!(f, "{label:margin$} |{}|", String::from_iter(cells))?;
        }
        let step = (end.to_string().len() + 1).next_multiple_of(10);
        let ticks: String = (0..=columns).step_by(step).map(|at| format!("{:<step$}", at as u64 * scale)).collect();
        write!(f, "{:margin$}  {}", "", ticks.trim_end())
    }
}
