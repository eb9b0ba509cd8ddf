//! Sets of values for the sweep by bounds: a word where the values fit one, or else a list of runs.

use crate::sort;

/// A variable's bounds, counted from the least value of all.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub lo: u64,
    pub hi: u64,
    pub position: usize,
}

pub(super) trait ValueSet {
    fn clear(&mut self);

    fn contains(&self, value: u64) -> bool;

    /// Adds `lo..=hi`.
    fn add(&mut self, lo: u64, hi: u64);

    /// The least value from `from` on that is no member.
    fn first_free(&self, from: u64) -> u64;

    /// Adds that value.
    fn take_first_free(&mut self, from: u64) {
        let value = self.first_free(from);
        self.add(value, value);
    }

    /// The first value of the run that holds the member `value`.
    fn run_start(&self, value: u64) -> u64;

    /// Copies `spans`, whose values all fit the set, in order of their upper bounds.
    fn sort(spans: &[Span], sorted: &mut [Span]);
}

macro_rules! words {
    ($($word:ty)*) => {$(
        impl ValueSet for $word {
            #[inline]
            fn clear(&mut self) {
                *self = 0;
            }

            #[inline]
            fn contains(&self, value: u64) -> bool {
                self >> value & 1 == 1
            }

            #[inline]
            fn add(&mut self, lo: u64, hi: u64) {
                *self |= (Self::MAX << lo) & !(!1 << hi);
            }

            #[inline]
            fn first_free(&self, from: u64) -> u64 {
                from + u64::from((self >> from).trailing_ones())
            }

            #[inline]
            fn take_first_free(&mut self, from: u64) {
                // The carry runs up to the first zero.
                *self |= self.wrapping_add(1 << from);
            }

            #[inline]
            fn run_start(&self, value: u64) -> u64 {
                (Self::BITS - (!self & !(Self::MAX << value)).leading_zeros()).into()
            }

            #[inline]
            fn sort(spans: &[Span], sorted: &mut [Span]) {
                counting_sort::<{ <$word>::BITS as usize }>(spans, sorted);
            }
        }
    )*};
}

words!(u64 u128);

/// Sorts fewer than 256 spans whose bounds are below `N`, without a branch to mispredict.
#[inline]
fn counting_sort<const N: usize>(spans: &[Span], sorted: &mut [Span]) {
    let mut ends = [0u8; N];
    for span in spans {
        ends[span.hi as usize % N] += 1;
    }
    let mut before = 0;
    for eight in ends.as_chunks_mut::<8>().0 {
        // The product holds the running totals of the eight bytes.
        let totals = (u64::from_le_bytes(*eight) + before).wrapping_mul(0x0101_0101_0101_0101);
        (*eight, before) = (totals.to_le_bytes(), totals >> 56);
    }
    for span in spans {
        let end = &mut ends[span.hi as usize % N];
        *end -= 1;
        sorted[usize::from(*end)] = *span;
    }
}

/// Sorted inclusive ranges that do not touch.
#[derive(Clone, Debug, Default)]
pub(super) struct RunList(Vec<(u64, u64)>);

impl RunList {
    fn run_of(&self, value: u64) -> Option<(u64, u64)> {
        self.0.get(self.0.partition_point(|run| run.1 < value)).copied().filter(|run| run.0 <= value)
    }
}

impl ValueSet for RunList {
    fn clear(&mut self) {
        self.0.clear();
    }

    fn contains(&self, value: u64) -> bool {
        self.run_of(value).is_some()
    }

    fn add(&mut self, lo: u64, hi: u64) {
        let first = self.0.partition_point(|run| run.1 + 1 < lo);
        let end = self.0.partition_point(|run| run.0 <= hi + 1);
        if first == end {
            self.0.insert(first, (lo, hi));
        } else {
            self.0[first] = (lo.min(self.0[first].0), hi.max(self.0[end - 1].1));
            self.0.drain(first + 1..end);
        }
    }

    fn first_free(&self, from: u64) -> u64 {
        self.run_of(from).map_or(from, |run| run.1 + 1)
    }

    fn run_start(&self, value: u64) -> u64 {
        self.run_of(value).map_or(value, |run| run.0)
    }

    fn sort(spans: &[Span], sorted: &mut [Span]) {
        sorted.copy_from_slice(spans);
        sort::unstable_by_key(sorted, |span| span.hi);
    }
}
