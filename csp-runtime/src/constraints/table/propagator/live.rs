//! The rows that are still possible: a reversible bit set that skips its empty words.

use super::rows::Block;
use crate::store::{Bits, Cell, Store};

#[derive(Clone, Debug)]
pub(super) struct Live {
    /// How many words are not empty, and then the words.
    cells: Cell,
    /// The words' indices; those that are not empty come first.
    order: Box<[usize]>,
    /// Room for a set of rows. [`Self::apply`] leaves it empty.
    marked: Box<[u64]>,
}

impl Live {
    /// All of `rows` rows, in the cells that `cells` makes.
    pub(super) fn new(rows: usize, cells: impl FnOnce(Vec<u64>) -> Cell) -> Self {
        let words = rows.div_ceil(64);
        let cells = cells(std::iter::once(words as u64).chain(crate::store::full_words(rows)).collect());
        Self { cells, order: (0..words).collect(), marked: vec![0; words].into() }
    }

    #[inline]
    fn active(&self, store: &impl Store) -> &[usize] {
        &self.order[..store.cell(self.cells) as usize]
    }

    #[inline]
    fn word(&self, store: &impl Store, index: usize) -> u64 {
        store.cell(self.cells.plus(1 + index))
    }

    pub(super) fn is_empty(&self, store: &impl Store) -> bool {
        self.active(store).is_empty()
    }

    pub(super) fn len(&self, store: &impl Store) -> u64 {
        self.active(store).iter().map(|&index| u64::from(self.word(store, index).count_ones())).sum()
    }

    /// How many words are not empty.
    pub(super) fn words(&self, store: &impl Store) -> usize {
        self.active(store).len()
    }

    pub(super) fn rows(&self, store: &impl Store) -> impl Iterator<Item = usize> {
        let rows = |&index: &usize| Bits(self.word(store, index)).map(move |bit| 64 * index + bit as usize);
        self.active(store).iter().flat_map(rows)
    }

    /// How many of these rows are live.
    pub(super) fn count(&self, store: &impl Store, blocks: &[Block]) -> u64 {
        blocks.iter().map(|block| u64::from((self.word(store, block.index) & block.rows).count_ones())).sum()
    }

    /// Whether one of these rows is live. `residue` remembers the block that had one last time.
    #[inline]
    pub(super) fn meets(&self, store: &impl Store, blocks: &[Block], residue: &mut u32) -> bool {
        let has_one = |at: &usize| self.word(store, blocks[*at].index) & blocks[*at].rows != 0;
        if has_one(&(*residue as usize)) {
            return true;
        }
        let found = if blocks.len() == self.order.len() {
            self.active(store).iter().copied().find(has_one)
        } else {
            (0..blocks.len()).find(has_one)
        };
        found.map(|at| *residue = at as u32).is_some()
    }

    /// Marks these rows.
    #[inline]
    pub(super) fn mark(&mut self, store: &impl Store, blocks: &[Block]) {
        if blocks.len() == self.order.len() {
            let active = &self.order[..store.cell(self.cells) as usize];
            active.iter().for_each(|&index| self.marked[index] |= blocks[index].rows);
        } else {
            for block in blocks {
                self.marked[block.index] |= block.rows & self.word(store, block.index);
            }
        }
    }

    /// Keeps only the marked rows, or only the others, and clears the marks.
    #[inline]
    pub(super) fn apply(&mut self, store: &mut impl Store, keep_marked: bool) {
        let mut len = store.cell(self.cells) as usize;
        for at in (0..len).rev() {
            let index = self.order[at];
            let (old, marked) = (self.word(store, index), std::mem::take(&mut self.marked[index]));
            let new = old & if keep_marked { marked } else { !marked };
            if new != old {
                store.set_cell(self.cells.plus(1 + index), new);
            }
            if new == 0 {
                len -= 1;
                self.order.swap(at, len);
            }
        }
        store.set_cell(self.cells, len as u64);
    }
}
