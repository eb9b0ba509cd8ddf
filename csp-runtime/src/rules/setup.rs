//! What a model says to one engine.

use super::strongest::{Ladders, Strength};
use super::table::{Table, TermId};
use super::terms::Terms;
use crate::store::{Atom, Cell};

/// The positions of an engine's cells: the number of facts, the number of candidates that are settled, and then the
/// size of each variable's domain when its facts were last narrowed.
pub(super) const FACT_COUNT: usize = 0;
pub(super) const SETTLED: usize = 1;
pub(super) const SIZES: usize = 2;

/// A constraint of the model that is a fact once `atom` is true.
#[derive(Clone, Copy, Debug)]
pub(super) struct Candidate {
    pub atom: Atom,
    pub predicate: u32,
    /// Its row among the predicate's mentions.
    pub row: u32,
}

#[derive(Debug, Default)]
pub(super) struct Setup {
    pub terms: Terms,
    /// For each predicate, the tuples that the model mentions.
    pub mentions: Vec<Table>,
    /// Beside each of `mentions`, the atoms that the fact makes true.
    pub decides: Vec<Vec<Vec<Atom>>>,
    pub ladders: Vec<Ladders>,
    pub candidates: Vec<Candidate>,
    pub cells: Cell,
    pub memory_limit: usize,
    /// Whether any fact has to be propagated.
    pub narrows: bool,
    /// Whether rewriting rules are joins, because no constraint may be replaced.
    pub joins_rewrites: bool,
    /// Whether the model has no other engine.
    pub is_alone: bool,
}

impl Setup {
    pub fn new(arities: &[usize]) -> Self {
        let mentions = arities.iter().map(|&arity| Table::new(arity)).collect();
        Self { mentions, decides: vec![Vec::new(); arities.len()], ..Self::default() }
    }

    /// The row of a tuple among a predicate's mentions.
    pub fn row(&mut self, predicate: usize, tuple: &[TermId]) -> u32 {
        let table = &mut self.mentions[predicate];
        table.find(tuple).unwrap_or_else(|| {
            table.push(tuple, self.terms.len());
            self.decides[predicate].push(Vec::new());
            table.len() - 1
        })
    }

    /// Orders the mentions by strength, once they are all there.
    pub fn rank(&mut self, strengths: &[Strength]) {
        for &strength in strengths {
            let mentions = &self.mentions[strength.predicate];
            let ladders = Ladders::new(strength, mentions.arity(), mentions, &self.terms);
            self.narrows |= ladders.has_variable;
            self.ladders.push(ladders);
        }
    }

    /// The initial values of [`Self::cells`].
    pub fn initial_cells(&self) -> impl Iterator<Item = u64> + use<> {
        std::iter::repeat_n(0, SIZES + if self.narrows { self.terms.variables().len() } else { 0 })
    }
}
