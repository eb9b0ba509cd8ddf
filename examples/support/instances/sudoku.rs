//! Sudoku puzzles.

use super::text::{Line, Lines, Result, quoted};

/// The cells by rows; 0 is an empty one.
pub type Grid = [[u8; 9]; 9];

/// Reads one or more puzzles, each on one line or on nine. An empty cell is `.`, `0`, `_` or `*`.
/// Blanks, commas, the rules of a drawn grid and titles such as `Grid 01` are passed over.
pub fn parse(text: &str) -> Result<Vec<Grid>> {
    let (mut lines, mut puzzles, mut cells) = (Lines::new(text), Vec::new(), Vec::new());
    for line in lines.by_ref() {
        let is_title = cells.is_empty() && ["grid", "puzzle", "sudoku"].iter().any(|word| line.starts_with(word));
        let found = if is_title { Vec::new() } else { cells_of(line)? };
        match (found.len(), cells.len() / 9) {
            (0 | 9, _) | (81, 0) => cells.extend(found),
            (count, 0) => {
                return Err(line.error(format_args!("a puzzle has 81 cells and a row 9, but this has {count}")));
            }
            (count, rows) => return Err(line.error(format_args!("row {} has {count} cells, not 9", rows + 1))),
        }
        if cells.len() == 81 {
            puzzles.push(std::array::from_fn(|row| std::array::from_fn(|column| cells[9 * row + column])));
            cells.clear();
        }
    }
    match cells.len() / 9 {
        0 if puzzles.is_empty() => Err(lines.missing("a puzzle")),
        0 => Ok(puzzles),
        rows => Err(lines.missing(format_args!("row {} of the puzzle", rows + 1))),
    }
}

fn cells_of(line: Line<'_>) -> Result<Vec<u8>> {
    let mut cells = Vec::new();
    // A spreadsheet saves an empty cell as an empty field.
    let fields: Vec<&str> = line.rest.split([',', ';']).collect();
    for field in &fields {
        if fields.len() == 9 && field.trim().is_empty() {
            cells.push(0);
        }
        for c in field.chars() {
            match c {
                '0'..='9' => cells.push(c as u8 - b'0'),
                '.' | '_' | '*' => cells.push(0),
                '|' | '+' | '-' | '=' | '"' | '\u{2500}'..='\u{257F}' => {}
                _ if c.is_whitespace() => {}
                _ => {
                    let found = quoted(&c.to_string());
                    return Err(line.error(format_args!("a cell is 1 to 9, or 0 or `.` if it is empty, not {found}")));
                }
            }
        }
    }
    Ok(cells)
}

/// A grid with rules between its boxes, which [`parse`] reads back.
pub fn draw(grid: &Grid) -> String {
    let cell = |&digit: &u8| if digit == 0 { ".".to_string() } else { digit.to_string() };
    let three = |cells: &[u8]| cells.iter().map(cell).collect::<Vec<_>>().join(" ");
    let row = |row: &[u8; 9]| row.chunks(3).map(three).collect::<Vec<_>>().join(" | ");
    let band = |rows: &[[u8; 9]]| rows.iter().map(row).collect::<Vec<_>>().join("\n");
    grid.chunks(3).map(band).collect::<Vec<_>>().join("\n------+-------+------\n")
}
