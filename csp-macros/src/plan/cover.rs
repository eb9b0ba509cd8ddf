//! A relation's rows as a few blocks, from which its propagator is written as straight-line code.
//!
//! A *block* has a set of values for each column, and stands for every tuple of those. A value has support if it is in a
//! block that meets every domain.

use std::collections::BTreeMap;

/// Up to this many values in all columns, the runtime tabulates every result, which no code beats.
const TABULATED: u64 = 12;
/// The runtime tests 128 rows at a time, a value at a time. That costs as much as testing so many sets of a block.
const SETS_PER_VALUE: usize = 5;
/// The most sets in all blocks. More would still run faster, but slow the user's build.
const MOST_SETS: usize = 512;
/// With more rows the runtime uses compact-table, which remembers the rows that are left.
const MOST_ROWS: usize = 1024;

/// A set for each column. The values of all columns are numbered in a row, and each has a bit.
pub type Block = Vec<u128>;

/// Blocks whose tuples are exactly the `rows`, if testing them all is quicker than the runtime's table.
pub fn cover(sizes: &[u64], rows: impl ExactSizeIterator<Item = impl Iterator<Item = u64>>) -> Option<Vec<Block>> {
    let (width, count) = (sizes.iter().try_fold(0, |width, &size| (size <= 64).then(|| width + size))?, rows.len());
    if width <= TABULATED || width > u128::BITS.into() || !(1..=MOST_ROWS).contains(&count) {
        return None;
    }
    let starts: Vec<u64> = (0..sizes.len()).map(|column| sizes[..column].iter().sum()).collect();
    let mut blocks: Vec<Block> =
        rows.map(|row| row.zip(&starts).map(|(position, start)| 1 << (start + position)).collect()).collect();
    for column in (0..sizes.len()).rev() {
        blocks = merged(blocks, column);
    }
    let most = MOST_SETS.min(SETS_PER_VALUE * width as usize * count.div_ceil(128));
    (blocks.len() * sizes.len() <= most).then_some(blocks)
}

/// Joins the blocks that differ only in `column`.
fn merged(blocks: Vec<Block>, column: usize) -> Vec<Block> {
    let mut by_rest = BTreeMap::<Block, u128>::new();
    for mut sets in blocks {
        let own = std::mem::take(&mut sets[column]);
        *by_rest.entry(sets).or_default() |= own;
    }
    let whole = |(mut sets, own): (Block, u128)| {
        sets[column] = own;
        sets
    };
    by_rest.into_iter().map(whole).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_blocks_hold_the_rows_and_nothing_else() {
        let relations: [fn([u64; 3]) -> bool; 4] = [
            |[x, y, z]| x.max(y) == z,
            |[x, y, z]| x + y <= z,
            |[x, y, z]| (x + y) % 5 == z,
            |[x, y, z]| x != 2 && y != z,
        ];
        let tuples = || (0..5 * 6 * 7).map(|at| [at % 5, at / 5 % 6, at / 30]);
        for holds in relations {
            let rows: Vec<_> = tuples().filter(|&tuple| holds(tuple)).collect();
            let blocks = cover(&[5, 6, 7], rows.iter().map(|row| row.iter().copied())).unwrap();
            for [x, y, z] in tuples() {
                let has = |sets: &Block| sets.iter().zip([x, 5 + y, 11 + z]).all(|(set, bit)| set >> bit & 1 == 1);
                assert_eq!(blocks.iter().any(has), holds([x, y, z]));
            }
        }
    }
}
