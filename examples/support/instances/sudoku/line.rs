//! What one line of a sudoku file holds.

use crate::instances::text::{is_blank, quoted, unquoted};

/// The mark of a row whose empty cells are empty fields.
pub const NO_MARK: char = ' ';
/// A word longer than three rows is meant for a whole puzzle.
const LONGEST_PART: usize = 27;

pub enum Content {
    /// Nothing, or a line of a drawn grid.
    Rule,
    /// Text, which can only stand between puzzles.
    Title,
    /// Nine cells, or more from a wider sheet, and how the first empty one is written.
    Row(Vec<u8>, Option<char>),
    /// 81 cells.
    Puzzle(Vec<u8>),
    /// Another number of cells.
    Miscounted(usize),
}

/// An error is its cause.
pub fn content(text: &str) -> Result<Content, String> {
    let text = text.replace("\"\"", "\" \"");
    if let Some(content) = fields(&text)? {
        return Ok(content);
    }
    let text = text.replace("\" \"", ".");
    let words: Vec<&str> = text.split(is_divider).filter(|word| !word.is_empty()).collect();
    if let Some(content) = puzzle_among(&words)? {
        return Ok(content);
    }
    if is_title(&words) {
        return Ok(Content::Title);
    }
    let mut marks: Vec<char> = words.concat().chars().collect();
    if let Some(c) = marks.iter().find(|&&c| cell(c).is_none()) {
        return Err(not_a_cell(&c.to_string()));
    }
    // A dash is an empty cell only where the line needs it as one.
    let others = marks.iter().filter(|&&c| !is_dash(c)).count();
    let is_drawn = !marks.iter().any(char::is_ascii_digit)
        && (others != 9 || marks.len() > 2 * others)
        && (marks.iter().any(|&c| is_dash(c)) || marks.iter().all(|c| matches!(c, '*' | '_')));
    if is_drawn && !(marks.len() == 9 && marks.iter().all(|&c| c == marks[0])) {
        return Ok(Content::Rule);
    }
    if matches!(others, 9 | 81) {
        marks.retain(|&c| !is_dash(c));
    }
    Ok(counted(&marks))
}

fn is_dash(c: char) -> bool {
    matches!(c, '-' | '–' | '—')
}

fn cell(c: char) -> Option<u8> {
    match c {
        '0'..='9' => Some(c as u8 - b'0'),
        '.' | '_' | '*' | 'x' | 'X' | '·' | NO_MARK => Some(0),
        _ => is_dash(c).then_some(0),
    }
}

fn is_divider(c: char) -> bool {
    is_blank(c) || ",;:|!+=\"'[](){}".contains(c) || ('\u{2500}'..='\u{257F}').contains(&c)
}

fn is_cells(word: &str) -> bool {
    word.chars().all(|c| cell(c).is_some())
}

fn digits_and_dots(word: &str) -> usize {
    word.matches(|c: char| c.is_ascii_digit() || c == '.').count()
}

fn not_a_cell(text: &str) -> String {
    format!("a cell is 1 to 9, or 0 or `.` if it is empty, not {}", quoted(text))
}

fn cells(marks: &[char]) -> Vec<u8> {
    marks.iter().filter_map(|&c| cell(c)).collect()
}

fn row(marks: &[char]) -> Content {
    Content::Row(cells(marks), marks.iter().copied().find(|&c| cell(c) == Some(0)))
}

fn counted(marks: &[char]) -> Content {
    match marks.len() {
        9 => row(marks),
        81 => Content::Puzzle(cells(marks)),
        count => Content::Miscounted(count),
    }
}

/// The one cell that a field holds.
fn mark(field: &str) -> Option<char> {
    match field.as_bytes() {
        [] => Some(NO_MARK),
        // Numerical programs save 5 as `5.0` or `5.00e+00`.
        &[digit @ b'0'..=b'9', b'.' | b'e' | b'E', _, ..] if field.parse() == Ok(f64::from(digit - b'0')) => {
            Some(char::from(digit))
        }
        _ => field.parse().ok().filter(|&c| cell(c).is_some()),
    }
}

/// Reads a row of a spreadsheet or a table, which has a field for each cell. `None` if the line is not one.
fn fields(text: &str) -> Result<Option<Content>, String> {
    let Some(delimiter) = [';', ',', '\t', '|'].into_iter().find(|&c| text.matches(c).count() >= 8) else {
        return Ok(None);
    };
    let mut fields: Vec<&str> = text.split(delimiter).map(unquoted).collect();
    if delimiter == '|' && matches!(fields[..], ["", .., ""]) && fields.len() == 11 {
        fields = fields[1..10].to_vec();
    }
    let Some(marks) = fields.iter().map(|field| mark(field)).collect::<Option<Vec<char>>>() else {
        // Two digits in one field must not make up for an empty field, nor `n/a` turn a row into a title.
        let filled = fields.iter().filter(|field| !field.is_empty() && mark(field).is_some()).count();
        let has_puzzle = fields.iter().any(|field| field.len() >= 81);
        let fault = fields.iter().find(|field| mark(field).is_none());
        let is_row = fields.len() == 9 && filled > 1 && !has_puzzle && delimiter != '|';
        return fault.filter(|_| is_row).map_or(Ok(None), |field| Err(not_a_cell(field)));
    };
    let written: Vec<char> = marks.iter().copied().filter(|&c| c != NO_MARK).collect();
    Ok(Some(match (marks.len(), written.len()) {
        (81.., 0) => Content::Rule,
        (9 | 81, _) => counted(&marks),
        (_, 9..) => counted(&written),
        (count @ LONGEST_PART.., _) => Content::Miscounted(count),
        _ => row(&marks),
    }))
}

/// Finds a whole puzzle among other words.
fn puzzle_among(words: &[&str]) -> Result<Option<Content>, String> {
    let length = |word: &str| word.chars().count();
    let is_long = |word: &&str| length(word) > LONGEST_PART && word.contains(|c: char| c.is_ascii_digit());
    // Beside a puzzle, a long word of another kind is a name or a hash.
    let is_meant = |word: &&str| is_cells(word) || length(word) == 81 || digits_and_dots(word) > 2 * LONGEST_PART;
    let mut grids = Vec::new();
    for word in words.iter().copied().filter(is_long).filter(is_meant) {
        if let Some(c) = word.chars().find(|&c| cell(c).is_none()) {
            return Err(not_a_cell(&c.to_string()));
        }
        let mut marks: Vec<char> = word.chars().collect();
        if marks.len() != 81 && marks.iter().filter(|&&c| !is_dash(c)).count() == 81 {
            marks.retain(|&c| !is_dash(c));
        }
        if marks.len() != 81 {
            return Ok(Some(Content::Miscounted(marks.len())));
        }
        grids.push(cells(&marks));
    }
    // A full grid beside a puzzle is its solution.
    grids.sort_by_key(|grid| !grid.contains(&0));
    if grids.get(1).is_some_and(|second| second.contains(&0)) {
        return Err("there are two puzzles on this line; give each its own".into());
    }
    // Or the puzzle comes first, in equal parts.
    let in_parts = || {
        let parts = words.iter().take_while(|word| is_cells(word) && length(word) == length(words[0]));
        let marks: Vec<char> = parts.flat_map(|word| word.chars()).collect();
        (marks.len() == 81 && marks.iter().any(char::is_ascii_digit)).then(|| cells(&marks))
    };
    Ok(grids.into_iter().next().or_else(in_parts).map(Content::Puzzle))
}

/// Whether the words are text, rather than cells with a slip or a remark among them.
fn is_title(words: &[&str]) -> bool {
    let count = |wanted: fn(char) -> bool| words.iter().flat_map(|word| word.chars()).filter(|&c| wanted(c)).count();
    // `o` and `l` get typed for 0 and 1, and a spreadsheet turns a puzzle into `4.3E+80`.
    let letters = count(|c| c.is_alphabetic() && !"xXoOlE".contains(c));
    let single_cells = words.iter().filter(|word| is_cells(word) && word.chars().count() == 1).count();
    let is_row =
        |word: &&str| word.len() >= 9 && is_cells(word) && word.contains('.') && word.contains(char::is_numeric);
    let has_row = single_cells >= 9 || words.iter().any(is_row);
    let has_puzzle = words.iter().map(|word| digits_and_dots(word)).sum::<usize>() > 2 * LONGEST_PART;
    letters > 0 && (letters > 1 || count(|c| cell(c).is_some()) < 6) && !has_row && !has_puzzle
}
