//! The model's own clauses. Those of two literals are implications, which copies of a store share; longer ones are
//! watched like learned clauses.

use std::sync::Arc;

use super::{Cause, Explained, Lists, Literal, Side, Structure};
use crate::sort;
use crate::store::{Atom, Domains, Groups, Step};

/// A side that reaches `threshold` implies `literal`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Implication {
    threshold: i64,
    literal: Literal,
}

/// A list up to this long is read whole, which is quicker than finding the first implication that a change concerns.
const SHORT: usize = 8;

impl Explained {
    /// Takes the clauses of a model, before anything has changed.
    pub(super) fn state_clauses(&mut self, clauses: &Groups<Atom>) {
        let (mut implications, mut units, mut literals) = (Vec::new(), Vec::new(), Vec::new());
        for atoms in clauses.groups() {
            if atoms.iter().any(|&atom| self.is_true(atom)) {
                continue;
            }
            literals.clear();
            for &atom in atoms {
                if !self.is_false(atom) {
                    literals.push(self.literal(atom));
                }
            }
            // Of two literals on one side, the stronger adds nothing.
            sort::unstable_by_key(&mut literals, |literal| (literal.side, literal.bound));
            literals.dedup_by_key(|literal| literal.side);
            match *literals {
                [] => units.push(!Literal::TRUE),
                [only] => units.push(only),
                [a, b] => implications.extend([(!a, b), (!b, a)]),
                _ => self.clauses.add_stated(&self.root, &literals),
            }
        }
        sort::unstable_by_key(&mut implications, |implication| implication.0.bound);
        let keyed = |(premise, literal): (Literal, Literal)| {
            (premise.side.index(), Implication { threshold: premise.bound, literal })
        };
        let structure = Arc::get_mut(&mut self.structure).expect("the store has not been copied yet");
        (structure.implications, structure.units) = (Lists::new(implications.into_iter().map(keyed).collect()), units);
        self.keep_values();
    }

    /// Applies the implications whose thresholds `side` passed on its way from `old` to `bound`.
    #[inline]
    pub(super) fn apply_implications(&mut self, structure: &Structure, side: Side, old: i64, bound: i64) -> Step {
        let all = structure.implications.of(side.index());
        let is_behind = |implication: &Implication| implication.threshold <= old;
        let first = if all.len() > SHORT && is_behind(&all[0]) { all.partition_point(is_behind) } else { 0 };
        for &Implication { threshold, literal } in all[first..].iter().take_while(|it| it.threshold <= bound) {
            self.work += 1;
            if !self.holds(literal) {
                self.imply(literal, Cause::Literal(side.at_least(threshold)))?;
            }
        }
        Ok(())
    }
}
