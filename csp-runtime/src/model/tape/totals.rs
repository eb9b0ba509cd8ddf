//! The sum, the extremes and the count of a list, without the list.

use super::runs::{Run, Sink};
use super::{Fault, Int, Runs};

/// What the functions of a list need to know of it.
#[derive(Clone, Copy, Debug)]
pub struct Totals {
    len: i128,
    sum: Int,
    /// `None` while the list is empty.
    extremes: Option<(Int, Int)>,
    /// How many items are defined and not 0.
    count: i128,
}

impl Default for Totals {
    fn default() -> Self {
        Self { len: 0, sum: Int::Value(0), extremes: None, count: 0 }
    }
}

impl Totals {
    /// Those of no values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Those of several lists as one.
    pub fn of(lists: &[Self]) -> Self {
        lists.iter().fold(Self::new(), |all, &list| all.joined(list))
    }

    fn joined(self, other: Self) -> Self {
        let extremes = match (self.extremes, other.extremes) {
            (Some(a), Some(b)) => Some((Int::min(&[a.0, b.0]), Int::max(&[a.1, b.1]))),
            (a, b) => a.or(b),
        };
        Self { len: self.len + other.len, sum: self.sum + other.sum, extremes, count: self.count + other.count }
    }

    /// Adds an item.
    pub fn push(&mut self, item: Int) {
        let count = item.value().is_some_and(|value| value != 0).into();
        *self = self.joined(Self { len: 1, sum: item, extremes: Some((item, item)), count });
    }

    /// The state to which [`Self::truncate`] goes back, as with a `Vec`.
    #[allow(clippy::len_without_is_empty)]
    pub fn len(&self) -> Self {
        *self
    }

    /// Takes back the items since then.
    pub fn truncate(&mut self, earlier: Self) {
        *self = earlier;
    }

    /// Adds items.
    pub fn extend(&mut self, items: impl IntoIterator<Item = Int>) {
        items.into_iter().for_each(|item| self.push(item));
    }

    /// The sum.
    pub fn sum(self) -> Int {
        self.sum
    }

    /// The least item.
    pub fn min(self) -> Int {
        self.extremes.map_or(Int::Undefined, |extremes| extremes.0)
    }

    /// The greatest item.
    pub fn max(self) -> Int {
        self.extremes.map_or(Int::Undefined, |extremes| extremes.1)
    }

    /// How many items are true.
    pub fn count(self) -> Int {
        Int::Value(self.count)
    }

    /// Whether all are.
    pub fn all(self) -> bool {
        self.count == self.len
    }

    /// Whether any is.
    pub fn any(self) -> bool {
        self.count != 0
    }
}

impl Sink for Totals {
    fn add_all(&mut self, runs: &Runs) -> Result<(), Fault> {
        for Run { lo, hi } in runs.short_runs()?.filter(|run| run.lo <= run.hi) {
            let (len, ends) = (hi - lo + 1, lo + hi);
            let (a, b) = if len % 2 == 0 { (len / 2, ends) } else { (len, ends / 2) };
            let (sum, extremes) = (a.checked_mul(b).map_or(Int::Overflow, Int::new), (Int::new(lo), Int::new(hi)));
            let count = len - i128::from(lo <= 0 && 0 <= hi);
            *self = self.joined(Self { len, sum, extremes: Some(extremes), count });
        }
        Ok(())
    }
}
