//! The holes of domains that are too wide for a bit a value.

use std::collections::BTreeMap;

use super::{IntSet, VarId};

/// The holes of one variable.
#[derive(Clone, Debug, Default)]
struct Holes {
    /// A set that holds its domain, which other variables may share.
    set: Option<IntSet>,
    /// The last value of each range that has been removed since, by its first. A member lies at either side of each.
    removed: BTreeMap<i64, i64>,
}

impl Holes {
    /// The range that holds `value`, if it has been removed.
    fn around(&self, value: i64) -> Option<(i64, i64)> {
        self.removed.range(..=value).next_back().map(|(&lo, &hi)| (lo, hi)).filter(|range| value <= range.1)
    }

    fn skip_up(&self, from: i64) -> i64 {
        match (self.around(from), &self.set) {
            (Some((_, hi)), _) => hi + 1,
            (None, Some(set)) => set.run_from(from).map_or(from, |run| run.0.max(from)),
            (None, None) => from,
        }
    }

    fn skip_down(&self, from: i64) -> i64 {
        match (self.around(from), &self.set) {
            (Some((lo, _)), _) => lo - 1,
            (None, Some(set)) => set.runs_within(i64::MIN, from).last().map_or(from, |run| run.1.min(from)),
            (None, None) => from,
        }
    }
}

/// For each variable, the values that are not in its domain; removals can be undone.
#[derive(Clone, Debug, Default)]
pub(super) struct Gaps {
    /// For each variable up to the last that has had a gap, 0 or one more than its place in `holes`.
    places: Vec<u32>,
    holes: Vec<Holes>,
    /// For each removal: the place in `holes`, how many ranges it swallowed, and its first value.
    log: Vec<(u32, u32, i64)>,
    swallowed: Vec<(i64, i64)>,
}

impl Gaps {
    /// Whether no variable has ever had one.
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    #[inline]
    fn of(&self, x: VarId) -> Option<&Holes> {
        self.holes.get((*self.places.get(x.index())? as usize).wrapping_sub(1))
    }

    fn place(&mut self, x: VarId) -> usize {
        if self.places.len() <= x.index() {
            self.places.resize(x.index() + 1, 0);
        }
        if self.places[x.index()] == 0 {
            self.holes.push(Holes::default());
            self.places[x.index()] = self.holes.len() as u32;
        }
        self.places[x.index()] as usize - 1
    }

    /// Makes the gaps of `set` those of `x`, which has none yet.
    pub(super) fn start_from(&mut self, x: VarId, set: &IntSet) {
        let place = self.place(x);
        self.holes[place].set = Some(set.clone());
    }

    /// The least value from `from` on that no gap holds.
    #[inline]
    pub(super) fn skip_up(&self, x: VarId, from: i64) -> i64 {
        self.of(x).map_or(from, |holes| holes.skip_up(from))
    }

    /// The greatest value up to `from` that no gap holds.
    #[inline]
    pub(super) fn skip_down(&self, x: VarId, from: i64) -> i64 {
        self.of(x).map_or(from, |holes| holes.skip_down(from))
    }

    /// The range between the gaps on either side of `value`, which no gap holds.
    pub(super) fn run(&self, x: VarId, value: i64) -> (i64, i64) {
        let Some(Holes { set, removed }) = self.of(x) else { return (i64::MIN, i64::MAX) };
        let (lo, hi) = set.as_ref().and_then(|set| set.run_from(value)).unwrap_or((i64::MIN, i64::MAX));
        let (before, after) = (removed.range(..=value).next_back(), removed.range(value..).next());
        (before.map_or(lo, |gap| lo.max(gap.1 + 1)), after.map_or(hi, |gap| hi.min(gap.0 - 1)))
    }

    /// How many values the gaps between `lo` and `hi` hold; neither end is in a gap.
    pub(super) fn count(&self, x: VarId, lo: i64, hi: i64) -> u64 {
        let Some(Holes { set, removed }) = self.of(x) else { return 0 };
        let members = |lo: i64, hi: i64| set.as_ref().map_or(hi.abs_diff(lo) + 1, |set| set.len_within(lo, hi));
        let gone: u64 = removed.range(lo..=hi).map(|(&lo, &hi)| members(lo, hi)).sum();
        hi.abs_diff(lo) + 1 - members(lo, hi) + gone
    }

    /// Makes `lo..=hi` a gap. The domain has values on both sides of it.
    pub(super) fn insert(&mut self, x: VarId, lo: i64, hi: i64) {
        let (place, before) = (self.place(x), self.swallowed.len());
        let holes = &mut self.holes[place];
        let (lo, hi) = (holes.skip_down(lo - 1) + 1, holes.skip_up(hi + 1) - 1);
        self.swallowed.extend(holes.removed.range(lo..=hi).map(|(&lo, &hi)| (lo, hi)));
        for (first, _) in self.swallowed[before..].iter().filter(|gap| gap.0 != lo) {
            holes.removed.remove(first);
        }
        holes.removed.insert(lo, hi);
        self.log.push((place as u32, (self.swallowed.len() - before) as u32, lo));
    }

    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.log.len()
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: usize) {
        if self.log.len() > mark {
            self.undo_some(mark);
        }
    }

    fn undo_some(&mut self, mark: usize) {
        for (place, swallowed, lo) in self.log.drain(mark..).rev() {
            let removed = &mut self.holes[place as usize].removed;
            removed.remove(&lo);
            for (lo, hi) in self.swallowed.drain(self.swallowed.len() - swallowed as usize..) {
                removed.insert(lo, hi);
            }
        }
    }
}
