//! Reasoning from the bounds that variables were made with.
//!
//! A model is built from these alone, and never from what has been narrowed since, so that every mode accepts the
//! same models.

use super::{Atom, IntSet, Op, Var, VarId};
use crate::sort;

/// Something that knows the bounds that each variable was made with.
pub trait DeclaredBounds {
    /// Those bounds, by variable.
    fn declared(&self) -> &[(i64, i64)];

    /// The bounds that `x` was declared with.
    fn bounds(&self, x: Var) -> (i64, i64) {
        x.outer_bounds(self.declared()[x.id().index()])
    }

    /// The value of `x`, if it was declared with only one.
    fn value(&self, x: Var) -> Option<i64> {
        let (lo, hi) = self.bounds(x);
        (lo == hi).then_some(lo)
    }

    /// The least and the greatest value that any of `xs` was declared with.
    fn hull(&self, xs: &[Var]) -> (i64, i64) {
        xs.iter().map(|&x| self.bounds(x)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((0, 0))
    }

    /// The greatest absolute value of `x`.
    fn magnitude(&self, x: Var) -> i128 {
        let (lo, hi) = self.bounds(x);
        lo.unsigned_abs().max(hi.unsigned_abs()).into()
    }

    /// Whether `x` was declared with bounds less than 64 apart, so that every store has it as a word.
    fn fits_word(&self, x: Var) -> bool {
        let (lo, hi) = self.bounds(x);
        hi.abs_diff(lo) < 64
    }

    /// Whether `x` was declared with two values.
    fn is_two_valued(&self, x: VarId) -> bool {
        let (lo, hi) = self.declared()[x.index()];
        hi.abs_diff(lo) == 1
    }

    /// `atom`, or a constant if the declared bounds decide it; on two values, always a bound.
    fn simplified(&self, atom: Atom) -> Atom {
        let (lo, hi) = self.declared()[atom.var.index()];
        let interior = matches!(atom.op, Op::Eq | Op::Ne) && lo < atom.value && atom.value < hi;
        match (atom.accepts(lo), atom.accepts(hi)) {
            (at_lo, at_hi) if at_lo == at_hi && !interior => Atom::constant(at_lo),
            (true, _) if hi.abs_diff(lo) == 1 => atom.var.le(lo),
            (_, true) if hi.abs_diff(lo) == 1 => atom.var.ge(hi),
            _ => atom,
        }
    }

    /// A clause in order, without false or repeated atoms; `None` if it always holds.
    fn simplified_clause(&self, mut atoms: Vec<Atom>) -> Option<Vec<Atom>> {
        atoms.iter_mut().for_each(|atom| *atom = self.simplified(*atom));
        atoms.retain(|&atom| atom != Atom::FALSE);
        sort::unstable(&mut atoms);
        atoms.dedup();
        let holds = atoms.iter().any(|&atom| atom == Atom::TRUE || atoms.binary_search(&!atom).is_ok());
        (!holds).then_some(atoms)
    }

    /// The part of `set` that matters to `x`. A large set stays whole, so that other constraints can share it.
    fn reachable_part(&self, x: Var, set: &IntSet) -> IntSet {
        let (lo, hi) = self.bounds(x);
        let is_whole = set.identity().is_some() && set.runs_within(lo, hi).len() > 1;
        if is_whole { set.clone() } else { set.intersection(&IntSet::range(lo, hi)) }
    }
}
