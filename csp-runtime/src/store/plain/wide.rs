//! Domains wider than a word: two bounds, and holes as bits or as gaps.
//!
//! Bits and gaps outside the bounds mean nothing, and both bounds are always members.

use super::{FAILED, Plain};
use crate::store::{Events, Failure, Step, VarId, range_mask};

impl Plain {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn wide_bounds(&self, x: VarId) -> (i64, i64) {
        let cell = self.places[x.index()].wide as usize;
        let bounds = &self.cells[cell..cell + 2];
        (bounds[0] as i64, bounds[1] as i64)
    }

    /// The cell and the bit of a value within the bounds, if `x` has bits.
    #[inline]
    fn locate(&self, x: VarId, value: i64) -> Option<(usize, u32)> {
        let place = &self.places[x.index()];
        let position = value.wrapping_sub(place.base) as usize;
        (place.words != 0).then(|| (place.wide as usize + 2 + position / 64, position as u32 % 64))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn wide_contains(&self, x: VarId, value: i64) -> bool {
        let (lo, hi) = self.wide_bounds(x);
        lo <= value
            && value <= hi
            && match self.locate(x, value) {
                Some((cell, bit)) => self.cells[cell] >> bit & 1 != 0,
                None => self.gaps.skip_up(x, value) == value,
            }
    }

    /// The least member from `from` on, which is within the bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skip_up(&self, x: VarId, mut from: i64) -> i64 {
        let Some((mut cell, bit)) = self.locate(x, from) else { return self.gaps.skip_up(x, from) };
        let mut word = self.cells[cell] & (u64::MAX << bit);
        from -= i64::from(bit);
        while word == 0 {
            (cell, from) = (cell + 1, from + 64);
            word = self.cells[cell];
        }
        from + i64::from(word.trailing_zeros())
    }

    /// The greatest member up to `from`, which is within the bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn skip_down(&self, x: VarId, mut from: i64) -> i64 {
        let Some((mut cell, bit)) = self.locate(x, from) else { return self.gaps.skip_down(x, from) };
        let mut word = self.cells[cell] & (u64::MAX >> (63 - bit));
        from -= i64::from(bit);
        while word == 0 {
            (cell, from) = (cell - 1, from - 64);
            word = self.cells[cell];
        }
        from + i64::from(word.ilog2())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn wide_size(&self, x: VarId) -> u64 {
        let (lo, hi) = self.wide_bounds(x);
        match (self.locate(x, lo), self.locate(x, hi)) {
            (Some((first, low)), Some((last, high))) => {
                let mut all = 0;
                for cell in first..last + 1 {
                    all += self.cells[cell].count_ones();
                }
                let below = self.cells[first] & !(u64::MAX << low);
                let above = self.cells[last] & (!1 << high);
                (all - below.count_ones() - above.count_ones()).into()
            }
            _ => hi.abs_diff(lo) + 1 - self.gaps.count(x, lo, hi),
        }
    }

    pub(super) fn wide_run(&self, x: VarId, value: i64) -> (i64, i64) {
        let (mut start, mut end) = (value, value);
        if self.locate(x, value).is_none() {
            let ((lo, hi), (start, end)) = (self.wide_bounds(x), self.gaps.run(x, value));
            return (start.max(lo), end.min(hi));
        }
        while let more @ 1.. = self.wide_window(x, end + 1).trailing_ones() {
            end += i64::from(more);
        }
        while let more @ 1.. = self.wide_window(x, start - 64).leading_ones() {
            start -= i64::from(more);
        }
        (start, end)
    }

    pub(super) fn wide_window(&self, x: VarId, base: i64) -> u64 {
        let (lo, hi) = self.wide_bounds(x);
        let (lo, hi) = (lo.max(base), hi.min(base.saturating_add(63)));
        if lo > hi {
            return 0;
        }
        if let Some((cell, bit)) = self.locate(x, lo) {
            let pair = u128::from(self.cells.get(cell + 1).copied().unwrap_or(0)) << 64 | u128::from(self.cells[cell]);
            return ((pair >> bit) as u64 & range_mask(0, (hi - lo) as u32)) << (lo - base);
        }
        let (mut window, mut start) = (0, self.gaps.skip_up(x, lo));
        while start <= hi {
            let end = self.gaps.run(x, start).1.min(hi);
            window |= range_mask((start - base) as u32, (end - base) as u32);
            start = self.gaps.skip_up(x, end + 1);
        }
        window
    }

    /// Raises the lower bound to `value`, which is above it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn raise_wide(&mut self, x: VarId, value: i64) -> Step {
        let hi = self.wide_bounds(x).1;
        if value > hi {
            return FAILED;
        }
        let lo = self.skip_up(x, value);
        self.write(self.places[x.index()].wide as usize, lo as u64);
        self.announce(x, Events::of_change(true, false, lo == hi));
        Ok(())
    }

    /// Lowers the upper bound to `value`, which is below it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn lower_wide(&mut self, x: VarId, value: i64) -> Step {
        let lo = self.wide_bounds(x).0;
        if value < lo {
            return FAILED;
        }
        let hi = self.skip_down(x, value);
        self.write(self.places[x.index()].wide as usize + 1, hi as u64);
        self.announce(x, Events::of_change(false, true, lo == hi));
        Ok(())
    }

    /// Fixes `x`, which is wide and open, to its least value.
    #[inline(never)]
    pub(crate) fn keep_least(&mut self, x: VarId) {
        let cell = self.places[x.index()].wide as usize;
        self.write(cell + 1, self.cells[cell]);
        self.announce(x, Events::of_change(false, true, true));
    }

    /// Removes the least value of `x`, which is wide and open.
    #[inline(never)]
    pub(crate) fn remove_least(&mut self, x: VarId) {
        let raised = self.raise_wide(x, self.wide_bounds(x).0 + 1);
        debug_assert!(raised.is_ok(), "it has another value");
    }

    /// The least and the greatest member among `from..=to`, which lies within the bounds.
    #[inline(never)]
    pub(super) fn members_within(&self, x: VarId, from: i64, to: i64) -> Result<(i64, i64), Failure> {
        let (lo, hi) = (self.skip_up(x, from), self.skip_down(x, to));
        if lo > hi { Err(Failure(())) } else { Ok((lo, hi)) }
    }

    /// Makes two members the bounds.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn move_bounds(&mut self, x: VarId, (lo, hi): (i64, i64)) {
        let (cell, before) = (self.places[x.index()].wide as usize, self.wide_bounds(x));
        if (lo, hi) != before {
            self.write(cell, lo as u64);
            self.write(cell + 1, hi as u64);
            self.announce(x, Events::of_change(lo != before.0, hi != before.1, lo == hi));
        }
    }

    /// After bits of `x` have been cleared, moves its bounds to members and tells its listeners.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn mend_bounds(&mut self, x: VarId) -> Step {
        let (cell, base, (lo, hi)) = (self.places[x.index()].wide as usize, self.base(x), self.wide_bounds(x));
        let words = &self.cells[cell + 2..cell + 2 + usize::from(self.places[x.index()].words)];
        let Some((first, last)) = set_bits_between(words, (lo - base) as usize, (hi - base) as usize) else {
            return FAILED;
        };
        let (from, to) = (base + first as i64, base + last as i64);
        self.write(cell, from as u64);
        self.write(cell + 1, to as u64);
        self.announce(x, Events::of_change(from != lo, to != hi, (from == to) & (lo != hi)));
        Ok(())
    }

    pub(super) fn fix_wide(&mut self, x: VarId, value: i64) -> Step {
        if !self.wide_contains(x, value) {
            return FAILED;
        }
        let (lo, hi) = self.wide_bounds(x);
        if lo != hi {
            let cell = self.places[x.index()].wide as usize;
            self.write(cell, value as u64);
            self.write(cell + 1, value as u64);
            self.announce(x, Events::of_change(value != lo, value != hi, true));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn remove_wide(&mut self, x: VarId, value: i64) -> Step {
        let (lo, hi) = self.wide_bounds(x);
        if value < lo || value > hi {
            return Ok(());
        }
        match self.locate(x, value) {
            Some((cell, bit)) if lo < value && value < hi => {
                let word = self.cells[cell];
                if word >> bit & 1 != 0 {
                    self.write(cell, word & !(1 << bit));
                    self.announce(x, Events::DOMAIN);
                }
                Ok(())
            }
            _ => self.cut_wide(x, value, value),
        }
    }

    pub(super) fn remove_wide_window(&mut self, x: VarId, base: i64, mask: u64) -> Step {
        let window = self.wide_window(x, base);
        let (mut gone, kept) = (window & mask, window & !mask);
        // A run at a time, since each removal wakes the listeners.
        while gone != 0 {
            let above = kept & u64::MAX << gone.trailing_zeros();
            let run = gone & (above & above.wrapping_neg()).wrapping_sub(1);
            self.cut_wide(x, base + i64::from(run.trailing_zeros()), base + i64::from(run.ilog2()))?;
            gone ^= run;
        }
        Ok(())
    }

    /// Removes `from..=to`.
    pub(super) fn cut_wide(&mut self, x: VarId, from: i64, to: i64) -> Step {
        let (lo, hi) = self.wide_bounds(x);
        let (from, to) = (from.max(lo), to.min(hi));
        if from > to {
            return Ok(());
        } else if from == lo {
            return self.raise(x, to + 1);
        } else if to == hi {
            return self.lower(x, from - 1);
        } else if self.skip_up(x, from) > to {
            return Ok(());
        }
        if let (Some((first, low)), Some((last, high))) = (self.locate(x, from), self.locate(x, to)) {
            for cell in first..=last {
                let gone = range_mask(if cell == first { low } else { 0 }, if cell == last { high } else { 63 });
                self.write(cell, self.cells[cell] & !gone);
            }
        } else {
            self.gaps.insert(x, from, to);
        }
        self.announce(x, Events::DOMAIN);
        Ok(())
    }
}

/// The first and the last bit that is set among `first..=last`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn set_bits_between(words: &[u64], mut first: usize, mut last: usize) -> Option<(usize, usize)> {
    let mut word = words[first / 64] >> (first % 64);
    while word == 0 && first / 64 < last / 64 {
        first = (first | 63) + 1;
        word = words[first / 64];
    }
    first += word.trailing_zeros() as usize;
    if first > last {
        return None;
    }
    word = words[last / 64] << (63 - last % 64);
    while word == 0 {
        last = (last & !63) - 1;
        word = words[last / 64];
    }
    Some((first, last - word.leading_zeros() as usize))
}
