//! Writes the tape while `new` runs.

use super::echo::{Echoes, Edit, Instead, Repeated};
use super::encoding::Writer;
use super::shared::Pool;
use super::unordered::Unordered;
use super::{Array, Event, Fault, Int, Layout, Mark, ModelError, Piece, Ref, Runs, Source, Tape, ValueType};
use crate::store::IntSet;

/// The most variables that a model may declare.
const MOST_VARIABLES: usize = 1 << 27;

/// A declared variable or array.
#[derive(Clone, Debug)]
pub struct Declared {
    pub(crate) name: &'static str,
    pub(crate) value_type: ValueType,
    /// The lengths of an array, outermost first.
    pub(crate) lengths: Vec<usize>,
    /// `None` for a defined variable: the statement before it has just named its expressions.
    pub(crate) domain: Option<IntSet>,
    /// Its first reference.
    pub(crate) first: usize,
    /// If its variables were made at run time: their names, and the position of the first.
    pub(crate) roll: Option<(std::sync::Arc<super::Roll>, usize)>,
}

impl Declared {
    /// How many variables it is.
    pub(crate) fn count(&self) -> usize {
        if self.lengths.contains(&0) { 0 } else { self.lengths.iter().product() }
    }

    /// The name of one of them, such as `g[1][2]`.
    pub(crate) fn name_at(&self, mut position: usize) -> String {
        if let Some((roll, first)) = &self.roll {
            return roll.name(first + position).to_owned();
        }
        let mut indices = String::new();
        for length in self.lengths.iter().rev() {
            indices.insert_str(0, &format!("[{}]", position % length));
            position /= length;
        }
        format!("{}{indices}", self.name)
    }
}

/// What generated code tells of each statement as `new` passes it.
#[derive(Debug)]
pub struct Recorder {
    pub(super) tape: Tape,
    site: u32,
    pub(super) references: usize,
    pub(super) pool: Pool,
    pub(super) unordered: Unordered,
    /// Where the array that is being written starts, and its greatest length so far at each depth.
    pub(super) grid: Option<(Mark, Vec<usize>)>,
    /// How many values the ranges of the current statement have spelled out.
    pub(super) spelled: usize,
}

impl Recorder {
    /// Records a model, or says where its data is at fault.
    pub(crate) fn record(
        source: &'static Source,
        body: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<Tape, ModelError> {
        let mut recorder = Self::new(source);
        match body(&mut recorder) {
            Ok(()) => Ok(recorder.finish()),
            Err(fault) => Err(recorder.blame(fault)),
        }
    }

    /// A tape of its own, for what `body` writes.
    pub(crate) fn aside(body: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<Tape, Fault> {
        let mut recorder = Self::new(&Source { name: "", digest: 0, sites: &[] });
        body(&mut recorder).map(|()| recorder.finish())
    }

    /// Runs `body` for its effects and its faults alone.
    pub fn discard(body: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        Self::aside(body).map(drop)
    }

    fn new(source: &'static Source) -> Self {
        let (outline, payload) = (Writer::default(), Writer::default());
        let (declared, echoes) = (Vec::new(), Echoes::default());
        let tape = Tape {
            run_time: Default::default(),
            source,
            declared,
            outline,
            payload,
            shared: None,
            echoes,
            ordered_outline: None,
        };
        let (pool, unordered) = (Pool::default(), Unordered::default());
        Self { tape, site: 0, references: 0, pool, unordered, grid: None, spelled: 0 }
    }

    fn finish(self) -> Tape {
        let Self { mut tape, pool, unordered, .. } = self;
        tape.shared = (!pool.data.is_empty()).then(|| pool.data.into());
        tape.ordered_outline = unordered.is_met.then_some(unordered.outline);
        // A large datum has passed through it.
        tape.payload.0.shrink_to_fit();
        tape
    }

    fn blame(&self, fault: Fault) -> ModelError {
        let mut outline = self.tape.outline();
        outline.by_ref().for_each(drop);
        fault.at(outline.origin(self.site))
    }

    /// The tape so far.
    #[inline]
    pub(crate) fn tape(&mut self) -> &mut Tape {
        &mut self.tape
    }

    /// Writes a part of the payload once more. Nothing has been muted since it began.
    #[inline]
    pub(crate) fn write_again(&mut self, part: std::ops::Range<Mark>) {
        let shift = self.tape.payload.0.len() - part.start.bytes;
        self.tape.payload.0.extend_from_within(part.start.bytes..part.end.bytes);
        for edit in part.start.edits..part.end.edits {
            let Edit { bytes, instead } = self.tape.echoes.outer[edit].clone();
            self.tape.echoes.edit(bytes.start + shift..bytes.end + shift, instead);
        }
    }

    /// What follows belongs to the statement at `site`.
    #[inline]
    pub fn at(&mut self, site: u32) {
        self.site = site;
    }

    /// Begins an instance of a constraint.
    pub fn constraint(&mut self, site: u32) {
        (self.site, self.spelled) = (site, 0);
        self.note_step(site.into());
        self.tape.outline.event(Event::Constraint(site));
    }

    /// Begins an instance of a statement that restricts nothing.
    pub fn auxiliary(&mut self, site: u32) {
        (self.site, self.spelled) = (site, 0);
        self.note_step(site.into());
        self.tape.outline.event(Event::Auxiliary(site));
    }

    /// Begins what the arms of a `match` share.
    pub fn subject(&mut self, site: u32) {
        self.tape.outline.event(Event::Subject(site));
    }

    /// Begins a loop or an `if`.
    pub fn enter(&mut self, site: u32) {
        self.site = site;
        self.descend();
        self.tape.outline.event(Event::Enter(site));
    }

    /// Begins an iteration, whose notes follow.
    #[inline]
    pub fn iterate(&mut self) {
        self.item();
        self.tape.outline.event(Event::Iterate);
    }

    /// Begins the branch that applies if `condition` has the value `truth`.
    pub fn branch(&mut self, condition: Ref, truth: bool) {
        self.note_step(if truth { -1 } else { -2 });
        self.tape.outline.event(if truth { Event::If(condition.0) } else { Event::Else(condition.0) });
    }

    /// Ends a loop or an `if`.
    pub fn leave(&mut self) {
        self.end_items();
        self.tape.outline.event(Event::Leave);
    }

    pub(super) fn note_number(&mut self, number: Int) {
        match number.value() {
            None => self.note_text(""),
            value => self.tape.outline.signed(value),
        }
    }

    pub(super) fn note_text(&mut self, text: &str) {
        self.tape.outline.signed(None);
        self.tape.outline.unsigned(text.len() as u128);
        self.tape.outline.0.extend(text.as_bytes());
    }

    /// References for the expressions that the current statement names.
    pub fn name<L: Layout>(&mut self, lengths: &[usize]) -> Result<L, Fault> {
        let count = lengths.iter().try_fold(1usize, |count, &length| count.checked_mul(length.max(1)));
        let count = count.filter(|&count| count <= MOST_VARIABLES - self.references);
        let count =
            count.ok_or_else(|| Fault::new(format_args!("a model may have at most {MOST_VARIABLES} variables")))?;
        let layout = L::new(self.references as u32, lengths);
        self.references += if lengths.contains(&0) { 0 } else { count };
        Ok(layout)
    }

    /// Declares a variable or an array. Without `domain`, it takes every value of its type.
    pub fn declare<L: Layout>(
        &mut self,
        name: &'static str,
        value_type: ValueType,
        lengths: &[Int],
        domain: Option<&Runs>,
    ) -> Result<L, Fault> {
        let mut everything = Runs::new();
        if domain.is_none() {
            everything.range(None, None)?;
        }
        let domain = domain.unwrap_or(&everything).to_domain(value_type)?;
        self.declaration(name, value_type, checked_lengths(lengths)?, Some(domain))
    }

    /// Declares a variable or an array as the `count` expressions that the current statement holds.
    pub fn define<L: Layout>(
        &mut self,
        name: &'static str,
        value_type: ValueType,
        lengths: &[Int],
        count: usize,
    ) -> Result<L, Fault> {
        let lengths = checked_lengths(lengths)?;
        let expected = lengths.iter().fold(1usize, |count, &length| count.saturating_mul(length));
        Fault::same_length((name, expected), ("its definition", count))?;
        self.declaration(name, value_type, lengths, None)
    }

    fn declaration<L: Layout>(
        &mut self,
        name: &'static str,
        value_type: ValueType,
        lengths: Vec<usize>,
        domain: Option<IntSet>,
    ) -> Result<L, Fault> {
        let first = self.references;
        let layout = self.name(&lengths)?;
        self.tape.outline.event(Event::Declare(self.site));
        self.tape.declared.push(Declared { name, value_type, lengths, domain, first, roll: None });
        Ok(layout)
    }

    /// Fails unless each argument of a call, with these lengths, is one value.
    pub fn single_values(lengths: &[usize]) -> Result<(), Fault> {
        lengths.iter().try_for_each(|&length| Array::<Ref>::new(0, &[length]).only().map(drop))
    }

    /// The end of what has been written so far.
    #[inline]
    pub fn mark(&self) -> Mark {
        self.tape.echoes.mark(self.tape.payload.0.len())
    }

    /// Leaves all that was written since `mark` out of the fingerprint at this place; readers still find it.
    /// Marks that were made after `mark` are void from here on.
    pub fn mute(&mut self, mark: Mark) -> Piece {
        self.tape.echoes.mute(mark, self.tape.payload.0.len())
    }

    /// Writes nothing for readers, but the fingerprint takes `piece` as written here.
    pub fn echo(&mut self, piece: Piece) {
        self.edit_since(self.mark(), Instead::Echo(Repeated::Piece(piece)));
    }

    /// Edits what was written since `mark`, which has no edits of its own.
    pub(super) fn edit_since(&mut self, mark: Mark, instead: Instead) {
        self.tape.echoes.edit(mark.bytes..self.tape.payload.0.len(), instead);
    }

    /// Runs `body`, which writes the body of a named constraint.
    pub(crate) fn call(&mut self, body: impl FnOnce(&mut Self) -> Result<(), Fault>) -> Result<(), Fault> {
        self.unordered.calls += 1;
        body(self).map(|()| self.unordered.calls -= 1)
    }

    /// Writes a condition on data, or whether a generator has another item, and gives it back.
    #[inline]
    pub fn flag(&mut self, flag: bool) -> bool {
        self.tape.payload.unsigned(flag.into());
        flag
    }

    /// Writes a number.
    pub fn number(&mut self, number: Int) -> Result<(), Fault> {
        self.tape.payload.signed(number.defined()?);
        Ok(())
    }

    /// Writes a variable.
    #[inline]
    pub fn reference(&mut self, reference: Ref) {
        let mark = self.mark();
        self.tape.payload.unsigned(reference.0.into());
        self.note_references(mark, reference.references());
    }

    /// Writes an array of variables, and gives how many it holds.
    pub fn references(&mut self, array: impl Layout) -> usize {
        let (mark, references) = (self.mark(), array.references());
        self.tape.payload.unsigned(references.start.into());
        self.tape.payload.unsigned(references.end.into());
        self.note_references(mark, references.clone());
        references.len()
    }
}

fn checked_lengths(lengths: &[Int]) -> Result<Vec<usize>, Fault> {
    let checked = |length: i128| {
        usize::try_from(length).map_err(|_| Fault::new(format_args!("an array cannot have the length {length}")))
    };
    lengths.iter().map(|length| checked(length.get()?)).collect()
}
