//! A term of a long sum: a multiple of a variable, or of a constant that a variable picks.

use std::sync::Arc;

use crate::store::{Bits, Domains, Failure, Plain, VarId};

/// `factor * var`, or `factor * prices[var]`.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub factor: i64,
    pub var: VarId,
    /// A value for each bit of the variable.
    pub prices: Option<Arc<[i64]>>,
    /// Whether those never fall, so that the variable's bounds give theirs.
    pub is_rising: bool,
    /// The bounds of what `factor` multiplies, when they were last read or narrowed.
    pub lo: i64,
    pub hi: i64,
    /// With prices, the word that those bounds are of.
    word: u64,
}

impl Term {
    pub(super) fn new(factor: i64, var: VarId) -> Self {
        Self { factor, var, prices: None, is_rising: false, lo: 0, hi: 0, word: 0 }
    }

    /// The present bounds.
    pub(super) fn bounds(&self, store: &Plain) -> (i64, i64) {
        match &self.prices {
            Some(prices) => within(prices, store.bits(self.var), i64::MIN, i64::MAX).1,
            None => store.bounds(self.var),
        }
    }

    /// Brings `lo` and `hi` up to date.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn read(&mut self, store: &Plain) {
        match &self.prices {
            None => (self.lo, self.hi) = store.bounds(self.var),
            Some(prices) if self.is_rising => (self.lo, self.hi) = ends(prices, store.bits(self.var)),
            Some(_) if self.word == store.bits(self.var) => {}
            Some(prices) => (self.word, (self.lo, self.hi)) = within(prices, store.bits(self.var), i64::MIN, i64::MAX),
        }
    }

    /// Narrows it to `lo..=hi`, which is empty or lies within its bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn squeeze(&mut self, store: &mut Plain, lo: i64, hi: i64) -> Result<(), Failure> {
        let Some(prices) = &self.prices else {
            (self.lo, self.hi) = store.squeeze(self.var, lo, hi)?;
            return Ok(());
        };
        if self.is_rising {
            let word = trimmed(prices, store.bits(self.var), lo, hi);
            store.keep(self.var, word)?;
            (self.lo, self.hi) = ends(prices, word);
            return Ok(());
        }
        (self.word, (self.lo, self.hi)) = within(prices, store.bits(self.var), lo, hi);
        store.keep(self.var, self.word)
    }
}

/// The bits of `word` whose prices are in `lo..=hi`, with the least and the greatest of those.
#[inline]
fn within(prices: &[i64], word: u64, lo: i64, hi: i64) -> (u64, (i64, i64)) {
    let (mut kept, mut least, mut greatest) = (0, i64::MAX, i64::MIN);
    for bit in Bits(word) {
        let price = prices[bit as usize];
        kept |= u64::from((lo <= price) & (price <= hi)) << bit;
        least = least.min(std::hint::select_unpredictable(lo <= price, price, i64::MAX));
        greatest = greatest.max(std::hint::select_unpredictable(price <= hi, price, i64::MIN));
    }
    (kept, (least, greatest))
}

/// The prices of the first and the last bit of `word`, which has some.
#[inline]
fn ends(prices: &[i64], word: u64) -> (i64, i64) {
    (prices[word.trailing_zeros() as usize], prices[word.ilog2() as usize])
}

/// The bits of `word` whose prices are in `lo..=hi`, if those never fall.
#[inline]
fn trimmed(prices: &[i64], mut word: u64, lo: i64, hi: i64) -> u64 {
    while word != 0 && prices[word.trailing_zeros() as usize] < lo {
        word &= word - 1;
    }
    while word != 0 && prices[word.ilog2() as usize] > hi {
        word ^= 1 << word.ilog2();
    }
    word
}
