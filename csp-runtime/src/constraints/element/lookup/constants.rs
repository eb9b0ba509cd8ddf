//! An array of constants with its indexes, which all look-ups in it share.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use crate::sort;
use crate::store::IntSet;

/// The positions in one block of 64 that hold one value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    pub value: i64,
    pub block: usize,
    pub mask: u64,
}

#[derive(Debug)]
enum Values {
    Listed(Box<[i64]>),
    /// `position / stride % extent`: one index of a cell whose rows are laid end to end.
    Digits {
        stride: usize,
        extent: usize,
    },
}

/// The values, and what is derived from them when it is first needed. A position's *rank* is its place once the
/// positions are ordered by their values.
#[derive(Debug)]
pub struct Constants {
    len: usize,
    values: Values,
    /// The least and the greatest value of each [`Self::PART`] positions.
    hulls: Box<[(i64, i64)]>,
    ranked: OnceLock<Box<[u32]>>,
    entries: OnceLock<Arc<[Entry]>>,
    set: OnceLock<IntSet>,
}

fn hull(hulls: impl Iterator<Item = (i64, i64)>) -> (i64, i64) {
    hulls.fold((i64::MAX, i64::MIN), |all, one| (all.0.min(one.0), all.1.max(one.1)))
}

impl Constants {
    /// Trades the parts that a hull reads against the values that it reads at their ends.
    const PART: usize = 256;

    pub(crate) fn new(values: Vec<i64>) -> Arc<Self> {
        let hulls =
            values.chunks_exact(Self::PART).map(|part| hull(part.iter().map(|&value| (value, value)))).collect();
        Self::with(values.len(), Values::Listed(values.into()), hulls)
    }

    /// For `len` cells, the index that has this stride and extent.
    pub(crate) fn digits(len: usize, stride: usize, extent: usize) -> Arc<Self> {
        Self::with(len, Values::Digits { stride, extent }, Box::default())
    }

    fn with(len: usize, values: Values, hulls: Box<[(i64, i64)]>) -> Arc<Self> {
        Arc::new(Self { len, values, hulls, ranked: OnceLock::new(), entries: OnceLock::new(), set: OnceLock::new() })
    }

    pub(crate) fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub(crate) fn at(&self, position: i64) -> i64 {
        match &self.values {
            Values::Listed(values) => values[position as usize],
            Values::Digits { stride, extent } => (position as usize / stride % extent) as i64,
        }
    }

    /// The least and the greatest value at `positions`, of which there are some.
    pub(crate) fn hull(&self, positions: Range<usize>) -> (i64, i64) {
        let parts = positions.start.div_ceil(Self::PART)..(positions.end / Self::PART).min(self.hulls.len());
        let (rest, parts) = match self.hulls.get(parts.clone()) {
            Some(hulls) => ([positions.start..parts.start * Self::PART, parts.end * Self::PART..positions.end], hulls),
            None => ([positions, 0..0], &[][..]),
        };
        let rest = rest.into_iter().flatten().map(|position| self.at(position as i64));
        hull(rest.map(|value| (value, value)).chain(parts.iter().copied()))
    }

    /// The position that has `rank`.
    #[inline]
    pub(super) fn ranked(&self, rank: usize) -> i64 {
        match self.values {
            Values::Listed(ref values) => self.ranked.get_or_init(|| ranked(values))[rank].into(),
            Values::Digits { stride, extent } => {
                let (value, nth) = (rank / (self.len / extent), rank % (self.len / extent));
                ((nth / stride * extent + value) * stride + nth % stride) as i64
            }
        }
    }

    /// The first of `ranks` whose value is at least `value`, or their end. It is quick if that is near their start.
    pub(super) fn rank_of(&self, value: i64, ranks: Range<usize>) -> usize {
        let (Range { mut start, mut end }, mut stride) = (ranks, 1);
        while start < end {
            let probe = start + (stride - 1).min((end - start) / 2);
            if self.at(self.ranked(probe)) < value {
                (start, stride) = (probe + 1, self.len.min(2 * stride));
            } else {
                end = probe;
            }
        }
        start
    }

    /// The values.
    pub(crate) fn set(&self) -> &IntSet {
        self.set.get_or_init(|| {
            let value = |rank| self.at(self.ranked(rank));
            let next =
                |&rank: &usize| Some(self.rank_of(value(rank) + 1, rank..self.len)).filter(|&next| next < self.len);
            std::iter::successors((self.len > 0).then_some(0), next).map(value).collect()
        })
    }

    /// Ordered by value.
    pub(super) fn entries(&self) -> Arc<[Entry]> {
        let entries = || {
            let mut entries: Vec<Entry> = Vec::new();
            for position in (0..self.len).map(|rank| self.ranked(rank)) {
                let (value, block, mask) = (self.at(position), position as usize / 64, 1 << (position % 64));
                match entries.last_mut() {
                    Some(last) if (last.value, last.block) == (value, block) => last.mask |= mask,
                    _ => entries.push(Entry { value, block, mask }),
                }
            }
            entries.into()
        };
        Arc::clone(self.entries.get_or_init(entries))
    }
}

fn ranked(values: &[i64]) -> Box<[u32]> {
    let (lo, hi) = hull(values.iter().map(|&value| (value, value)));
    if hi.abs_diff(lo) < values.len() as u64 {
        let mut positions: Box<[u32]> = (0..values.len() as u32).collect();
        sort::by_index(&mut positions, |&position| (values[position as usize] - lo) as usize);
        return positions;
    }
    let mut cells: Vec<(i64, usize)> = values.iter().copied().zip(0..).collect();
    sort::unstable(&mut cells);
    cells.iter().map(|cell| cell.1 as u32).collect()
}
