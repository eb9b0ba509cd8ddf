//! The holes of domains that are too wide for a bit a value.

use super::VarId;

/// For each variable, sorted disjoint ranges that are not in its domain; insertions can be undone.
#[derive(Clone, Debug, Default)]
pub(super) struct Gaps {
    /// Grows to the last variable that has a gap.
    of: Vec<Vec<(i64, i64)>>,
    /// The variable and position of each insertion.
    log: Vec<(VarId, u32)>,
}

impl Gaps {
    /// Whether no variable has ever had one.
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.of.is_empty()
    }

    #[inline]
    fn list(&self, x: VarId) -> &[(i64, i64)] {
        self.of.get(x.index()).map_or(&[], Vec::as_slice)
    }

    /// The least value from `from` on that no gap holds.
    #[inline]
    pub(super) fn skip_up(&self, x: VarId, mut from: i64) -> i64 {
        let list = self.list(x);
        if list.is_empty() {
            return from;
        }
        for gap in &list[list.partition_point(|gap| gap.1 < from)..] {
            if gap.0 > from {
                break;
            }
            from = gap.1 + 1;
        }
        from
    }

    /// The greatest value up to `from` that no gap holds.
    #[inline]
    pub(super) fn skip_down(&self, x: VarId, mut from: i64) -> i64 {
        let list = self.list(x);
        if list.is_empty() {
            return from;
        }
        for gap in list[..list.partition_point(|gap| gap.0 <= from)].iter().rev() {
            if gap.1 < from {
                break;
            }
            from = gap.0 - 1;
        }
        from
    }

    /// The range between the gaps on either side of `value`, which no gap holds.
    pub(super) fn run(&self, x: VarId, value: i64) -> (i64, i64) {
        let list = self.list(x);
        let (before, after) = list.split_at(list.partition_point(|gap| gap.1 < value));
        (before.last().map_or(i64::MIN, |gap| gap.1 + 1), after.first().map_or(i64::MAX, |gap| gap.0 - 1))
    }

    /// How many values the gaps between `lo` and `hi` hold; neither end is in a gap.
    pub(super) fn count(&self, x: VarId, lo: i64, hi: i64) -> u64 {
        let list = self.list(x);
        let inside = list[list.partition_point(|gap| gap.1 < lo)..].iter().take_while(|gap| gap.1 < hi);
        inside.map(|gap| gap.1.abs_diff(gap.0) + 1).sum()
    }

    /// Makes `lo..=hi` a gap.
    pub(super) fn insert(&mut self, x: VarId, lo: i64, hi: i64) {
        if self.of.len() <= x.index() {
            self.of.resize(x.index() + 1, Vec::new());
        }
        let mut start = self.skip_up(x, lo);
        while start <= hi {
            let end = self.run(x, start).1.min(hi);
            let list = &mut self.of[x.index()];
            let position = list.partition_point(|gap| gap.1 < start);
            list.insert(position, (start, end));
            self.log.push((x, position as u32));
            start = self.skip_up(x, end + 1);
        }
    }

    #[inline]
    pub(super) fn mark(&self) -> usize {
        self.log.len()
    }

    #[inline]
    pub(super) fn undo(&mut self, mark: usize) {
        while self.log.len() > mark {
            let Some((x, position)) = self.log.pop() else { break };
            self.of[x.index()].remove(position as usize);
        }
    }
}
