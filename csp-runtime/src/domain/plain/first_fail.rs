//! Finding the open variable with the fewest values.

use super::Plain;
use crate::domain::{Var, VarId};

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
        match self.cells[x.index()] {
            0 if self.wide_bounds(x).0 == self.wide_bounds(x).1 => 1,
            0 => self.wide_size(x),
            word => word.count_ones().into(),
        }
    }
}

/// The position of the first of the least sizes above 1. Now and then it looks whether it has found a 2.
#[cfg_attr(not(debug_assertions), inline(always))]
fn smallest<T: Copy>(items: &[T], size: impl Fn(T) -> u64) -> usize {
    // Sizes count from 2, so that those of the fixed wrap round and lose.
    let (mut least, mut best, mut position) = (u64::MAX, 0, 0);
    for part in items.chunks(16) {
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
