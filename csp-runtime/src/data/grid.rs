//! Nested arrays on a tape, which variables index. Their rows may differ in length.

use super::{Fault, Int, Reader};

/// The most cells that an array may have once its rows are padded to one length.
const LARGEST: usize = 1 << 26;

/// An array of any depth.
#[derive(Clone, Debug)]
pub struct Grid<T> {
    /// The greatest length at each depth.
    extents: Vec<usize>,
    /// The indices of each cell in turn.
    indices: Vec<usize>,
    cells: Vec<T>,
}

impl<T: Copy> Grid<T> {
    /// An array of one dimension.
    pub fn row(cells: Vec<T>) -> Self {
        Self { extents: vec![cells.len()], indices: (0..cells.len()).collect(), cells }
    }

    /// An array of two dimensions, by rows.
    #[cfg(test)]
    pub(crate) fn matrix(columns: usize, cells: Vec<T>) -> Self {
        let indices = (0..cells.len()).flat_map(|at| [at / columns, at % columns]).collect();
        Self { extents: vec![cells.len() / columns, columns], indices, cells }
    }

    /// Reads `depth` nested loops, with `cell` for what the innermost holds.
    pub(crate) fn read(
        data: &mut Reader<'_>,
        depth: usize,
        mut cell: impl FnMut(&mut Reader<'_>) -> Result<T, Fault>,
    ) -> Result<Self, Fault> {
        let mut grid = Self { extents: vec![0; depth], indices: Vec::new(), cells: Vec::new() };
        let mut path = vec![0];
        while let Some(level) = path.len().checked_sub(1) {
            if !data.flag() {
                grid.extents[level] = grid.extents[level].max(path[level]);
                path.pop();
            } else if level + 1 < depth {
                path.push(0);
                continue;
            } else {
                grid.indices.extend(&path);
                grid.cells.push(cell(data)?);
            }
            if let Some(index) = path.last_mut() {
                *index += 1;
            }
        }
        Ok(grid)
    }

    /// The extents, and the cells by rows, with `None` where a short row has none.
    pub(crate) fn padded(self) -> Result<(Vec<usize>, Vec<Option<T>>), Fault> {
        let count = self.extents.iter().try_fold(1usize, |count, &extent| count.checked_mul(extent));
        let count = count
            .filter(|&count| count <= LARGEST)
            .ok_or_else(|| Fault::new("the array is too large to index by variables"))?;
        let mut padded = vec![None; count];
        for (indices, cell) in self.indices.chunks(self.extents.len()).zip(self.cells) {
            padded[indices.iter().zip(&self.extents).fold(0, |at, (index, extent)| at * extent + index)] = Some(cell);
        }
        Ok((self.extents, padded))
    }
}

impl Grid<Int> {
    /// The cell at `indices`, if there is one.
    pub fn at(&self, indices: &[Int]) -> Int {
        let matches = |own: &[usize]| own.iter().zip(indices).all(|(&own, &index)| Int::new(own as i128) == index);
        self.indices.chunks(self.extents.len()).position(matches).map_or(Int::Undefined, |at| self.cells[at])
    }
}
