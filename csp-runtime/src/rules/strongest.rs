//! Predicates with an argument whose values are ordered by strength, as `d` is in `a + d <= b`.

use smallvec::SmallVec;

use super::table::{Table, TermId};
use super::terms::Terms;

/// The macro has proved that a fact implies each that differs only in having less strength.
#[derive(Clone, Copy, Debug)]
pub struct Strength {
    /// The predicate's number.
    pub predicate: usize,
    /// The position of the argument.
    pub position: usize,
    /// 1 if a larger value says more, and -1 if a smaller one does.
    pub sign: i64,
}

impl Strength {
    /// The strength of a tuple, if that argument is a constant.
    #[inline]
    pub(super) fn of(self, tuple: &[TermId], terms: &Terms) -> Option<i64> {
        terms.constant(tuple[self.position]).map(|value| self.sign * value)
    }

    /// The other arguments.
    #[inline]
    pub(super) fn key(self, tuple: &[TermId]) -> SmallVec<[TermId; 4]> {
        tuple[..self.position].iter().chain(&tuple[self.position + 1..]).copied().collect()
    }
}

/// The strongest fact of a predicate for each choice of its other arguments.
#[derive(Clone, Debug)]
pub(super) struct Strongest {
    pub strength: Strength,
    /// A key comes again with each stronger fact, and is found at its newest.
    keys: Table,
    /// Beside each key, the strength and the number of the fact.
    records: Vec<(i64, u32)>,
}

impl Strongest {
    pub fn new(strength: Strength, arity: usize) -> Self {
        Self { strength, keys: Table::new(arity - 1), records: Vec::new() }
    }

    /// The greatest strength among the facts with the other arguments of `tuple`.
    #[inline]
    pub fn record(&self, tuple: &[TermId]) -> Option<i64> {
        self.keys.find(&self.strength.key(tuple)).map(|row| self.records[row as usize].0)
    }

    /// Takes note of a new fact.
    pub fn push(&mut self, fact: u32, tuple: &[TermId], terms: &Terms) {
        if let Some(strength) = self.strength.of(tuple, terms).filter(|&new| Some(new) > self.record(tuple)) {
            self.keys.push(&self.strength.key(tuple), terms.len());
            self.records.push((strength, fact));
        }
    }

    /// Forgets all but the oldest `len` facts.
    pub fn truncate(&mut self, len: u32) {
        while self.records.pop_if(|record| record.1 >= len).is_some() {
            self.keys.pop();
        }
    }

    pub fn bytes(&self) -> usize {
        self.keys.bytes() + size_of_val(&self.records[..])
    }
}

/// The model's mentions of such a predicate, by their other arguments.
#[derive(Debug)]
pub(super) struct Ladders {
    pub strength: Strength,
    keys: Table,
    /// Beside each key, the strength and the row of each mention.
    rungs: Vec<Vec<(i64, u32)>>,
    /// Whether some mention has a variable for its strength.
    pub has_variable: bool,
}

impl Ladders {
    pub fn new(strength: Strength, arity: usize, mentions: &Table, terms: &Terms) -> Self {
        let mut this = Self { strength, keys: Table::new(arity - 1), rungs: Vec::new(), has_variable: false };
        for row in 0..mentions.len() {
            let (key, value) = (strength.key(mentions.tuple(row)), strength.of(mentions.tuple(row), terms));
            let at = this.keys.find(&key).unwrap_or_else(|| {
                this.keys.push(&key, terms.len());
                this.rungs.push(Vec::new());
                this.keys.len() - 1
            });
            this.rungs[at as usize].extend(value.map(|value| (value, row)));
            this.has_variable |= value.is_none();
        }
        this
    }

    /// The rows of the mentions that are weaker than `tuple`.
    pub fn weaker(&self, tuple: &[TermId], terms: &Terms) -> impl Iterator<Item = u32> {
        let strength = self.strength.of(tuple, terms);
        let rungs = self.keys.find(&self.strength.key(tuple)).map_or(&[][..], |at| &self.rungs[at as usize]);
        rungs.iter().filter(move |rung| Some(rung.0) < strength).map(|rung| rung.1)
    }
}
