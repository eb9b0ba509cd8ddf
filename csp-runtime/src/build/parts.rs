//! Very long sums, counts and extrema, as trees of short ones.
//!
//! A propagator reads its whole list after each change, so one dive would be quadratic in the length.

use super::{Builder, Sum};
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

    pub(super) fn count_in_parts(&mut self, atoms: &[Atom]) -> Result<Var, Fault> {
        let mut total = Sum::new();
        self.parts(atoms, |builder, part| builder.count(part.to_vec()))?.into_iter().for_each(|x| total.add(1, x));
        self.linear(total)
    }

    pub(super) fn max_in_parts(&mut self, xs: &[Var]) -> Result<Var, Fault> {
        let maxima = self.parts(xs, Self::max)?;
        self.max(&maxima)
    }

    /// The result of `operation` on each part. The target is not theirs to take.
    fn parts<T>(
        &mut self,
        list: &[T],
        operation: fn(&mut Self, &[T]) -> Result<Var, Fault>,
    ) -> Result<Vec<Var>, Fault> {
        let target = self.target.take();
        let results = list.chunks(PART).map(|part| operation(self, part)).collect();
        self.target = target;
        results
    }
}
