//! Sets of integers.

use std::rc::Rc;

/// Closed ranges in ascending order, with a gap between each two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Set {
    /// Empty if the ends cross. They are kept even so, since an index set is printed as it was written.
    Range(i64, i64),
    /// Two ranges or more.
    Ranges(Rc<[(i64, i64)]>),
}

impl Set {
    pub const BOOLEAN: Self = Self::Range(0, 1);

    pub fn of(mut values: Vec<i64>) -> Self {
        values.sort_unstable();
        let runs = values.chunk_by(|a, b| b.abs_diff(*a) <= 1);
        Self::from_ranges(runs.map(|run| (run[0], run[run.len() - 1])).collect())
    }

    fn from_ranges(ranges: Vec<(i64, i64)>) -> Self {
        match ranges[..] {
            [] => Self::Range(1, 0),
            [(lo, hi)] => Self::Range(lo, hi),
            _ => Self::Ranges(ranges.into()),
        }
    }

    pub fn ranges(&self) -> impl Iterator<Item = (i64, i64)> + '_ {
        let (one, many) = match self {
            &Self::Range(lo, hi) => ((lo <= hi).then_some((lo, hi)), &[][..]),
            Self::Ranges(ranges) => (None, &ranges[..]),
        };
        one.into_iter().chain(many.iter().copied())
    }

    /// The least value and the greatest, which cross if there is none.
    pub fn bounds(&self) -> (i64, i64) {
        match self {
            &Self::Range(lo, hi) => (lo, hi),
            Self::Ranges(ranges) => (ranges[0].0, ranges[ranges.len() - 1].1),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.ranges().next().is_none()
    }

    pub fn is_boolean(&self) -> bool {
        self.ranges().all(|(lo, hi)| lo >= 0 && hi <= 1)
    }

    pub fn contains(&self, value: i64) -> bool {
        self.ranges().any(|(lo, hi)| (lo..=hi).contains(&value))
    }

    pub fn intersection(&self, other: &Self) -> Self {
        if let (&Self::Range(a, b), &Self::Range(c, d)) = (self, other) {
            return Self::Range(a.max(c), b.min(d));
        }
        let (mut left, mut right, mut common) = (self.ranges().peekable(), other.ranges().peekable(), Vec::new());
        while let (Some(&(a, b)), Some(&(c, d))) = (left.peek(), right.peek()) {
            common.extend((a.max(c) <= b.min(d)).then_some((a.max(c), b.min(d))));
            if b < d {
                left.next()
            } else {
                right.next()
            };
        }
        Self::from_ranges(common)
    }
}
