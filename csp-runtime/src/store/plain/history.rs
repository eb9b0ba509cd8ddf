//! Going back: a small store is copied whole, a large one keeps a trail.

use super::Plain;

/// Up to this many cells, copying them beats trailing the changes.
const COPY_LIMIT: usize = 1024;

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
    copies: Vec<u64>,
    /// For each saved level, the length of the trail and the mark of the gaps.
    levels: Vec<(usize, usize)>,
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
}

impl Plain {
    /// Remembers the current state, which must be a fixpoint.
    #[inline]
    pub(crate) fn save(&mut self) {
        let history = &mut self.history;
        history.levels.push((history.trailed, self.gaps.mark()));
        if history.copies() {
            history.copies.extend_from_slice(&self.cells);
        } else {
            history.epochs += 1;
            history.epoch = history.epochs;
        }
    }

    /// Returns to the state that was saved last, and forgets it.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn restore(&mut self) {
        let history = &mut self.history;
        let Some((trail_len, gap_mark)) = history.levels.pop() else { return };
        if history.copies() {
            let start = history.copies.len() - self.cells.len();
            self.cells.copy_from_slice(&history.copies[start..]);
            history.copies.truncate(start);
        } else {
            for &(cell, old) in history.trail[trail_len..history.trailed].iter().rev() {
                self.cells[cell] = old;
            }
            history.trailed = trail_len;
            history.epochs += 1;
            history.epoch = if history.levels.is_empty() { 0 } else { history.epochs };
        }
        self.gaps.undo(gap_mark);
        self.agenda.clear();
        self.fixed_len = 0;
    }
}
