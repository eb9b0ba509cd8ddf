//! Very long sums, counts and clauses, as trees of short ones.
//!
//! A propagator reads its whole list after each change, so one dive would be quadratic in the length.
//! A maximum stays whole: its parts would each send their own wave through the precedences.

use super::{Builder, Goal, Sum};
use crate::data::Fault;
use crate::domain::{Atom, Var};

/// The longest list that stays whole.
pub(super) const LONGEST_WHOLE: usize = 1024;
const PART: usize = 64;

impl Builder {
    /// Replaces the terms of a very long, normalised `sum` by partial sums, and gives it as it was.
    pub(super) fn sum_in_parts(&mut self, sum: &mut Sum) -> Result<Option<Sum>, Fault> {
        // Past that magnitude a partial sum might not fit a variable.
        if sum.terms.len() <= LONGEST_WHOLE || sum.range(&self.declared).is_none_or(|range| range.2 >= 1 << 61) {
            return Ok(None);
        }
        let whole = sum.clone();
        while sum.terms.len() > LONGEST_WHOLE {
            for terms in std::mem::take(&mut sum.terms).chunks(PART) {
                sum.add(1, self.linear(Sum { terms: terms.into(), ..Sum::new() })?);
            }
        }
        Ok(Some(whole))
    }

    pub(super) fn any_in_parts(&mut self, goal: Goal, atoms: &[Atom]) -> Atom {
        let parts = atoms.chunks(PART).map(|part| self.any(Goal::Reified, part.to_vec())).collect();
        self.any(goal, parts)
    }

    pub(super) fn count_in_parts(&mut self, atoms: &[Atom]) -> Result<Var, Fault> {
        // No part may take the target for its result.
        self.target = None;
        let mut total = Sum::new();
        for part in atoms.chunks(PART) {
            total.add(1, self.count(part.to_vec())?);
        }
        self.linear(total)
    }
}
