//! Rectangles to cut from a strip, as Hopper and Turton's and most other collections list them.

use super::text::{Line, Lines, Result, Warning, quoted};

const MOST_PIECES: usize = 10_000;
const LONGEST: usize = 1_000_000;

/// A strip of a fixed width, and the pieces to cut from it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Strip {
    /// How wide it is.
    pub width: u32,
    /// The width and the height of each piece. None is wider than the strip.
    pub pieces: Vec<(u32, u32)>,
}

impl Strip {
    /// As [`read`](Self::read), without the warnings.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text, &mut Vec::new())
    }

    /// Reads a line with the number of pieces, one with the width of the strip and perhaps a height, which is ignored,
    /// and then `width height` for each piece. The pieces may be numbered.
    pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        let mut lines = Lines::new(text);
        while lines.next_if(|line| !line.is_numbers()).is_some() {}
        let mut line = lines.expect("the number of pieces")?;
        let count = line.number("the number of pieces", 1..=MOST_PIECES)?;
        line.end("the number of pieces")?;
        line = lines.expect("the width of the strip")?;
        let width = line.number("the width of the strip", 1..=LONGEST)?;
        if line.words().count() == 1 && !line.is("-1") {
            line.amount("the height of the strip")?;
            line.end("the size of the strip")?;
        } else if !line.is("-1") {
            line.end("the width of the strip")?;
        }
        let is_numbered = |line: Line<'_>| line.words().count() == 3;
        let (has_numbers, mut pieces) = (lines.peek().is_some_and(is_numbered), Vec::new());
        for piece in 1..=count {
            let mut line = lines.expect(format_args!("piece {piece} of {count}"))?;
            if has_numbers {
                line.number(
                    format_args!("the number of piece {piece}, before its width and height,"),
                    piece - 1..=piece,
                )?;
            }
            let across = line.number(format_args!("the width of piece {piece}"), 1..=width)?;
            pieces.push((across as u32, line.number(format_args!("the height of piece {piece}"), 1..=LONGEST)? as u32));
            line.end(format_args!("the size of piece {piece}"))?;
        }
        match lines.find(|line| !line.is_rule()) {
            Some(line) if line.is_numbers() => {
                return Err(line.error(format_args!("there are more than {count} pieces")));
            }
            note => warnings.extend(note.map(|line| line.error(format_args!("skipped {}", quoted(line.rest))))),
        }
        Ok(Self { width: width as u32, pieces })
    }
}
