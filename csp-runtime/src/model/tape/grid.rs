//! Nested arrays on a tape, which variables index. Their rows may differ in length.

use std::any::Any;
use std::sync::Arc;

use super::shared::Encoded;
use super::{Fault, Int, Reader};

/// The most cells that an array may have once its rows are padded to one length.
const LARGEST: usize = 1 << 26;

/// Fails unless an array whose greatest lengths are `extents` is within the limit.
pub(crate) fn admit_extents(extents: &[usize]) -> Result<(), Fault> {
    let count = extents.iter().try_fold(1usize, |count, &extent| count.checked_mul(extent.max(1)));
    match count {
        Some(..=LARGEST) => Ok(()),
        _ => Err(Fault::new("the array is too large to index by variables")),
    }
}

/// An array of numbers or of references, with any number of dimensions.
#[derive(Clone, Debug)]
pub(crate) struct Grid<'a> {
    pub(super) encoded: Encoded<'a>,
    pub(super) depth: usize,
}

/// A step through nested loops.
pub(super) enum Visit {
    /// The innermost loop has an item, which the reader is at.
    Cell,
    /// The loop at this level has ended, after so many items.
    End { level: usize, len: usize },
}

/// Reads `depth` nested loops, giving `visit` the indices of each step. A cell is one integer.
pub(super) fn walk(data: &mut Reader<'_>, depth: usize, mut visit: impl FnMut(Visit, &[usize], &Reader<'_>)) {
    let mut path = smallvec::SmallVec::<[usize; 4]>::from_elem(0, 1);
    while let Some(level) = path.len().checked_sub(1) {
        if !data.flag() {
            visit(Visit::End { level, len: path[level] }, &path, data);
            path.pop();
        } else if level + 1 < depth {
            path.push(0);
            continue;
        } else {
            visit(Visit::Cell, &path, data);
            data.unsigned();
        }
        if let Some(index) = path.last_mut() {
            *index += 1;
        }
    }
}

/// Where the rows of a grid start.
struct Starts {
    /// For each level, where each of its lists starts among the items of that level, and where the last ends.
    lists: Vec<Vec<u32>>,
    /// Where every [`Self::STRIDE`]th cell is, in bytes.
    cells: Vec<usize>,
}

impl Starts {
    /// Trades memory against the cells that a look-up reads.
    const STRIDE: usize = 8;
}

impl Grid<'_> {
    /// What `make` gives, which depends only on the grid. For a shared grid it is made once.
    pub(crate) fn derived<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        self.encoded.derived(&[], make)
    }

    /// For a shared grid, a number that no other has while the tape lives.
    pub(crate) fn identity(&self) -> Option<usize> {
        let Encoded::Shared(data, at) = &self.encoded else { return None };
        Some(std::ptr::from_ref(&data[*at]).addr())
    }

    /// The greatest length at each depth.
    pub(crate) fn extents(&self) -> Vec<usize> {
        let mut extents = vec![0; self.depth];
        walk(&mut self.encoded.reader(), self.depth, |visit, _, _| {
            if let Visit::End { level, len } = visit {
                extents[level] = extents[level].max(len);
            }
        });
        extents
    }

    /// Gives `cell` each cell in turn, with its position once the rows are padded to `extents`.
    pub(crate) fn for_each(&self, extents: &[usize], mut cell: impl FnMut(usize, &mut Reader<'_>)) {
        walk(&mut self.encoded.reader(), self.depth, |visit, path, data| {
            if let Visit::Cell = visit {
                cell(path.iter().zip(extents).fold(0, |at, (index, extent)| at * extent + index), &mut data.clone());
            }
        });
    }

    fn starts(&self) -> Starts {
        let (mut starts, mut cells) = (Starts { lists: vec![vec![0]; self.depth], cells: Vec::new() }, 0);
        let first = self.encoded.reader();
        walk(&mut first.clone(), self.depth, |visit, _, data| match visit {
            Visit::Cell => {
                starts.cells.extend((cells % Starts::STRIDE == 0).then(|| first.up_to(data).len()));
                cells += 1;
            }
            Visit::End { level, len } => {
                let list = &mut starts.lists[level];
                list.push(list[list.len() - 1] + len as u32);
            }
        });
        starts
    }

    /// A reader at the cell with these indices, if there is one.
    pub(crate) fn cell(&self, indices: &[Int]) -> Option<Reader<'_>> {
        let (starts, mut item) = (self.derived(|| self.starts()), 0);
        for (list, index) in starts.lists.iter().zip(indices) {
            let index =
                usize::try_from(index.value()?).ok().filter(|&at| at < (list[item + 1] - list[item]) as usize)?;
            item = list[item] as usize + index;
        }
        // From the nearest known cell, the flags tell at which level each next item lies.
        let mut data = self.encoded.reader();
        data.skip(starts.cells[item / Starts::STRIDE]);
        for _ in 0..item % Starts::STRIDE {
            data.unsigned();
            let mut level = self.depth;
            while level <= self.depth {
                level = if data.flag() { level + 1 } else { level - 1 };
            }
        }
        Some(data)
    }
}
