//! A table by columns: for each value, the rows that hold it as a bit set.

use std::ops::Range;

use crate::domain::IntSet;
use crate::sort;

/// The rows in one block of 64 that hold a value.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    pub index: usize,
    pub rows: u64,
}

/// One value of one column.
#[derive(Debug)]
pub(super) struct Entry {
    pub value: i64,
    blocks: Range<usize>,
}

#[derive(Debug)]
pub(super) struct Column {
    /// Its entries, which are in order of value.
    pub entries: Range<usize>,
    pub values: IntSet,
}

/// Distinct rows of one length, in memory that is linear in their size.
#[derive(Debug)]
pub(super) struct Rows {
    pub rows: Vec<Vec<i64>>,
    pub columns: Vec<Column>,
    pub entries: Vec<Entry>,
    blocks: Vec<Block>,
}

impl Rows {
    #[inline]
    pub(super) fn new(rows: Vec<Vec<i64>>, arity: usize) -> Self {
        let words = rows.len().div_ceil(64);
        let (mut columns, mut entries, mut blocks) = (Vec::new(), Vec::new(), Vec::new());
        for column in 0..arity {
            let mut cells: Vec<(i64, usize)> = rows.iter().map(|row| row[column]).zip(0..).collect();
            sort::unstable(&mut cells);
            let first = entries.len();
            for same in cells.chunk_by(|a, b| a.0 == b.0) {
                let start = blocks.len();
                let block = |cells: &[(i64, usize)]| Block {
                    index: cells[0].1 / 64,
                    rows: cells.iter().fold(0, |rows, cell| rows | 1 << (cell.1 % 64)),
                };
                blocks.extend(same.chunk_by(|a, b| a.1 / 64 == b.1 / 64).map(block));
                // A common value gets every block, so that its live ones can be looked up directly.
                if 4 * (blocks.len() - start) >= words {
                    let sparse = blocks.split_off(start);
                    blocks.extend((0..words).map(|index| Block { index, rows: 0 }));
                    sparse.into_iter().for_each(|block| blocks[start + block.index] = block);
                }
                entries.push(Entry { value: same[0].0, blocks: start..blocks.len() });
            }
            let values = entries[first..].iter().map(|entry| entry.value).collect();
            columns.push(Column { entries: first..entries.len(), values });
        }
        Self { rows, columns, entries, blocks }
    }

    #[inline]
    pub(super) fn blocks(&self, entry: usize) -> &[Block] {
        &self.blocks[self.entries[entry].blocks.clone()]
    }

    /// The rows that have `value` in `column`.
    pub(super) fn with(&self, column: usize, value: i64) -> impl Iterator<Item = &Vec<i64>> {
        let entries = self.columns[column].entries.clone();
        let found = self.entries[entries.clone()].binary_search_by_key(&value, |entry| entry.value).ok();
        let blocks = found.into_iter().flat_map(move |at| self.blocks(entries.start + at));
        blocks.flat_map(|block| crate::domain::Bits(block.rows).map(|bit| &self.rows[block.index * 64 + bit as usize]))
    }
}
