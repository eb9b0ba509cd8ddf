//! Sets of integers, in memory that does not grow with their width.

use crate::sort;
use smallvec::SmallVec;

/// A set of integers, kept as sorted runs with gaps between them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct IntSet {
    runs: SmallVec<[(i64, i64); 2]>,
}

impl IntSet {
    /// `lo..=hi`, which may be empty.
    pub fn range(lo: i64, hi: i64) -> Self {
        let mut runs = SmallVec::new();
        if lo <= hi {
            runs.push((lo, hi));
        }
        Self { runs }
    }

    /// The union of inclusive ranges, which may be empty, overlap and come in any order.
    pub fn from_runs(runs: impl IntoIterator<Item = (i64, i64)>) -> Self {
        Self::normalised(runs.into_iter().collect())
    }

    fn normalised(mut runs: SmallVec<[(i64, i64); 2]>) -> Self {
        runs.retain(|run| run.0 <= run.1);
        sort::unstable(&mut runs);
        runs.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Self { runs }
    }

    /// Its maximal inclusive ranges, in increasing order.
    pub fn runs(&self) -> &[(i64, i64)] {
        &self.runs
    }

    /// The inclusive ranges between its runs.
    pub fn gaps(&self) -> impl Iterator<Item = (i64, i64)> {
        self.runs.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1))
    }

    /// Its least and greatest member.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.runs.first()?.0, self.runs.last()?.1))
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// How many members it has, saturating.
    pub fn len(&self) -> u64 {
        self.runs.iter().fold(0, |len: u64, run| len.saturating_add(run.1.abs_diff(run.0)).saturating_add(1))
    }

    /// The run that holds `value`, or else the first one after it.
    pub fn run_from(&self, value: i64) -> Option<(i64, i64)> {
        self.runs.get(self.runs.partition_point(|run| run.1 < value)).copied()
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: i64) -> bool {
        self.run_from(value).is_some_and(|run| run.0 <= value)
    }

    /// Its members, in increasing order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> {
        self.runs.iter().flat_map(|run| run.0..=run.1)
    }

    /// The members of either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_runs(self.runs.iter().chain(&other.runs).copied())
    }

    /// The members of both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        let mut runs = SmallVec::new();
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (self.runs.get(i), other.runs.get(j)) {
            if a.0.max(b.0) <= a.1.min(b.1) {
                runs.push((a.0.max(b.0), a.1.min(b.1)));
            }
            if a.1 < b.1 { i += 1 } else { j += 1 }
        }
        Self { runs }
    }

    /// Every other `i64`.
    pub fn complement(&self) -> Self {
        let Some((lo, hi)) = self.bounds() else { return Self::range(i64::MIN, i64::MAX) };
        let below = lo.checked_sub(1).map(|end| (i64::MIN, end));
        let above = hi.checked_add(1).map(|start| (start, i64::MAX));
        Self { runs: below.into_iter().chain(self.gaps()).chain(above).collect() }
    }

    /// Its image under a shift or a reflection.
    pub fn map(&self, f: impl Fn(i64) -> i64) -> Self {
        Self::from_runs(self.runs.iter().map(|run| (f(run.0).min(f(run.1)), f(run.0).max(f(run.1)))))
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_runs(values.into_iter().map(|value| (value, value)))
    }
}
