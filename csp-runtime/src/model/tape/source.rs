//! Where statements stand in the user's source.

use std::fmt::{self, Display};

/// A model's text, as the macro saw it.
#[derive(Debug)]
pub struct Source {
    /// The model's name.
    pub name: &'static str,
    /// Of the tokens of its block.
    pub digest: u64,
    /// Its statements, nested ones included.
    pub sites: &'static [Site],
    /// The models that it has as parts, each with the first of its sites, in order.
    pub parts: &'static [(u32, &'static Source)],
}

impl Source {
    /// One of its statements, or of its parts'.
    pub(super) fn site(&self, site: u32) -> &Site {
        match self.parts.iter().rfind(|part| part.0 <= site) {
            Some((first, part)) => part.site(site - first),
            None => &self.sites[site as usize],
        }
    }

    /// Its digest, with those of its parts.
    pub(super) fn whole_digest(&self) -> u64 {
        self.parts.iter().fold(self.digest, |digest, part| super::fingerprint::mix(digest) ^ part.1.whole_digest())
    }
}

/// One statement.
#[derive(Debug)]
pub struct Site {
    /// Its file.
    pub file: &'static str,
    /// Its first line.
    pub line: u32,
    /// Its text, on one line; of a loop or an `if`, only the head.
    pub text: &'static str,
    /// Its doc comment or its `#[label]`, or nothing.
    pub label: &'static str,
    /// The names that it binds, if it is a loop.
    pub names: &'static [&'static str],
    /// If it is a `#[label]` with values: the text before, between and after them. They are noted like a loop's.
    pub pieces: &'static [&'static str],
}

/// One instance of a statement: where it stands, and the values of the loops around it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Origin {
    /// The statement's file.
    pub file: &'static str,
    /// Its first line.
    pub line: u32,
    /// Its text, on one line.
    pub text: &'static str,
    /// Its label as it is written, or else that of the nearest loop or `if` around it. The method
    /// [`label`](Self::label) fills in the values of a `#[label]`.
    pub label: Option<&'static str>,
    /// The name and value of each loop variable, outermost first. Inside a part, `part` is among them.
    pub loop_values: Vec<(&'static str, String)>,
    /// The head of each `if` on variables around it, outermost first, with `false` for its `else`.
    pub conditions: Vec<(&'static str, bool)>,
    /// The text and the label, if either was made at run time.
    pub(crate) words: Option<Box<(String, Option<String>)>>,
}

impl Origin {
    /// Its text. For a statement that was made at run time this spells out the expression, where the
    /// field `text` only names the call.
    #[must_use]
    pub fn text(&self) -> &str {
        self.words.as_ref().map_or(self.text, |words| &words.0)
    }

    /// Its label. Unlike the field `label`, this has the values of a `#[label]` filled in, and gives a label that
    /// was made at run time.
    #[must_use]
    pub fn label(&self) -> Option<&str> {
        self.words.as_ref().map_or(self.label, |words| words.1.as_deref())
    }
}

impl Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: `{}`", self.file, self.line, self.text())?;
        for (index, (name, value)) in self.loop_values.iter().enumerate() {
            write!(f, "{}{name} = {value}", if index == 0 { " with " } else { ", " })?;
        }
        self.label().map_or(Ok(()), |label| write!(f, " ({label})"))
    }
}
