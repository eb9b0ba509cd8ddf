//! The constraints that are present at the current node, and the steps of a join over them.

mod strength;

use smallvec::SmallVec;

use super::rest::{Effort, Rule};
use super::strongest::{Strength, Strongest};
use super::table::{Table, TermId};
use super::terms::Terms;
use crate::store::{Atom, Domains, Store, Var, VarId, Why};

/// No more are derived whatever the limit on memory, so that their numbers stay well within 32 bits.
const MOST_FACTS: usize = 1 << 28;
/// What reading words and adding a fact count in steps of a join, so that the clock is read at an even pace.
const WORDS_PER_STEP: usize = 8;
const STEPS_PER_FACT: usize = 4;
/// About what a term takes, and what it takes in each index. Terms stay when search backtracks.
const BYTES_PER_TERM: usize = 48;

/// A constraint that is present, by its position in the order of arrival.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fact(pub(super) u32);

/// Whether the rule engine has to propagate a fact.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Duty {
    /// It is narrowed when it arrives, and whenever one of its variables changes.
    Narrow,
    /// What it follows from prunes as much as it would, unless it has a variable twice.
    Subsumed,
    /// A propagator of the model enforces it.
    Posted,
}

#[derive(Clone, Copy, Debug)]
struct Entry {
    predicate: u16,
    /// The rule that it is booked to.
    owner: u16,
    /// Whether it is that rule's own conclusion, and not one restated.
    is_concluded: bool,
    narrows: bool,
    row: u32,
    /// Where its causes start; they end where the next fact's start.
    parents: u32,
    atoms: u32,
}

/// Facts in order of arrival, each with what caused it. The newest are removed on backtracking.
#[derive(Clone, Debug)]
pub struct Facts {
    pub(super) terms: Terms,
    tables: Vec<Table>,
    /// For each predicate, the fact in each row of its table.
    rows: Vec<Vec<Fact>>,
    entries: Vec<Entry>,
    parents: Vec<Fact>,
    atoms: Vec<Atom>,
    /// For each variable, the facts that are narrowed when it changes.
    pub(super) listeners: Vec<Vec<Fact>>,
    /// Whether causes are kept.
    pub(super) explains: bool,
    /// Whether a trace listens. It is told of each derivation, so reasons do not repeat them.
    pub(super) is_traced: bool,
    rules: &'static [Rule],
    /// What each rule has done in this run of the engine, and last what is no rule's doing.
    pub(super) efforts: Vec<Effort>,
    /// The `owner` and `is_concluded` of the next facts.
    author: (u16, bool),
    /// How much of `work` is in `efforts`.
    booked: usize,
    strongest: Vec<Strongest>,
    /// How many facts and terms there may be before the memory is measured again.
    measured_until: usize,
    pub(super) memory_limit: usize,
    /// Whether a fact was turned away for want of memory.
    pub(super) overflowed: bool,
    /// Steps of joins, which the engine counts down to its next pause.
    pub(super) work: usize,
}

/// The arities of an engine's predicates, those that have a strength, and its rules.
type Shape = (&'static [usize], &'static [Strength], &'static [Rule]);

/// Facts and terms between two measurements of memory.
const MEASURE_EVERY: usize = 256;

impl Facts {
    pub(super) fn new(terms: Terms, (arities, strengths, rules): Shape, memory_limit: usize) -> Self {
        let tables: Vec<Table> = arities.iter().copied().map(Table::new).collect();
        Self {
            listeners: vec![Vec::new(); terms.variables().len()],
            terms,
            rows: vec![Vec::new(); tables.len()],
            tables,
            entries: Vec::new(),
            parents: Vec::new(),
            atoms: Vec::new(),
            explains: false,
            is_traced: false,
            rules,
            efforts: vec![Effort::default(); rules.len() + 1],
            author: (rules.len() as u16, false),
            booked: 0,
            strongest: strengths.iter().map(|&it| Strongest::new(it, arities[it.predicate])).collect(),
            measured_until: 0,
            memory_limit,
            overflowed: false,
            work: 0,
        }
    }

    #[inline]
    pub(super) fn len(&self) -> u32 {
        self.entries.len() as u32
    }

    /// The number of the fact's predicate.
    #[inline]
    pub fn predicate(&self, fact: Fact) -> usize {
        self.entries[fact.0 as usize].predicate.into()
    }

    #[inline]
    pub(super) fn narrows(&self, fact: Fact) -> bool {
        self.entries[fact.0 as usize].narrows
    }

    #[inline]
    pub(super) fn tuple(&self, fact: Fact) -> &[TermId] {
        let entry = &self.entries[fact.0 as usize];
        self.tables[usize::from(entry.predicate)].tuple(entry.row)
    }

    /// The fact's arguments.
    #[inline]
    pub fn arguments<const N: usize>(&self, fact: Fact) -> [TermId; N] {
        *self.tuple(fact).first_chunk().expect("a fact has its predicate's arity")
    }

    /// The fact's arguments, as variables.
    #[inline]
    pub fn vars<const N: usize>(&self, fact: Fact) -> [Var; N] {
        self.arguments(fact).map(|term| self.terms.view(term))
    }

    /// The term for a weighted sum of terms, if it is a constant or one variable plus a constant.
    pub fn term(&mut self, parts: &[(i128, TermId)], constant: i128) -> Option<TermId> {
        self.terms.sum(parts, constant)
    }

    /// The fact with these arguments, if it is present.
    #[inline]
    pub fn find(&mut self, predicate: usize, tuple: &[TermId]) -> Option<Fact> {
        self.work += 1;
        self.tables[predicate].find(tuple).map(|row| self.rows[predicate][row as usize])
    }

    /// The facts of a predicate.
    #[inline]
    pub fn all(&self, predicate: usize) -> Cursor {
        Cursor { predicate, position: None, row: self.tables[predicate].len().checked_sub(1) }
    }

    /// The facts of a predicate with `term` at `position`.
    #[inline]
    pub fn with(&self, predicate: usize, position: usize, term: TermId) -> Cursor {
        Cursor { predicate, position: Some(position), row: self.tables[predicate].newest(position, term) }
    }

    /// Whether one place in a list is before another.
    #[inline]
    pub fn precedes(&self, a: TermId, b: TermId) -> bool {
        self.terms.constant(a) < self.terms.constant(b)
    }

    /// Books the next work and facts to the rule with this number; false if it rests.
    #[inline]
    pub fn by(&mut self, rule: usize) -> bool {
        self.book_to((rule as u16, true));
        self.efforts[rule].is_awake
    }

    /// Says that the next facts only restate `fact`.
    #[inline]
    pub fn restating(&mut self, fact: Fact) {
        self.book_to((self.entries[fact.0 as usize].owner, false));
    }

    /// Books the next work and facts as `fact` was booked, and gives that rule's effort.
    #[inline]
    pub(super) fn continuing(&mut self, fact: Fact) -> &mut Effort {
        let Entry { owner, is_concluded, .. } = self.entries[fact.0 as usize];
        self.book_to((owner, is_concluded));
        &mut self.efforts[usize::from(owner)]
    }

    /// Books the next work and facts to no rule.
    #[inline]
    pub(super) fn by_engine(&mut self) {
        self.book_to((self.rules.len() as u16, false));
    }

    #[inline]
    fn book_to(&mut self, author: (u16, bool)) {
        self.efforts[usize::from(self.author.0)].work += (self.work - self.booked) as i64;
        (self.author, self.booked) = (author, self.work);
    }

    /// Starts the count of work for a run of the engine.
    pub(super) fn restart_work(&mut self) {
        (self.work, self.booked) = (0, 0);
        self.by_engine();
    }

    /// The name of the rule that derived `fact`, if one did.
    #[inline]
    pub(super) fn rule(&self, fact: Fact) -> &'static str {
        let entry = &self.entries[fact.0 as usize];
        if entry.is_concluded { self.rules[usize::from(entry.owner)].name } else { "" }
    }

    /// The facts and the atoms that `fact` follows from.
    pub(super) fn causes(&self, Fact(index): Fact) -> (&[Fact], &[Atom]) {
        let entry = &self.entries[index as usize];
        let ends = self.entries.get(index as usize + 1).map(|next| (next.parents as usize, next.atoms as usize));
        let (parents_end, atoms_end) = ends.unwrap_or((self.parents.len(), self.atoms.len()));
        (&self.parents[entry.parents as usize..parents_end], &self.atoms[entry.atoms as usize..atoms_end])
    }

    /// Adds a fact that follows from `parents`, unless it is present.
    #[inline]
    pub fn derive(&mut self, predicate: usize, tuple: &[TermId], duty: Duty, parents: &[Fact]) {
        if !self.tables[predicate].contains(tuple) {
            self.push(predicate, tuple, duty, parents);
        }
    }

    /// Adds a fact that follows from `parent` and from the atoms that `why` names.
    pub fn derive_given<S: Store>(
        &mut self,
        predicate: usize,
        tuple: &[TermId],
        duty: Duty,
        parent: Fact,
        store: &S,
        why: impl FnOnce(&mut Why<'_, S>),
    ) {
        self.continuing(parent);
        if !self.tables[predicate].contains(tuple) && self.push(predicate, tuple, duty, &[parent]) && S::EXPLAINS {
            why(&mut Why::new(store, &mut self.atoms));
        }
    }

    /// Adds a fact that the model enforces, now that `atom` is true.
    pub(super) fn assume(&mut self, predicate: usize, tuple: &[TermId], atom: Atom) {
        if !self.tables[predicate].contains(tuple)
            && self.push(predicate, tuple, Duty::Posted, &[])
            && self.explains
            && atom != Atom::TRUE
        {
            self.atoms.push(atom);
        }
    }

    /// Joins at once all the pairs of `premise` that have `term` at its position. Each gives a pair
    /// of `conclusion`: the pair's other term, with `kept` at its position. A word of such
    /// conclusions that are all present costs one step.
    pub fn derive_pairs(&mut self, premise: Side, conclusion: Side, duty: Duty, parents: &[Fact]) {
        let mut word = 0;
        loop {
            let offered = self.tables[premise.predicate].partners(premise.position, premise.term);
            if offered.is_empty() {
                let mut cursor = self.with(premise.predicate, premise.position, premise.term);
                while let Some(fact) = cursor.next(self) {
                    self.derive_pair(premise, conclusion, self.tuple(fact)[1 - premise.position], duty, parents);
                }
                return;
            }
            let present = self.tables[conclusion.predicate].partners(conclusion.position, conclusion.term);
            let (mut fresh, offered_words, present_words) = (0, offered.len(), present.len());
            while fresh == 0 && word < offered_words {
                fresh = if word < present_words { offered[word] & !present[word] } else { offered[word] };
                word += 1;
            }
            if fresh == 0 {
                self.work += 1 + word / WORDS_PER_STEP;
                return;
            }
            while fresh != 0 {
                self.derive_pair(premise, conclusion, 64 * (word as u32 - 1) + fresh.trailing_zeros(), duty, parents);
                fresh &= fresh - 1;
            }
        }
    }

    fn derive_pair(&mut self, premise: Side, conclusion: Side, partner: TermId, duty: Duty, parents: &[Fact]) {
        let pair = conclusion.pair(partner);
        if !self.tables[conclusion.predicate].contains(&pair)
            && self.push(conclusion.predicate, &pair, duty, parents)
            && self.explains
        {
            let joined = self.find(premise.predicate, &premise.pair(partner));
            self.parents.extend(joined);
        }
    }

    /// Adds a fact that is not present, if there is room. More causes may be added after it.
    fn push(&mut self, predicate: usize, tuple: &[TermId], duty: Duty, parents: &[Fact]) -> bool {
        self.work += STEPS_PER_FACT;
        if !self.has_room() {
            return false;
        }
        let fact = Fact(self.len());
        let mut narrows = duty == Duty::Narrow || (duty == Duty::Subsumed && self.repeats_a_variable(tuple));
        if let Some(strongest) = self.strongest.iter_mut().find(|it| it.strength.predicate == predicate) {
            strongest.push(fact.0, tuple, &self.terms);
            narrows |= strongest.strength.of(tuple, &self.terms).is_none();
        }
        let table = &mut self.tables[predicate];
        let (row, causes) = (table.len(), (self.parents.len() as u32, self.atoms.len() as u32));
        let (owner, is_concluded) = self.author;
        self.entries.push(Entry {
            predicate: predicate as u16,
            owner,
            is_concluded,
            narrows,
            row,
            parents: causes.0,
            atoms: causes.1,
        });
        table.push(tuple, self.terms.len());
        self.rows[predicate].push(fact);
        if self.explains {
            self.parents.extend_from_slice(parents);
        }
        if narrows {
            for &term in tuple.iter().filter(|&&term| self.terms.view(term).id() != VarId::ZERO) {
                self.listeners[self.terms.position(term)].push(fact);
            }
        }
        true
    }

    fn repeats_a_variable(&self, tuple: &[TermId]) -> bool {
        let position = |&term| self.terms.position(term);
        match tuple {
            [] => false,
            [a, b] => position(a) == position(b),
            [first, rest @ ..] => {
                rest.iter().any(|term| position(term) == position(first)) || self.repeats_a_variable(rest)
            }
        }
    }

    #[inline]
    fn has_room(&mut self) -> bool {
        self.entries.len() + self.terms.len() < self.measured_until || self.measure()
    }

    /// Says whether there is room for more facts.
    #[cold]
    fn measure(&mut self) -> bool {
        // Beside its entry a fact has a row, a place on the agenda, and may listen to variables.
        let per_fact = size_of::<Entry>() + 4 * size_of::<Fact>();
        let causes = size_of_val(&self.parents[..]) + size_of_val(&self.atoms[..]);
        let mut bytes = per_fact * self.entries.len() + causes + self.tables.iter().map(Table::bytes).sum::<usize>();
        for strongest in &self.strongest {
            bytes += strongest.bytes()
                + BYTES_PER_TERM * self.terms.len() * 2 * self.tables[strongest.strength.predicate].arity();
        }
        let has_room = bytes < self.memory_limit && self.entries.len() < MOST_FACTS;
        self.measured_until = if has_room { self.entries.len() + self.terms.len() + MEASURE_EVERY } else { 0 };
        self.overflowed |= !has_room;
        has_room
    }

    /// Removes all but the oldest `len` facts.
    pub(super) fn truncate(&mut self, len: u32) {
        let Some(&first) = self.entries.get(len as usize) else { return };
        for entry in self.entries.drain(len as usize..).rev() {
            let table = &mut self.tables[usize::from(entry.predicate)];
            if entry.narrows {
                for &term in table.tuple(entry.row).iter().filter(|&&term| self.terms.view(term).id() != VarId::ZERO) {
                    self.listeners[self.terms.position(term)].pop();
                }
            }
            table.pop();
            self.rows[usize::from(entry.predicate)].pop();
        }
        self.strongest.iter_mut().for_each(|strongest| strongest.truncate(len));
        self.parents.truncate(first.parents as usize);
        self.atoms.truncate(first.atoms as usize);
    }

    /// Names the atoms from which a fact was derived.
    pub fn explain<D: Domains>(&self, fact: Fact, why: &mut Why<'_, D>) {
        if self.is_traced {
            return;
        }
        // Parents are older than their children, so taking the newest first meets each fact once.
        let mut open = SmallVec::<[Fact; 32]>::from_slice(&[fact]);
        while let Some(fact) = open.pop() {
            let (parents, atoms) = self.causes(fact);
            why.atoms(atoms.iter().copied());
            for parent in parents {
                if let Err(at) = open.binary_search(parent) {
                    open.insert(at, *parent);
                }
            }
        }
    }
}

/// The pairs of a predicate that have `term` at `position`.
#[derive(Clone, Copy, Debug)]
pub struct Side {
    /// The predicate's number.
    pub predicate: usize,
    /// 0 or 1.
    pub position: usize,
    /// The term there.
    pub term: TermId,
}

impl Side {
    fn pair(self, partner: TermId) -> [TermId; 2] {
        if self.position == 0 { [self.term, partner] } else { [partner, self.term] }
    }
}

/// Walks facts from the newest to the oldest, and so is not disturbed by those that are added.
#[derive(Debug)]
pub struct Cursor {
    predicate: usize,
    position: Option<usize>,
    row: Option<u32>,
}

impl Cursor {
    /// The next older fact.
    #[inline]
    pub fn next(&mut self, facts: &mut Facts) -> Option<Fact> {
        let row = self.row?;
        facts.work += 1;
        self.row = match self.position {
            Some(position) => facts.tables[self.predicate].older(position, row),
            None => row.checked_sub(1),
        };
        Some(facts.rows[self.predicate][row as usize])
    }
}
