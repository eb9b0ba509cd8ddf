//! Numbers for literals, without a number for every value of a wide domain.

use std::ops::Range;

/// The most buckets that one key gets.
const MOST: u64 = 256;
/// Past this many buckets in all, each further key gets one.
const BUDGET: usize = 1 << 19;

#[derive(Clone, Copy, Debug, Default)]
struct Layout {
    origin: i64,
    first: u32,
    /// 0 until the key is first used.
    count: u16,
    shift: u8,
}

impl Layout {
    #[inline]
    fn bucket(self, bound: i64) -> usize {
        let distance = bound.max(self.origin).abs_diff(self.origin);
        self.first as usize + (distance >> self.shift).min(u64::from(self.count) - 1) as usize
    }
}

/// Splits the bounds of each key, a side or a variable, into consecutively numbered buckets of
/// equal width: one bound each where the domain is small.
#[derive(Clone, Debug, Default)]
pub struct Buckets {
    layouts: Vec<Layout>,
    len: usize,
}

impl Buckets {
    /// How many buckets there are.
    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// The bucket of `bound`. A key that is new is laid out over the domain that `range` gives.
    #[inline]
    pub(crate) fn bucket(&mut self, key: usize, bound: i64, range: impl FnOnce() -> (i64, i64)) -> usize {
        match self.layouts.get(key) {
            Some(layout) if layout.count != 0 => layout.bucket(bound),
            _ => self.lay_out(key, range()).bucket(bound),
        }
    }

    /// The buckets that hold the bounds `from..=to`.
    #[inline]
    pub(crate) fn between(&self, key: usize, from: i64, to: i64) -> Range<usize> {
        match self.layouts.get(key) {
            Some(layout) if layout.count != 0 => layout.bucket(from)..layout.bucket(to) + 1,
            _ => 0..0,
        }
    }

    #[cold]
    fn lay_out(&mut self, key: usize, (lo, hi): (i64, i64)) -> Layout {
        // The least value is no bound worth stating.
        let last = hi.abs_diff(lo).saturating_sub(1);
        let most = if self.len < BUDGET { MOST } else { 1 };
        let shift = (0..63).find(|shift| last >> shift < most).unwrap_or(63);
        let layout = Layout { origin: lo + 1, first: self.len as u32, count: (last >> shift) as u16 + 1, shift };
        self.len += usize::from(layout.count);
        self.layouts.resize(self.layouts.len().max(key + 1), Layout::default());
        self.layouts[key] = layout;
        layout
    }
}
