//! Linear expressions while they are being collected.

use smallvec::SmallVec;

use crate::domain::{Var, VarId};
use crate::sort;

/// No coefficient or constant may be larger, so that a product that saturated is always noticed.
const LARGEST: u128 = 1 << 124;

/// `sum(a * x) + constant`.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub(super) terms: SmallVec<[(i128, VarId); 6]>,
    pub(super) constant: i128,
    pub(super) overflowed: bool,
}

impl Sum {
    /// The empty sum.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn of(terms: &[(i128, Var)]) -> Self {
        let mut sum = Self::new();
        terms.iter().for_each(|&(a, x)| sum.add(a, x));
        sum
    }

    /// Adds `a * x`.
    pub fn add(&mut self, a: i128, x: Var) {
        self.add_constant(a, x.offset().into());
        if !self.overflowed && x.id() != VarId::ZERO {
            self.terms.push((if x.is_negated() { -a } else { a }, x.id()));
        }
    }

    /// Adds `a * value`.
    pub fn add_constant(&mut self, a: i128, value: i128) {
        self.constant = self.constant.saturating_add(if value == 0 { 0 } else { a.saturating_mul(value) });
        self.overflowed |= a.unsigned_abs() > LARGEST || self.constant.unsigned_abs() > LARGEST;
    }

    /// Gives each variable one term, and folds those with one value into the constant. A short
    /// sum keeps its order, which is the one that its generated struct expects.
    pub(super) fn normalise(&mut self, declared: &[(i64, i64)]) {
        if self.terms.len() > 16 {
            sort::by_key(&mut self.terms, |term| term.1);
        }
        let reach = if self.terms.len() > 16 { 1 } else { 16 };
        let mut kept: usize = 0;
        for index in 0..self.terms.len() {
            let (a, x) = self.terms[index];
            let (lo, hi) = declared[x.index()];
            if lo == hi {
                self.add_constant(a, lo.into());
            } else if let Some(term) = self.terms[kept.saturating_sub(reach)..kept].iter_mut().find(|term| term.1 == x)
            {
                term.0 = term.0.saturating_add(a);
                self.overflowed |= term.0.unsigned_abs() > LARGEST;
            } else {
                self.terms[kept] = (a, x);
                kept += 1;
            }
        }
        self.terms.truncate(kept);
        self.terms.retain(|term| term.0 != 0);
    }

    /// The least and greatest value without the constant, and a bound on every partial sum with it.
    pub(super) fn range(&self, declared: &[(i64, i64)]) -> Option<(i128, i128, u128)> {
        let (mut least, mut greatest, mut magnitude) = (0, 0, self.constant.unsigned_abs());
        for &(a, x) in &self.terms {
            let (lo, hi) = declared[x.index()];
            let (p, q) = (a.checked_mul(lo.into())?, a.checked_mul(hi.into())?);
            magnitude = magnitude.checked_add(p.unsigned_abs().max(q.unsigned_abs())).filter(|&sum| sum <= LARGEST)?;
            least += p.min(q);
            greatest += p.max(q);
        }
        (!self.overflowed).then_some((least, greatest, magnitude))
    }
}
