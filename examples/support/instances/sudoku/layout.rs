//! Gathers rows into grids. A row such as `,,,,,,,,` may be nine empty cells or a gap between grids, and only
//! the rows around it tell which.

use super::Grid;
use super::line::NO_MARK;
use crate::instances::text::{ReadError, Result};

/// The most empty rows before the first grid, or between two, that are tried.
const WIDEST_GAP: usize = 9;

pub struct Row {
    pub line: usize,
    /// At least nine.
    pub cells: Vec<u8>,
    /// How its empty cells are written.
    pub mark: Option<char>,
}

impl Row {
    fn error(&self, cause: impl Into<String>) -> ReadError {
        ReadError { line: self.line, cause: cause.into() }
    }

    fn may_be_gap(&self) -> bool {
        !matches!(self.mark, Some('.' | '0' | 'x' | 'X')) && self.cells.iter().all(|&cell| cell == 0)
    }
}

/// The grids of rows that follow one another.
pub fn grids(mut rows: Vec<Row>) -> Result<Vec<Grid>> {
    // Where empty cells are written `.`, the row `---------` is a rule.
    let mut marks: Vec<char> = rows.iter().filter(|row| !row.may_be_gap()).filter_map(|row| row.mark).collect();
    marks.sort_unstable();
    marks.dedup();
    rows.retain(|row| !row.may_be_gap() || marks.is_empty() || row.mark.is_some_and(|mark| marks.contains(&mark)));
    crop(&mut rows)?;

    let Some(gap) = rows.iter().find(|row| row.may_be_gap()) else { return stacked(&rows.iter().collect::<Vec<_>>()) };
    if rows.iter().all(Row::may_be_gap) {
        return Ok(if rows.len() == 9 { vec![[[0; 9]; 9]] } else { Vec::new() });
    }
    if rows.split(Row::may_be_gap).all(|stretch| stretch.len() % 9 == 0) {
        return stacked(&rows.iter().filter(|row| !row.may_be_gap()).collect::<Vec<_>>());
    }
    // Of the regular layouts that fit, the one with fewest grids accounts for most of the empty rows.
    let gaps = (0..=WIDEST_GAP).flat_map(|above| (0..=WIDEST_GAP).map(move |between| (above, between)));
    let layouts = gaps.flat_map(|(above, between)| [false, true].map(|banded| spaced(&rows, above, between, banded)));
    let mut fitting: Vec<Vec<Grid>> = layouts.flatten().collect();
    let fewest = fitting.iter().map(Vec::len).min();
    fitting.retain(|grids| Some(grids.len()) == fewest);
    fitting.dedup();
    // Nine stray gaps can make up a grid, and then the clues of the shifted grids clash.
    let is_shifted = |grids: &[Grid]| {
        grids.iter().flatten().filter(|&&row| row == [0; 9]).count() >= 9 && grids.iter().any(has_clash)
    };
    match fitting.pop() {
        Some(grids) if fitting.is_empty() && !is_shifted(&grids) => Ok(grids),
        None if rows.len() < 9 => stacked(&rows.iter().collect::<Vec<_>>()),
        _ => Err(gap.error(format!(
            "this may be a row of empty cells or a gap, and the {} rows from line {} do not tell which; \
             write empty cells as 0, and give each puzzle nine rows",
            rows.len(),
            rows[0].line
        ))),
    }
}

/// Cuts the rows of a wider sheet down to the nine columns that hold the clues.
fn crop(rows: &mut [Row]) -> Result<()> {
    let wide = || rows.iter().filter(|row| row.cells.len() > 9 && !row.may_be_gap());
    let Some(first) = wide().next() else { return Ok(()) };
    let holds_clues = |row: &Row, left: usize| {
        row.cells.len() >= left + 9 && row.cells[..left].iter().chain(&row.cells[left + 9..]).all(|&cell| cell == 0)
    };
    // A row of nine fields starts in the first column, so the others do too.
    let is_mixed = rows.iter().any(|row| row.cells.len() == 9 && row.mark == Some(NO_MARK) && !row.may_be_gap());
    let furthest = if is_mixed { 0 } else { first.cells.len() - 9 };
    let lefts: Vec<usize> = (0..=furthest).filter(|&left| wide().all(|row| holds_clues(row, left))).collect();
    let [left] = lefts[..] else {
        let count = first.cells.len();
        return Err(first.error(format!("this row has {count} fields, and it is not clear which nine are its cells")));
    };
    for row in rows.iter_mut().filter(|row| row.cells.len() >= left + 9) {
        row.cells.drain(..left);
    }
    Ok(())
}

fn stacked(rows: &[&Row]) -> Result<Vec<Grid>> {
    let grid = |rows: &[&Row]| match rows.len() {
        9 => Ok(std::array::from_fn(|row| std::array::from_fn(|column| rows[row].cells[column]))),
        count => Err(rows[count - 1].error(format!("the puzzle ends before row {}", count + 1))),
    };
    rows.chunks(9).map(grid).collect()
}

/// The grids, if there are so many gaps `above` the first and `between` each two, and one between the bands of
/// a `banded` grid.
fn spaced(rows: &[Row], above: usize, between: usize, banded: bool) -> Option<Vec<Grid>> {
    let (height, end) = (if banded { 11 } else { 9 }, rows.iter().rposition(|row| !row.may_be_gap())? + 1);
    let mut kept = Vec::new();
    for (index, row) in rows.iter().enumerate() {
        if index >= end && kept.len() % 9 == 0 {
            break;
        }
        let place = index.checked_sub(above).map(|index| index % (height + between));
        if place.is_some_and(|place| place < height && !(banded && place % 4 == 3)) {
            kept.push(row);
        } else if !row.may_be_gap() {
            return None;
        }
    }
    stacked(&kept).ok().filter(|grids| !grids.contains(&[[0; 9]; 9]))
}

/// Whether a column or a box holds a clue twice.
fn has_clash(grid: &Grid) -> bool {
    let repeats = |cell: &dyn Fn(usize) -> u8| (0..9).any(|a| (0..a).any(|b| cell(a) != 0 && cell(a) == cell(b)));
    (0..9).any(|i| repeats(&|j| grid[j][i]) || repeats(&|j| grid[i / 3 * 3 + j / 3][i % 3 * 3 + j % 3]))
}
