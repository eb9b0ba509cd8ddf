//! Disequalities at work where a domain is wider than a word.

use super::Plain;
use super::links::{Bundle, GeneralLink, Links, Span};
use crate::store::{Bits, Domains, Step, Store, VarId};

/// Each bit of two words, by its position modulo 512. Positions outside the words have none.
pub(super) static BIT: [u128; 512] = {
    let (mut bits, mut position) = ([0; 512], 0);
    while position < 128 {
        bits[position] = 1 << position;
        position += 1;
    }
    bits
};

impl Plain {
    /// A neighbour whose own links have been applied has already been checked against this value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn apply_general(&mut self, links: &Links, spans: &[Span], x: VarId) -> Step {
        let value = self.lo(x);
        let position = value.wrapping_sub(self.base(x));
        for span in spans {
            // The neighbours that have lost a bound, or a value that someone waits for.
            let mut concerned = 0;
            for bit in Bits(span.neighbours & !self.cells[self.applied + span.block as usize]) {
                let bundle = &links.bundles[span.bundle(bit)];
                if bundle.is_short {
                    concerned |= u64::from(self.clear_two_words(bundle, position)) << bit;
                } else if bundle.shift_count == 0 {
                    self.remove_each(&links.general[bundle.first as usize..], value)?;
                } else {
                    concerned |= u64::from(self.clear_bits(bundle, position)) << bit;
                }
            }
            for bit in Bits(concerned) {
                self.mend_bounds(VarId(span.block * 64 + bit))?;
            }
        }
        let cell = self.applied + x.index() / 64;
        self.write(cell, self.cells[cell] | 1 << (x.index() % 64));
        Ok(())
    }

    /// Applies the general links up to the end of their bundle.
    #[inline(never)]
    fn remove_each(&mut self, links: &[GeneralLink], value: i64) -> Step {
        for link in links {
            self.remove(link.neighbour, i64::from(link.sign) * value + link.shift, |_| {})?;
            if link.is_last {
                break;
            }
        }
        Ok(())
    }

    /// Clears a neighbour's bits with no look at its bounds, and tells whether they need mending or its listeners
    /// waking.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clear_bits(&mut self, bundle: &Bundle, position: i64) -> bool {
        let (first, spare) = (bundle.first as usize, usize::from(bundle.spare));
        let [lo, hi, words @ ..] = &mut self.cells[first..first + 3 + spare / 64] else { return false };
        let (lo, hi) = (*lo as i64 - i64::from(bundle.base), *hi as i64 - i64::from(bundle.base));
        let (mut is_bound, mut cleared) = (false, 0);
        for index in 0..3 {
            let gone = position + i64::from(bundle.shifts[index]);
            is_bound |= (gone == lo) | (gone == hi);
            let bit = (gone as u64).min(spare as u64) as usize;
            let word = words[bit / 64];
            self.history.note(first + 2 + bit / 64, word);
            cleared |= word & 1 << (bit % 64);
            words[bit / 64] = word & !(1 << (bit % 64));
            if index + 1 == usize::from(bundle.shift_count) {
                break;
            }
        }
        is_bound | bundle.hears_holes & (cleared != 0)
    }

    /// [`Self::clear_bits`] for a bundle that [is short](Bundle::is_short).
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn clear_two_words(&mut self, bundle: &Bundle, position: i64) -> bool {
        let bit = |position: i64| BIT[position as usize % 512];
        let [a, b, c] = bundle.shifts;
        let gone = bit(position + i64::from(a)) | bit(position + i64::from(b)) | bit(position + i64::from(c));
        let [lo, hi, low, high] = &mut self.cells[bundle.first as usize..bundle.first as usize + 4] else {
            return false;
        };
        (*low, *high) = (*low & !gone as u64, *high & !(gone >> 64) as u64);
        gone & (bit(*lo as i64 - i64::from(bundle.base)) | bit(*hi as i64 - i64::from(bundle.base))) != 0
    }
}
