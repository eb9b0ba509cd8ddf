//! Writes the tape while `new` runs.

use super::echo::{Echoes, Edit, Instead, Repeated};
use super::encoding::Writer;
use super::parts::Scope;
use super::shared::Pool;
use super::unordered::Unordered;
use super::{Array, Contiguous, Event, Fault, Int, Layout, Mark, ModelError, Piece, Ref, Source, Tape};

/// The most variables that a model may declare.
const MOST_VARIABLES: usize = 1 << 27;

/// What generated code tells of each statement as `new` passes it.
#[derive(Debug)]
pub struct Recorder {
    pub(super) tape: Tape,
    /// The statement at hand, among those of the whole model.
    pub(super) site: u32,
    pub(super) scope: Scope,
    pub(super) references: usize,
    /// How many references the expressions of the model, or of the call at hand, have named.
    temporaries: usize,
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
        let mut recorder = Self::new(&Source { name: "", digest: 0, sites: &[], parts: &[] });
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
            directory: Default::default(),
            total_weight: None,
            priorities: 0,
        };
        let (pool, unordered) = (Pool::default(), Unordered::default());
        Self {
            tape,
            site: 0,
            scope: Scope::default(),
            references: 0,
            temporaries: 0,
            pool,
            unordered,
            grid: None,
            spelled: 0,
        }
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
        self.site = self.scope.first_site + site;
    }

    #[inline]
    fn begin(&mut self, site: u32, event: fn(u32) -> Event) {
        self.at(site);
        self.spelled = 0;
        self.note_step(self.site.into());
        self.tape.outline.event(event(self.site));
    }

    /// Begins an instance of a constraint.
    pub fn constraint(&mut self, site: u32) {
        self.begin(site, Event::Constraint);
    }

    /// Begins an instance of a statement that restricts nothing.
    pub fn auxiliary(&mut self, site: u32) {
        self.begin(site, Event::Auxiliary);
    }

    /// Begins what the arms of a `match` share.
    pub fn subject(&mut self, site: u32) {
        self.tape.outline.event(Event::Subject(self.scope.first_site + site));
    }

    /// Begins a loop or an `if`.
    pub fn enter(&mut self, site: u32) {
        self.at(site);
        self.descend();
        self.tape.outline.event(Event::Enter(self.site));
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
        let count = lengths.iter().try_fold(L::WIDTH, |count, &length| count.checked_mul(length.max(1)));
        let count = count.filter(|&count| count <= MOST_VARIABLES - self.references).ok_or_else(too_many)?;
        let layout = L::new(self.references as u32, lengths);
        self.references += if lengths.contains(&0) { 0 } else { count };
        Ok(layout)
    }

    /// References for `count` expressions that an expression names. Readers find the first on the tape.
    pub fn temporaries(&mut self, count: usize) -> Result<Array<Ref>, Fault> {
        let first = Ref::FIRST_TEMPORARY + self.temporaries as u32;
        self.temporaries = Some(self.temporaries + count).filter(|&all| all <= MOST_VARIABLES).ok_or_else(too_many)?;
        self.tape.payload.unsigned(first.into());
        Ok(Array::new(first, &[count]))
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

    /// Runs `body`, which writes the body of a named constraint whose arguments have these lengths.
    pub fn call(
        &mut self,
        lengths: &[usize],
        body: impl FnOnce(&mut Self, &[usize]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let outer = std::mem::take(&mut self.temporaries);
        self.unordered.calls += 1;
        body(self, lengths)?;
        (self.temporaries, self.unordered.calls) = (outer, self.unordered.calls - 1);
        Ok(())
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
    pub fn references(&mut self, array: impl Contiguous) -> usize {
        let (mark, references) = (self.mark(), array.references());
        self.tape.payload.unsigned(references.start.into());
        self.tape.payload.unsigned(references.end.into());
        self.note_references(mark, references.clone());
        references.len()
    }
}

fn too_many() -> Fault {
    Fault::new(format_args!("a model may have at most {MOST_VARIABLES} variables"))
}
