//! From text to tokens.

use std::fmt::{self, Display};

use super::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'a> {
    Word(&'a str),
    Int(i64),
    Float(f64),
    String,
    /// One of `( ) [ ] { } , : ; =`.
    Sign(u8),
    DotDot,
    ColonColon,
    End,
}

impl Display for Token<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Word(word) => write!(f, "`{word}`"),
            Self::Int(value) => write!(f, "`{value}`"),
            Self::Float(value) => write!(f, "`{value:?}`"),
            Self::String => f.write_str("a string"),
            Self::Sign(sign) => write!(f, "`{}`", char::from(sign)),
            Self::DotDot => f.write_str("`..`"),
            Self::ColonColon => f.write_str("`::`"),
            Self::End => f.write_str("the end of the file"),
        }
    }
}

pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
    /// The line of the last token.
    pub line: usize,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.strip_prefix('\u{feff}').unwrap_or(text), at: 0, line: 1 }
    }

    fn peek(&self, ahead: usize) -> Option<u8> {
        self.text.as_bytes().get(self.at + ahead).copied()
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.at += self.text.as_bytes()[self.at..].iter().take_while(|&&byte| test(byte)).count();
    }

    pub fn next(&mut self) -> Result<Token<'a>, Error> {
        let line = self.line;
        loop {
            let Some(byte) = self.peek(0) else {
                self.line = line;
                return Ok(Token::End);
            };
            let start = self.at;
            self.at += 1;
            match byte {
                b'\n' => self.line += 1,
                b' ' | b'\t' | b'\r' | b'\x0c' => {}
                b'%' => self.skip_while(|byte| byte != b'\n'),
                b':' | b'.' if self.peek(0) == Some(byte) => {
                    self.at += 1;
                    return Ok(if byte == b':' { Token::ColonColon } else { Token::DotDot });
                }
                b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b':' | b';' | b'=' => return Ok(Token::Sign(byte)),
                b'"' => return self.string(),
                b'0'..=b'9' | b'-' => return self.number(start),
                _ if is_word(byte) => {
                    self.skip_while(is_word);
                    let word = &self.text[start..self.at];
                    return Ok(if word == "infinity" { Token::Int(i64::MAX) } else { Token::Word(word) });
                }
                _ => {
                    let found = self.text[start..].chars().next().unwrap_or_default();
                    return Err(Error::new(self.line, format!("{found:?} has no meaning in FlatZinc")));
                }
            }
        }
    }

    fn string(&mut self) -> Result<Token<'a>, Error> {
        loop {
            self.skip_while(|byte| !matches!(byte, b'"' | b'\\' | b'\n'));
            match (self.peek(0), self.peek(1)) {
                (Some(b'"'), _) => break,
                (Some(b'\\'), Some(escaped)) if escaped != b'\n' => self.at += 2,
                _ => return Err(Error::new(self.line, "a string does not end on its line")),
            }
        }
        self.at += 1;
        Ok(Token::String)
    }

    fn number(&mut self, start: usize) -> Result<Token<'a>, Error> {
        self.skip_while(is_word);
        if let Ok(value) = self.text[start..self.at].parse()
            && (self.peek(0) != Some(b'.') || self.peek(1) == Some(b'.'))
        {
            return Ok(Token::Int(value));
        }
        if self.peek(0) == Some(b'.') && self.peek(1) != Some(b'.') {
            self.at += 1;
            self.skip_while(is_word);
        }
        if self.text[..self.at].ends_with(['e', 'E']) && matches!(self.peek(0), Some(b'-' | b'+')) {
            self.at += 1;
            self.skip_while(is_word);
        }
        let text = &self.text[start..self.at];
        let (sign, digits) = text.strip_prefix('-').map_or((1, text), |digits| (-1, digits));
        let in_radix = |digits, radix| i64::from_str_radix(digits, radix).ok().map(|value| Token::Int(sign * value));
        let token = match digits.split_at_checked(2) {
            _ if digits == "infinity" => Some(Token::Int(-i64::MAX)),
            Some(("0x", digits)) => in_radix(digits, 16),
            Some(("0o", digits)) => in_radix(digits, 8),
            _ if digits.contains(['.', 'e', 'E']) => text.parse().ok().map(Token::Float),
            _ => None,
        };
        token.ok_or_else(|| Error::new(self.line, format!("`{text}` is no number, or does not fit in 64 bits")))
    }
}
