//! Finding the open variable with the fewest values.

use super::Plain;
use super::settle_wide::BIT;
use crate::store::{Var, VarId};

/// Trades a branch that is hard to predict against reading on after a size of 2, which nothing beats.
const SIZES_BETWEEN_LOOKS: usize = 16;

impl Plain {
    /// The position of the first of the open `words` with the fewest values.
    #[inline]
    pub(crate) fn smallest_word(&self, words: &[u64]) -> usize {
        self.counting_fast(
            #[inline(always)]
            || smallest(words, |word| word.count_ones().into()),
        )
    }

    /// The same among any variables.
    pub(super) fn smallest_domain(&self, vars: &[Var]) -> usize {
        self.counting_fast(
            #[inline(always)]
            || {
                smallest(
                    vars,
                    #[inline(always)]
                    |x| self.count_values(x.id()),
                )
            },
        )
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn counting_fast(&self, work: impl FnOnce() -> usize) -> usize {
        match self.processor {
            Some(processor) => processor.run(work),
            None => work(),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn count_values(&self, x: VarId) -> u64 {
        let word = self.cells[x.index()];
        if word != 0 {
            return word.count_ones().into();
        }
        let place = &self.places[x.index()];
        match self.cells[place.wide as usize..] {
            // Without a branch on whether it is fixed, which no predictor learns.
            [lo, hi, low, high, ..] if place.words == 2 => {
                let bit = |value: u64| BIT[value.wrapping_sub(place.base as u64) as usize % 512];
                let members = (u128::from(high) << 64 | u128::from(low)) & (bit(hi) << 1).wrapping_sub(bit(lo));
                members.count_ones().into()
            }
            [lo, hi, ..] if lo == hi => 1,
            _ => self.wide_size(x),
        }
    }
}

/// The position of the first of the least sizes above 1. Now and then it looks whether it has found a 2.
#[cfg_attr(not(debug_assertions), inline(always))]
fn smallest<T: Copy>(items: &[T], size: impl Fn(T) -> u64) -> usize {
    // Sizes count from 2, so that those of the fixed wrap round and lose.
    let (mut least, mut best, mut position) = (u64::MAX, 0, 0);
    for part in items.chunks(SIZES_BETWEEN_LOOKS) {
        for &item in part {
            let size = size(item).wrapping_sub(2);
            best = std::hint::select_unpredictable(size < least, position, best);
            least = least.min(size);
            position += 1;
        }
        if least == 0 {
            break;
        }
    }
    best
}
