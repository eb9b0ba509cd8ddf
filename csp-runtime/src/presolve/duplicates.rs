//! Rows that say the same: parallel sums, equal clauses, and common subexpressions.

use std::any::{Any, TypeId};
use std::collections::HashMap;
use std::collections::hash_map::Entry;

use super::{Kind, Linear, Presolver, Row};
use crate::engine::{Condition, Reduction};
use crate::model::flat::Operand;
use crate::sort;
use crate::store::{Atom, Relation, Var, VarId};

/// A longer array is told from others by its address, since those are kept once.
const LONGEST_COMPARED: usize = 32;

fn mix(hash: u64, word: u64) -> u64 {
    (hash.rotate_left(23) ^ word).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Linear {
    fn sign(&self) -> i128 {
        self.terms[0].0.signum()
    }

    /// The terms, with the first coefficient positive.
    fn direction(&self) -> impl Iterator<Item = (i128, VarId)> {
        self.terms.iter().map(|&(a, x)| (a * self.sign(), x))
    }

    /// What it says of its direction: a relation, a bound, and whether it says the opposite of that.
    fn claim(&self) -> (bool, i128, bool) {
        match self.relation {
            Relation::AtMost if self.sign() > 0 => (false, -self.constant, false),
            Relation::AtMost => (false, self.constant - 1, true),
            relation => (true, -self.constant * self.sign(), relation == Relation::NotEqual),
        }
    }
}

fn linear(row: &Row) -> Option<&Linear> {
    if let Kind::Linear(linear) = &row.kind { Some(linear) } else { None }
}

impl Presolver {
    pub(super) fn merge_duplicates(&mut self) {
        let hash = |row: &Row| match &row.kind {
            Kind::Linear(linear) => {
                Some(linear.direction().fold(1, |hash, (a, x)| mix(mix(hash, a as u64), x.0.into())))
            }
            Kind::Clause(atoms) => Some(
                atoms
                    .iter()
                    .fold(2, |hash, it| mix(mix(hash, it.value as u64), u64::from(it.var.0) << 2 | it.op as u64)),
            ),
            _ => None,
        };
        let mut hashes: Vec<(u64, usize)> =
            self.rows.iter().zip(0..).filter_map(|(row, at)| Some((hash(row)?, at))).collect();
        sort::unstable(&mut hashes);
        for same in hashes.chunk_by(|a, b| a.0 == b.0).filter(|same| same.len() > 1) {
            let is_alike = |at: &usize| match (&self.rows[same[0].1].kind, &self.rows[*at].kind) {
                (Kind::Linear(a), Kind::Linear(b)) => a.direction().eq(b.direction()),
                (Kind::Clause(a), Kind::Clause(b)) => a == b,
                _ => false,
            };
            let group: Vec<usize> = same.iter().map(|entry| entry.1).filter(is_alike).collect();
            if linear(&self.rows[group[0]]).is_some() { self.merge_parallel(group) } else { self.merge_clauses(&group) }
        }
        self.merge_functions();
    }

    fn drop_repeated(&mut self, at: usize) {
        self.rows[at].kind = Kind::Gone;
        self.note(Reduction::RepeatedConstraint);
    }

    fn merge_clauses(&mut self, group: &[usize]) {
        let first = group.iter().copied().find(|&at| !self.rows[at].head.condition.is_reified).unwrap_or(group[0]);
        let truth = self.rows[first].head.condition.atom;
        for &at in group.iter().filter(|&&at| at != first) {
            let other = self.rows[at].head.condition.atom;
            if if truth == Atom::TRUE {
                self.variables.require(other)
            } else {
                self.variables.merge_truths(truth, other)
            } {
                self.drop_repeated(at);
            }
        }
    }

    /// For sums with one direction.
    fn merge_parallel(&mut self, mut group: Vec<usize>) {
        let claim = |rows: &[Row], at: usize| linear(&rows[at]).expect("the group has only sums").claim();
        // The tightest bounds that must hold, and the rows that say so.
        let (mut lo, mut hi) = ((i128::MIN, usize::MAX), (i128::MAX, usize::MAX));
        for &at in group.iter().filter(|&&at| self.rows[at].head.condition == Condition::ALWAYS) {
            match claim(&self.rows, at) {
                (false, bound, false) if bound < hi.0 => hi = (bound, at),
                (false, bound, true) if bound >= lo.0 => lo = (bound + 1, at),
                (true, value, false) if lo.0 <= value && value <= hi.0 => (lo, hi) = ((value, at), (value, at)),
                (true, _, false) => self.variables.has_failed = true,
                _ => {}
            }
        }
        self.variables.has_failed |= lo.0 > hi.0;
        group.retain(|&at| at != lo.1 && at != hi.1);
        if lo.0 == hi.0 && lo.1 != hi.1 {
            if let Kind::Linear(upper) = &mut self.rows[hi.1].kind {
                (upper.relation, self.variables.has_changed) = (Relation::Equal, true);
            }
            self.drop_repeated(lo.1);
        }
        sort::by_key(&mut group, |&at| {
            (claim(&self.rows, at).0, claim(&self.rows, at).1, !self.rows[at].head.condition.is_reified)
        });
        // The last claim that is reified, with its truth.
        let mut known: Option<(bool, i128, Atom)> = None;
        for at in group {
            let ((is_equation, bound, is_denied), condition) = (claim(&self.rows, at), self.rows[at].head.condition);
            let truth = match known {
                _ if bound < lo.0 || is_equation && bound > hi.0 => Some(Atom::FALSE),
                _ if bound >= hi.0 && (!is_equation || lo.0 == hi.0) => Some(Atom::TRUE),
                Some((was_equation, same, truth)) if (was_equation, same) == (is_equation, bound) => Some(truth),
                _ => None,
            };
            match truth.map(|truth| if is_denied { !truth } else { truth }) {
                Some(truth) => {
                    let atoms = if condition.is_reified { vec![truth] } else { vec![truth, !condition.atom] };
                    let row = &mut self.rows[at];
                    row.head.condition = if condition.is_reified { condition } else { Condition::ALWAYS };
                    (row.kind, self.variables.has_changed) = (Kind::Clause(atoms), true);
                    self.note(Reduction::RepeatedConstraint);
                }
                None if condition.is_reified => {
                    known = Some((is_equation, bound, if is_denied { !condition.atom } else { condition.atom }));
                }
                None => {}
            }
        }
    }

    /// Gives equal functions of equal operands one result.
    fn merge_functions(&mut self) {
        let mut results: HashMap<(TypeId, usize, Vec<i64>), Var> = HashMap::new();
        for at in 0..self.rows.len() {
            let Kind::Other(constraint) = &mut self.rows[at].kind else { continue };
            let Some((tag, result)) = constraint.function() else { continue };
            let (mut key, words) =
                (Vec::new(), |x: &Var| [i64::from(x.id().0) * 2 + i64::from(x.is_negated()), x.offset()]);
            constraint.visit(&mut |operand| match operand {
                Operand::Var(x) => key.extend(words(x)),
                Operand::Atom(atom) => key.extend([i64::from(atom.var.0) * 4 + atom.op as i64, atom.value]),
                Operand::Array(xs) if xs.len() > LONGEST_COMPARED => key.extend([-1, xs.as_ptr().addr() as i64]),
                Operand::Array(xs) => key.extend(xs.iter().flat_map(words)),
                Operand::Pinned(_) | Operand::Unknown => unreachable!("a function shows all its operands"),
            });
            key.truncate(key.len() - 2);
            match results.entry(((&**constraint as &dyn Any).type_id(), tag, key)) {
                Entry::Occupied(first) if self.variables.merge(*first.get(), result) => self.drop_repeated(at),
                entry => _ = entry.or_insert(result),
            }
        }
    }
}
