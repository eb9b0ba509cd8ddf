//! The tape: an outline of statements and loops, and the numbers that the statements hold.
//!
//! Both are streams of variable-length integers, so a binary constraint takes a dozen bytes.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::declared::Directory;
use super::echo::Echoes;
use super::shared::{Datum, ESCAPE, Encoded};
use super::{Declared, Grid, Int, Ref, Source, StoredRows, StoredSet, grid};

/// An entry of the outline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// An instance of the constraint at this site; its numbers are next in the payload.
    Constraint(u32),
    /// An instance of a statement that restricts nothing, such as a `let` or the objective.
    Auxiliary(u32),
    /// What the `match` at this site shares among its arms. The fingerprint has that at each use instead.
    Subject(u32),
    /// The next declaration, at this site.
    Declare(u32),
    /// A loop or an `if` at this site begins.
    Enter(u32),
    /// The innermost loop begins an iteration; a note for each of its names follows.
    Iterate,
    /// From here to the matching `Leave`, constraints apply if this reference is true.
    If(u32),
    /// From here to the matching `Leave`, constraints apply if this reference is false.
    Else(u32),
    /// The innermost `Enter` ends, and with it its `If` or `Else`.
    Leave,
}

/// A growing stream.
#[derive(Clone, Debug, Default)]
pub(super) struct Writer(pub Vec<u8>);

impl Writer {
    pub(super) fn unsigned(&mut self, mut value: u128) {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
    }

    /// Writes 0 for no value, and else one more than the value with its sign folded into bit 0.
    pub(super) fn signed(&mut self, value: Option<i128>) {
        self.unsigned(value.map_or(0, |value| ((value << 1) ^ (value >> 127)) as u128 + 1));
    }

    pub(super) fn event(&mut self, event: Event) {
        let (tag, operand) = match event {
            Event::Constraint(site) => (0, site),
            Event::Auxiliary(site) => (1, site),
            Event::Declare(site) => (2, site),
            Event::Enter(site) => (3, site),
            Event::Iterate => (4, 0),
            Event::If(reference) => (5, reference),
            Event::Else(reference) => (6, reference),
            Event::Leave => (7, 0),
            Event::Subject(site) => (7, site + 1),
        };
        self.unsigned(u128::from(operand) << 3 | tag);
    }
}

/// Reads a stream back, in the order in which it was written. A clone reads on from the same place.
#[derive(Clone, Debug)]
pub struct Reader<'a>(&'a [u8], Skipping, Option<&'a Arc<[Datum]>>);

/// Whether the value of what is being evaluated is of no use.
#[derive(Clone, Copy, Debug, Default)]
struct Skipping(bool);

/// A part of a payload that outlives its reader.
#[derive(Clone, Debug)]
pub(crate) struct Excerpt(Box<[u8]>, Option<Arc<[Datum]>>);

impl Excerpt {
    /// What a clone of `start` has read to get to `end`.
    pub(crate) fn between(start: &Reader<'_>, end: &Reader<'_>) -> Self {
        Self(start.up_to(end).into(), start.2.cloned())
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        Reader(&self.0, Skipping::default(), self.1.as_ref())
    }
}

/// A list of numbers on the tape.
#[derive(Clone, Debug)]
pub struct Numbers<'a>(Reader<'a>, usize);

impl Iterator for Numbers<'_> {
    type Item = i128;

    fn next(&mut self) -> Option<i128> {
        self.1 = self.1.checked_sub(1)?;
        self.0.signed()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.1, Some(self.1))
    }
}

impl ExactSizeIterator for Numbers<'_> {}

impl<'a> Reader<'a> {
    #[cfg(test)]
    pub(crate) fn empty() -> Self {
        Self::new(&[])
    }

    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self(bytes, Skipping::default(), None)
    }

    /// Evaluates something; if `skip`, only to get past its data, so that no function of the user's is called.
    pub(crate) fn skipping<T>(&mut self, skip: bool, evaluate: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.1;
        self.1.0 |= skip;
        let value = evaluate(self);
        self.1 = outer;
        value
    }

    pub(crate) fn is_skipping(&self) -> bool {
        self.1.0
    }

    /// Passes over so many bytes.
    pub(crate) fn skip(&mut self, bytes: usize) {
        self.0 = &self.0[bytes..];
    }

    /// What a clone of this reader has read since it was made.
    pub(crate) fn up_to(&self, later: &Self) -> &'a [u8] {
        &self.0[..self.0.len() - later.0.len()]
    }

    pub(super) fn unsigned(&mut self) -> u128 {
        let mut value = 0;
        for (index, &byte) in self.0.iter().enumerate() {
            value |= u128::from(byte & 0x7f) << (7 * index);
            if byte < 0x80 {
                self.0 = &self.0[index + 1..];
                break;
            }
        }
        value
    }

    pub(super) fn signed(&mut self) -> Option<i128> {
        self.unsigned().checked_sub(1).map(|folded| (folded >> 1) as i128 ^ -((folded & 1) as i128))
    }

    /// A condition on data, or whether a generator has another item.
    #[inline]
    pub fn flag(&mut self) -> bool {
        self.unsigned() != 0
    }

    /// A number.
    pub fn number(&mut self) -> Int {
        self.signed().map_or(Int::Undefined, Int::Value)
    }

    /// A list of numbers, all defined.
    pub fn numbers(&mut self) -> Numbers<'a> {
        let len = self.unsigned() as usize;
        let numbers = Numbers(self.clone(), len);
        self.pass(len);
        numbers
    }

    fn pass(&mut self, mut integers: usize) {
        while let (1.., [byte, rest @ ..]) = (integers, self.0) {
            (integers, self.0) = (integers - usize::from(*byte < 0x80), rest);
        }
    }

    /// The shared datum that is named next, or else what `skip` passes over.
    fn encoded(&mut self, skip: impl FnOnce(&mut Self)) -> Encoded<'a> {
        if let (Some(rest), Some(shared)) = (self.0.strip_prefix(&ESCAPE), self.2) {
            self.0 = rest;
            return Encoded::Shared(Cow::Borrowed(shared), self.unsigned() as usize);
        }
        let start = self.clone();
        skip(self);
        Encoded::Inline(Cow::Borrowed(start.up_to(self)))
    }

    /// A list of lists of numbers.
    pub fn rows(&mut self) -> StoredRows<'a> {
        StoredRows(self.encoded(|data| (0..data.unsigned()).for_each(|_| _ = data.numbers())))
    }

    /// A set.
    pub fn runs(&mut self) -> StoredSet<'a> {
        StoredSet(self.encoded(|data| {
            let runs = data.unsigned() as usize;
            data.pass(2 * runs);
        }))
    }

    /// An array with `depth` dimensions.
    pub(crate) fn grid(&mut self, depth: usize) -> Grid<'a> {
        Grid { encoded: self.encoded(|data| grid::walk(data, depth, |_, _, _| {})), depth }
    }

    /// A variable.
    #[inline]
    pub fn reference(&mut self) -> Ref {
        Ref(self.unsigned() as u32)
    }

    /// An array of variables, by rows.
    pub fn references(&mut self) -> std::iter::Map<Range<u32>, fn(u32) -> Ref> {
        (self.unsigned() as u32..self.unsigned() as u32).map(Ref)
    }

    pub(super) fn event(&mut self) -> Option<Event> {
        if self.0.is_empty() {
            return None;
        }
        let code = self.unsigned();
        let operand = (code >> 3) as u32;
        Some(match code & 7 {
            0 => Event::Constraint(operand),
            1 => Event::Auxiliary(operand),
            2 => Event::Declare(operand),
            3 => Event::Enter(operand),
            4 => Event::Iterate,
            5 => Event::If(operand),
            6 => Event::Else(operand),
            _ => operand.checked_sub(1).map_or(Event::Leave, Event::Subject),
        })
    }

    /// A note: a number, or no value and then text. Empty text gives `None`.
    pub(super) fn note(&mut self, show: bool) -> Option<String> {
        if let Some(number) = self.signed() {
            return show.then(|| number.to_string());
        }
        let len = self.unsigned() as usize;
        let (text, rest) = self.0.split_at(len);
        self.0 = rest;
        (show && len > 0).then(|| String::from_utf8_lossy(text).into_owned())
    }
}

/// Everything that `new` learned from its arguments.
#[derive(Clone, Debug)]
pub struct Tape {
    pub(crate) run_time: super::RunTime,
    pub(crate) source: &'static Source,
    pub(crate) declared: Vec<Declared>,
    pub(super) outline: Writer,
    pub(super) payload: Writer,
    pub(super) shared: Option<Arc<[Datum]>>,
    pub(super) echoes: Echoes,
    /// If it has data from a hash collection, a digest of the statements outside loops over such data.
    pub(super) ordered_outline: Option<u64>,
    pub(super) directory: OnceLock<Directory>,
    /// Of all its soft constraints, if it has any.
    pub(crate) total_weight: Option<i64>,
    /// How many members its objective has, if that is a tuple.
    pub(crate) priorities: usize,
}

impl Tape {
    pub(crate) fn payload(&self) -> Reader<'_> {
        Reader(&self.payload.0, Skipping::default(), self.shared.as_ref())
    }
}
