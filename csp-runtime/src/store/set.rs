//! Sets of integers, in memory that does not grow with their width.

use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::sort;

/// A set with more runs than this is shared by its clones. A shorter one is quicker to copy than to count.
const MOST_OWN_RUNS: usize = 16;

/// A set of integers, kept as sorted runs with gaps between them.
#[derive(Clone, Debug, Default)]
pub struct IntSet {
    /// Empty if it is large.
    own: SmallVec<[(i64, i64); 2]>,
    large: Option<Arc<Large>>,
}

#[derive(Debug)]
struct Large {
    runs: Box<[(i64, i64)]>,
    /// How many members come before each run, and in all; wrapping.
    before: Box<[u64]>,
}

impl PartialEq for IntSet {
    fn eq(&self, other: &Self) -> bool {
        self.runs() == other.runs()
    }
}

impl Eq for IntSet {}

impl Hash for IntSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.runs().hash(state);
    }
}

fn len_of(run: &(i64, i64)) -> u64 {
    run.1.abs_diff(run.0).wrapping_add(1)
}

impl IntSet {
    /// `lo..=hi`, which may be empty.
    pub fn range(lo: i64, hi: i64) -> Self {
        let mut own = SmallVec::new();
        if lo <= hi {
            own.push((lo, hi));
        }
        Self { own, large: None }
    }

    /// For maximal runs in order.
    fn new(runs: SmallVec<[(i64, i64); 2]>) -> Self {
        if runs.len() <= MOST_OWN_RUNS {
            return Self { own: runs, large: None };
        }
        let mut before = vec![0_u64];
        before.extend(runs.iter().scan(0_u64, |all, run| {
            *all = all.wrapping_add(len_of(run));
            Some(*all)
        }));
        Self {
            own: SmallVec::new(),
            large: Some(Arc::new(Large { runs: runs.into_boxed_slice(), before: before.into() })),
        }
    }

    /// For a large set, a number that only its clones have while one of them lives.
    pub(crate) fn identity(&self) -> Option<usize> {
        self.large.as_ref().map(|large| Arc::as_ptr(large).addr())
    }

    fn span(&self, lo: i64, hi: i64) -> Range<usize> {
        let start = self.runs().partition_point(|run| run.1 < lo);
        start..start + self.runs()[start..].partition_point(|run| run.0 <= hi)
    }

    /// The runs that meet `lo..=hi`, whole.
    pub(crate) fn runs_within(&self, lo: i64, hi: i64) -> &[(i64, i64)] {
        &self.runs()[self.span(lo, hi)]
    }

    /// How many members are in `lo..=hi`, which is within the limits of a variable.
    pub(crate) fn len_within(&self, lo: i64, hi: i64) -> u64 {
        let span = self.span(lo, hi);
        let runs = &self.runs()[span.clone()];
        let (Some(first), Some(last)) = (runs.first(), runs.last()) else { return 0 };
        let whole = match &self.large {
            Some(large) => large.before[span.end].wrapping_sub(large.before[span.start]),
            None => runs.iter().fold(0_u64, |all, run| all.wrapping_add(len_of(run))),
        };
        whole.wrapping_sub(lo.max(first.0).abs_diff(first.0)).wrapping_sub(last.1.abs_diff(hi.min(last.1)))
    }

    /// Its least and greatest member in `lo..=hi`.
    pub(crate) fn bounds_within(&self, lo: i64, hi: i64) -> Option<(i64, i64)> {
        let runs = self.runs_within(lo, hi);
        Some((runs.first()?.0.max(lo), runs.last()?.1.min(hi))).filter(|_| lo <= hi)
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
        Self::new(runs)
    }

    /// Its maximal inclusive ranges, in increasing order.
    #[inline]
    pub fn runs(&self) -> &[(i64, i64)] {
        self.large.as_ref().map_or(&self.own, |large| &large.runs)
    }

    /// The inclusive ranges between its runs.
    pub fn gaps(&self) -> impl Iterator<Item = (i64, i64)> {
        self.runs().windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1))
    }

    /// Its least and greatest member.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.runs().first()?.0, self.runs().last()?.1))
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.runs().is_empty()
    }

    /// How many members it has, saturating.
    pub fn len(&self) -> u64 {
        // With gaps, it cannot have every `i64`.
        if let Some(large) = &self.large {
            return large.before[large.runs.len()];
        }
        self.runs().iter().fold(0, |len: u64, run| len.saturating_add(run.1.abs_diff(run.0)).saturating_add(1))
    }

    /// The run that holds `value`, or else the first one after it.
    pub fn run_from(&self, value: i64) -> Option<(i64, i64)> {
        self.runs().get(self.runs().partition_point(|run| run.1 < value)).copied()
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: i64) -> bool {
        self.run_from(value).is_some_and(|run| run.0 <= value)
    }

    /// Its members, in increasing order.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = i64> {
        self.runs().iter().flat_map(|run| run.0..=run.1)
    }

    /// The members of either set.
    pub fn union(&self, other: &Self) -> Self {
        Self::from_runs(self.runs().iter().chain(other.runs()).copied())
    }

    /// The members of both sets.
    pub fn intersection(&self, other: &Self) -> Self {
        let mut runs = SmallVec::new();
        let (Some(own), Some(others)) = (self.bounds(), other.bounds()) else { return Self::default() };
        let (own, others) = (self.runs_within(others.0, others.1), other.runs_within(own.0, own.1));
        let (mut i, mut j) = (0, 0);
        while let (Some(a), Some(b)) = (own.get(i), others.get(j)) {
            if a.0.max(b.0) <= a.1.min(b.1) {
                runs.push((a.0.max(b.0), a.1.min(b.1)));
            }
            if a.1 < b.1 { i += 1 } else { j += 1 }
        }
        Self::new(runs)
    }

    /// Every other `i64`.
    pub fn complement(&self) -> Self {
        let Some((lo, hi)) = self.bounds() else { return Self::range(i64::MIN, i64::MAX) };
        let below = lo.checked_sub(1).map(|end| (i64::MIN, end));
        let above = hi.checked_add(1).map(|start| (start, i64::MAX));
        Self::new(below.into_iter().chain(self.gaps()).chain(above).collect())
    }

    /// Its image under a shift or a reflection.
    pub fn map(&self, f: impl Fn(i64) -> i64) -> Self {
        Self::from_runs(self.runs().iter().map(|run| (f(run.0).min(f(run.1)), f(run.0).max(f(run.1)))))
    }
}

impl FromIterator<i64> for IntSet {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Self::from_runs(values.into_iter().map(|value| (value, value)))
    }
}
