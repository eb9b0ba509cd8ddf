//! Text as people save it, cut into numbered lines and words.

use std::error::Error;
use std::fmt::{self, Display};
use std::ops::RangeInclusive;

/// What is wrong with a file, and where.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ReadError {
    /// The line, counting from 1.
    pub line: usize,
    /// The cause.
    pub cause: String,
}

impl Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.cause)
    }
}

impl Error for ReadError {}

pub(super) type Result<T> = std::result::Result<T, ReadError>;

/// The text of a file in UTF-8 or UTF-16. No format has more than ASCII outside its comments, so bytes
/// of any other code page are harmless there, and are refused elsewhere.
pub fn decode(bytes: &[u8]) -> Result<String> {
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xFF, 0xFE, ..] | [1..=0xFF, 0, ..] => wide(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0xFF, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    match text.find('\0') {
        Some(at) => Err(ReadError {
            line: 1 + text[..at].matches('\n').count(),
            cause: "this is not text in UTF-8 or UTF-16; unpack the file or save it as plain text".into(),
        }),
        None => Ok(text),
    }
}

/// `text` in backticks, cut short, and with nothing that a terminal would act on.
pub(super) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(40).flat_map(char::escape_debug).collect();
    format!("`{shown}{}`", if text.chars().nth(40).is_some() { "..." } else { "" })
}

fn is_blank(c: char) -> bool {
    // A byte-order mark, and the end-of-file mark of DOS.
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{1A}')
}

/// What is left of a line that is not blank.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub rest: &'a str,
}

impl<'a> Line<'a> {
    pub fn error(&self, cause: impl Display) -> ReadError {
        ReadError { line: self.number, cause: cause.to_string() }
    }

    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    /// Whether it starts with `prefix`, in either case.
    pub fn starts_with(&self, prefix: &str) -> bool {
        self.rest.get(..prefix.len()).is_some_and(|start| start.eq_ignore_ascii_case(prefix))
    }

    /// Takes the next word, which is described as `what`.
    pub fn word(&mut self, what: impl Display) -> Result<&'a str> {
        if self.is_empty() {
            return Err(self.error(format_args!("the line ends before {what}")));
        }
        let (word, rest) = self.rest.split_once(is_blank).unwrap_or((self.rest, ""));
        self.rest = rest.trim_start_matches(is_blank);
        Ok(word)
    }

    /// Takes a whole number in `range`.
    pub fn number(&mut self, what: impl Display, range: RangeInclusive<usize>) -> Result<usize> {
        let word = self.word(&what)?;
        word.parse().ok().filter(|number| range.contains(number)).ok_or_else(|| {
            let expected = match range.into_inner() {
                (least, most) if least == most => least.to_string(),
                (least, most) => format!("a whole number from {least} to {most}"),
            };
            self.error(format_args!("{what} must be {expected}, not {}", quoted(word)))
        })
    }

    /// Takes a duration, a demand or a distance.
    pub fn amount(&mut self, what: impl Display) -> Result<u32> {
        Ok(self.number(what, 0..=u32::MAX as usize)? as u32)
    }

    /// Fails unless nothing comes after `what`.
    pub fn end(&self, what: impl Display) -> Result<()> {
        match self.rest {
            "" => Ok(()),
            rest => Err(self.error(format_args!("unexpected {} after {what}", quoted(rest)))),
        }
    }

    /// The two sides of `key: value`. Without a colon, all of it is the key.
    pub fn key_value(&self) -> (&'a str, Self) {
        let (key, value) = self.rest.split_once(':').unwrap_or((self.rest, ""));
        (key.trim_matches(is_blank), Self { rest: value.trim_matches(is_blank), ..*self })
    }
}

/// The lines of a text that hold more than blanks and comments.
#[derive(Clone, Debug)]
pub(super) struct Lines<'a> {
    rest: &'a str,
    read: usize,
    /// The number of the last line that was given out.
    last: Option<usize>,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, read: 0, last: None }
    }

    /// Takes the next line, which is described as `what`.
    pub fn expect(&mut self, what: impl Display) -> Result<Line<'a>> {
        self.next().ok_or_else(|| self.missing(what))
    }

    /// The error for a file that has ended before `what`.
    pub fn missing(&self, what: impl Display) -> ReadError {
        match self.last {
            Some(line) => ReadError { line, cause: format!("the file ends before {what}") },
            None => ReadError { line: 1, cause: format!("the file is empty; expected {what}") },
        }
    }
}

impl<'a> Iterator for Lines<'a> {
    type Item = Line<'a>;

    fn next(&mut self) -> Option<Line<'a>> {
        while !self.rest.is_empty() {
            let (line, rest) = self.rest.split_at(self.rest.find(['\r', '\n']).unwrap_or(self.rest.len()));
            let ending = ["\r\r\n", "\r\n", "\r", "\n"].into_iter().find_map(|ending| rest.strip_prefix(ending));
            self.rest = ending.unwrap_or(rest);
            self.read += 1;
            let comment = line.find(['#', '%']).into_iter().chain(line.find("//")).min();
            let rest = line[..comment.unwrap_or(line.len())].trim_matches(is_blank);
            if !rest.is_empty() {
                self.last = Some(self.read);
                return Some(Line { number: self.read, rest });
            }
        }
        None
    }
}
