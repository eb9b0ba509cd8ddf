//! Going back: a small store is copied whole and swapped back, a large one keeps a trail.

use super::Plain;

/// Up to this many cells, copying them at each branch beats trailing the changes.
const COPY_LIMIT: usize = 1536;

#[derive(Clone, Debug, Default)]
pub(super) struct History {
    /// For each cell, the epoch in which it was last trailed. Empty when the store is copied.
    stamps: Vec<u64>,
    /// 0 at the root, whose changes are for good; new after each save and restore.
    epoch: u64,
    epochs: u64,
    /// The first `trailed` are cells with their old values. The rest is room for branch-free pushes.
    trail: Vec<(usize, u64)>,
    trailed: usize,
    /// The first `depth` have been saved. The rest are kept for their room.
    levels: Vec<Level>,
    depth: usize,
}

/// A state that has been saved.
#[derive(Clone, Debug)]
struct Level {
    /// A copy of the cells, or else the length of the trail.
    cells: Box<[u64]>,
    trailed: usize,
    gap_mark: usize,
}

impl History {
    pub(super) fn new(cells: usize) -> Self {
        Self { stamps: if cells > COPY_LIMIT { vec![0; cells] } else { Vec::new() }, ..Self::default() }
    }

    #[inline]
    pub(super) fn copies(&self) -> bool {
        self.stamps.is_empty()
    }

    /// Records that `cell` held `old`, once a level, so that a long fixpoint cannot fill memory.
    #[inline]
    pub(super) fn note(&mut self, cell: usize, old: u64) {
        if !self.copies() {
            self.push(cell, old);
        }
    }

    #[inline(never)]
    fn push(&mut self, cell: usize, old: u64) {
        let Some(entry) = self.trail.get_mut(self.trailed) else { return self.grow_and_push(cell, old) };
        *entry = (cell, old);
        self.trailed += usize::from(std::mem::replace(&mut self.stamps[cell], self.epoch) < self.epoch);
    }

    #[cold]
    #[inline(never)]
    fn grow_and_push(&mut self, cell: usize, old: u64) {
        self.trail.resize(self.trailed + COPY_LIMIT, (0, 0));
        self.push(cell, old);
    }

    #[cold]
    fn add_level(&mut self, cells: usize) {
        let cells = std::iter::repeat_n(0, if self.copies() { cells } else { 0 }).collect();
        self.levels.push(Level { cells, trailed: 0, gap_mark: 0 });
    }
}

impl Plain {
    /// Remembers the current state, which must be a fixpoint.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn save(&mut self) {
        let history = &mut self.history;
        if history.depth == history.levels.len() {
            history.add_level(self.cells.len());
        }
        let level = &mut history.levels[history.depth];
        history.depth += 1;
        level.gap_mark = self.gaps.mark();
        if history.stamps.is_empty() {
            level.cells.copy_from_slice(&self.cells);
        } else {
            level.trailed = history.trailed;
            history.epochs += 1;
            history.epoch = history.epochs;
        }
    }

    /// Returns to the state that was saved last, and forgets it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn restore(&mut self) {
        let history = &mut self.history;
        let Some(level) = history.levels.get_mut(history.depth.wrapping_sub(1)) else { return };
        history.depth -= 1;
        if history.stamps.is_empty() {
            std::mem::swap(&mut self.cells, &mut level.cells);
        } else {
            for &(cell, old) in history.trail[level.trailed..history.trailed].iter().rev() {
                self.cells[cell] = old;
            }
            history.trailed = level.trailed;
            history.epochs += 1;
            history.epoch = if history.depth == 0 { 0 } else { history.epochs };
        }
        self.gaps.undo(level.gap_mark);
        self.agenda.clear();
        self.fixed_len = 0;
    }
}
