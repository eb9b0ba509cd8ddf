//! Short equalities with coefficients of 1 and -1.
//!
//! These kernels earn their place on `magic-square`, `costas` and `golomb`, in the benchmark `same_search`.

mod bits;
mod shifts;
mod wide;
mod words;

use shifts::addition;
pub(crate) use shifts::reified_equality;
use wide::equal_wide;
use words::equal;

use super::propagator::Linear;
use crate::constraints::kernel::Kernel;
use crate::engine::{Propagation, Subscriptions};
use crate::store::{Events, Plain, VarId};

/// Each length is compiled by itself, so more would trade build time for sums that are rare.
const MOST_TERMS: usize = 5;

/// A sum of three to five words, of which at most the last is subtracted.
#[derive(Clone, Debug)]
pub struct WordSum {
    vars: [VarId; MOST_TERMS],
    len: u8,
    subtracts: bool,
    bound: i64,
}

impl WordSum {
    /// Whether `terms`, or their negations, can be put in that form.
    pub(crate) fn takes(terms: &[(i64, VarId)]) -> bool {
        let negative = terms.iter().filter(|term| term.0 < 0).count();
        (3..=MOST_TERMS).contains(&terms.len())
            && terms.iter().all(|term| term.0.abs() == 1)
            && negative.min(terms.len() - negative) <= 1
    }

    pub(crate) fn new(Linear { terms, bound, .. }: Linear<'_, i64>) -> Self {
        let sign = terms.iter().map(|term| term.0).sum::<i64>().signum();
        let mut vars = [VarId::ZERO; MOST_TERMS];
        vars.iter_mut().zip(terms).for_each(|(var, term)| *var = term.1);
        let subtracted = terms.iter().position(|term| term.0 != sign);
        vars.swap(subtracted.unwrap_or(terms.len() - 1), terms.len() - 1);
        Self { vars, len: terms.len() as u8, subtracts: subtracted.is_some(), bound: sign * bound }
    }

    #[inline(never)]
    fn narrow_as<const N: usize, const LAST: i64>(&self, store: &mut Plain) -> Propagation {
        let mut terms = [(1, VarId::ZERO); N];
        for (index, term) in terms.iter_mut().enumerate() {
            *term = (if index + 1 == N { LAST } else { 1 }, self.vars[index]);
        }
        equal::<N>(store, &terms, self.bound)
    }
}

impl Kernel for WordSum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|&x| on.on(x.into(), Events::BOUNDS));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        match (self.len, self.subtracts) {
            (3, false) => self.narrow_as::<3, 1>(store),
            (4, false) => self.narrow_as::<4, 1>(store),
            (_, false) => self.narrow_as::<5, 1>(store),
            (3, true) => addition(store, self.vars[0], self.vars[1], self.vars[2], self.bound),
            (4, true) => self.narrow_as::<4, -1>(store),
            (_, true) => self.narrow_as::<5, -1>(store),
        }
    }
}

/// Propagates `sum(terms) == bound` for coefficients of 1 and -1.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn propagate<const N: usize>(store: &mut Plain, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
    if let [(a, x), (b, y), (c, z)] = terms[..]
        && (a != b || b != c)
    {
        let (sign, x, y, z) = if a == b {
            (a, x, y, z)
        } else if a == c {
            (a, x, z, y)
        } else {
            (b, y, z, x)
        };
        addition(store, x, y, z, sign * bound)
    } else if terms.iter().all(|term| store.bits(term.1) != 0) {
        equal(store, terms, bound)
    } else {
        equal_wide(store, terms, bound)
    }
}
