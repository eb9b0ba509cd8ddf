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

/// Something doubtful in a file that was read all the same.
pub type Warning = ReadError;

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

pub(super) fn is_blank(c: char) -> bool {
    // A byte-order mark, and the end-of-file mark of DOS.
    c.is_whitespace() || matches!(c, '\u{FEFF}' | '\u{1A}')
}

/// A Markdown fence counts as a comment. A spreadsheet's failed cell does not, or it would hide the rest of its row.
fn without_comment(line: &str) -> &str {
    const FAILED: [&str; 7] = ["#N/A", "#DIV/0!", "#REF!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!"];
    let hash = line.find('#').filter(|&at| !FAILED.iter().any(|cell| line[at..].starts_with(cell)));
    let start = [hash, line.find('%'), line.find("//"), line.find("```")].into_iter().flatten().min();
    &line[..start.unwrap_or(line.len())]
}

/// A field of a spreadsheet, without its padding and quotation marks.
pub(super) fn unquoted(field: &str) -> &str {
    let field = field.trim_matches(is_blank);
    let inside = |mark| field.strip_prefix(mark)?.strip_suffix(mark);
    inside('"').or_else(|| inside('\'')).map_or(field, |inside| inside.trim_matches(is_blank))
}

/// The value of `12`, or of `12.0` or `1.2e1`, as numerical programs write it.
fn whole(word: &str) -> Option<usize> {
    // `1.000` may mean a thousand.
    let is_exact = |value: &f64| value.fract() == 0.0 && (0.0..1e15).contains(value) && !word.ends_with(".000");
    word.parse().ok().or_else(|| word.parse().ok().filter(is_exact).map(|value| value as usize))
}

pub(super) fn is_number(word: &str) -> bool {
    word.parse().is_ok_and(f64::is_finite)
}

/// What is left of a line that is not blank.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub rest: &'a str,
    /// What stands between the words, if a spreadsheet saved them.
    delimiter: Option<char>,
}

impl<'a> Line<'a> {
    fn new(number: usize, text: &'a str) -> Self {
        let mut rest = text.trim_start_matches(is_blank);
        // A spreadsheet pads short rows with empty fields.
        loop {
            rest = rest.trim_end_matches(|c| is_blank(c) || matches!(c, ',' | ';'));
            let Some(shorter) = rest.strip_suffix("\"\"") else { break };
            rest = shorter;
        }
        if rest.matches('"').count() == 2 {
            rest = unquoted(rest);
        }
        // In `0 1,500` the comma belongs to a number.
        let divides = |&mark: &char| rest.contains(mark) && !rest.split(mark).any(|f| unquoted(f).contains(is_blank));
        Self { number, rest, delimiter: [';', ','].into_iter().find(divides) }
    }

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
        let ends = |c| self.delimiter.map_or(is_blank(c), |delimiter| c == delimiter);
        let (word, rest) = self.rest.split_once(ends).unwrap_or((self.rest, ""));
        self.rest = rest.trim_start_matches(is_blank);
        Ok(unquoted(word.trim_end_matches([',', ';'])))
    }

    /// The words that are left.
    pub fn words(mut self) -> impl Iterator<Item = &'a str> {
        std::iter::from_fn(move || self.word("").ok())
    }

    /// Whether it is `word` alone, in either case, with or without a colon.
    pub fn is(&self, word: &str) -> bool {
        self.rest.trim_end_matches(|c| is_blank(c) || c == ':').eq_ignore_ascii_case(word)
    }

    /// Whether it starts as a row of numbers does. A title may start with one number, but not with two.
    pub fn is_numbers(&self) -> bool {
        self.words().take(2).all(is_number)
    }

    /// Whether it only marks off or ends the data, as `+++++` and `EOF` do.
    pub fn is_rule(&self) -> bool {
        let inside = self.rest.trim_matches(|c| is_blank(c) || matches!(c, '*' | '-' | '+' | '=' | '_'));
        ["", "EOF", "END"].iter().any(|word| inside.eq_ignore_ascii_case(word))
    }

    /// Takes a whole number in `range`.
    pub fn number(&mut self, what: impl Display, range: RangeInclusive<usize>) -> Result<usize> {
        let word = self.word(&what)?;
        whole(word).filter(|number| range.contains(number)).ok_or_else(|| {
            let expected = match range.into_inner() {
                (least, most) if least == most => least.to_string(),
                (least, most) => format!("a whole number from {least} to {most}"),
            };
            let found = if word.is_empty() { "an empty field".into() } else { quoted(word) };
            self.error(format_args!("{what} must be {expected}, not {found}"))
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
    unended: bool,
}

impl<'a> Lines<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { rest: text, read: 0, last: None, unended: false }
    }

    /// Takes the next line, which is described as `what`.
    pub fn expect(&mut self, what: impl Display) -> Result<Line<'a>> {
        self.next().ok_or_else(|| self.missing(what))
    }

    /// The next line, which is not taken.
    pub fn peek(&self) -> Option<Line<'a>> {
        self.clone().next()
    }

    /// Takes the next line if it is `wanted`.
    pub fn next_if(&mut self, wanted: impl FnOnce(&Line<'a>) -> bool) -> Option<Line<'a>> {
        self.peek().filter(wanted).and_then(|_| self.next())
    }

    /// Whether the text stops on the last line that was taken, with no line break.
    pub fn is_cut(&self) -> bool {
        self.unended && self.last == Some(self.read)
    }

    /// Takes the next line with its number. Only its comment is removed, and it may be blank.
    pub fn next_verbatim(&mut self) -> Option<(usize, &'a str)> {
        if self.rest.is_empty() {
            return None;
        }
        let (line, rest) = self.rest.split_at(self.rest.find(['\r', '\n']).unwrap_or(self.rest.len()));
        let ending = ["\r\r\n", "\r\n", "\r", "\n"].into_iter().find_map(|ending| rest.strip_prefix(ending));
        (self.rest, self.unended) = (ending.unwrap_or(rest), ending.is_none());
        self.read += 1;
        let line = without_comment(line);
        if !line.chars().all(is_blank) {
            self.last = Some(self.read);
        }
        Some((self.read, line))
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
        let mut lines = std::iter::from_fn(|| self.next_verbatim()).map(|(number, text)| Line::new(number, text));
        lines.find(|line| !line.is_empty())
    }
}
