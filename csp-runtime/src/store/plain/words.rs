//! What search and the kernels ask of this store alone, mostly in terms of bit words.

use std::ops::Range;

use super::Plain;
use crate::store::{Cell, Failure, Step, VarId};

impl Plain {
    /// The word of `x`, or 0 if it is wide.
    #[inline]
    pub(crate) fn bits(&self, x: VarId) -> u64 {
        self.cells[x.index()]
    }

    /// The words of variables that are numbered in a row.
    #[inline]
    pub(crate) fn words(&self, ids: Range<usize>) -> &[u64] {
        &self.cells[ids]
    }

    /// The word of each of `xs`, and the value that its bit 0 stands for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn words_and_bases<const N: usize>(&self, xs: [VarId; N]) -> ([u64; N], [i64; N]) {
        let (cells, mut words, mut bases) = (&self.cells[..self.places.len()], [0; N], [0; N]);
        for index in 0..N {
            (words[index], bases[index]) = (cells[xs[index].index()], self.places[xs[index].index()].base);
        }
        (words, bases)
    }

    /// The propagators' cells from `first` on.
    #[inline]
    pub(crate) fn cells_from<const N: usize>(&self, first: Cell) -> [u64; N] {
        *self.cells[self.state + first.0 as usize..].first_chunk().expect("a propagator reads its own cells")
    }

    /// Sets those cells.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn set_cells_from<const N: usize>(&mut self, first: Cell, values: [u64; N]) {
        let first = self.state + first.0 as usize;
        let (cells, history) = (&mut self.cells[first..][..N], &mut self.history);
        // One by one, for a copy would load as vectors what was just stored as words.
        for index in 0..N {
            if !history.copies() && cells[index] != values[index] {
                history.note(first + index, cells[index]);
            }
            cells[index] = values[index];
        }
    }

    /// Whether any variable is wider than a word.
    pub(crate) fn has_wide(&self) -> bool {
        self.has_wide
    }

    /// Keeps `bits`, which are some but not all of the word of `x`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn keep_bits(&mut self, x: VarId, bits: u64) {
        self.set_word(x, self.cells[x.index()], bits);
    }

    /// Keeps `new`, which is some or all of `old`, the word of `x`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn keep_some(&mut self, x: VarId, old: u64, new: u64) {
        if new != old {
            self.set_word(x, old, new);
        }
    }

    /// Keeps the bits of `mask` in the word of `x`.
    #[inline]
    pub(crate) fn keep(&mut self, x: VarId, mask: u64) -> Step {
        self.mask_word(x, self.cells[x.index()], mask)
    }

    /// Narrows `x` to `lo..=hi`, which is empty or lies within its bounds. Gives its new bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn squeeze(&mut self, x: VarId, lo: i64, hi: i64) -> Result<(i64, i64), Failure> {
        let (word, place) = (self.cells[x.index()], &self.places[x.index()]);
        if lo > hi {
            Err(Failure(()))
        } else if word != 0 {
            let base = place.base;
            let kept = word & (2_u64 << (hi - base)).wrapping_sub(1 << (lo - base));
            self.mask_word(x, word, kept)?;
            Ok((base + i64::from(kept.trailing_zeros()), base + i64::from((kept | 1).ilog2())))
        } else {
            let bounds =
                if place.words == 0 && self.gaps.is_empty() { (lo, hi) } else { self.members_within(x, lo, hi)? };
            self.move_bounds(x, bounds);
            Ok(bounds)
        }
    }
}
