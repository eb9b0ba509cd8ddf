//! Rows and rules as words.

use super::budget::OverBudget;

/// A set of (column, value) pairs. The first column has the lowest bits.
pub type Values = u128;

/// When no domain holds a value of `excluded`, the values of `removed` have no support.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule {
    /// The values that the premise leaves out.
    pub excluded: Values,
    /// The values that the conclusions remove.
    pub removed: Values,
}

/// A relation with its rows packed into words.
pub struct PackedTable {
    /// The bits of each column.
    pub(super) columns: Vec<Values>,
    /// One bit a column.
    pub(super) rows: Vec<Values>,
}

impl PackedTable {
    /// Packs `rows`, whose entries are positions in columns of `sizes` values.
    pub fn new(
        sizes: &[u64],
        rows: impl IntoIterator<Item = impl IntoIterator<Item = u64>>,
    ) -> Result<Self, OverBudget> {
        if sizes.iter().any(|&size| size > 64) || sizes.iter().sum::<u64>() > 128 {
            return Err(OverBudget::Values);
        }
        let mut starts = Vec::new();
        let mut columns = Vec::new();
        let mut start = 0;
        for &size in sizes {
            starts.push(start);
            columns.push(((1 as Values) << size).wrapping_sub(1).unbounded_shl(start));
            start += size as u32;
        }
        let rows = rows.into_iter().map(|row| {
            let bits = row.into_iter().zip(&starts);
            bits.fold(0, |packed, (position, start)| packed | 1 << position << start)
        });
        Ok(Self { columns, rows: rows.collect() })
    }

    /// Every value of every column.
    pub(super) fn values(&self) -> Values {
        self.columns.iter().fold(0, |all, column| all | column)
    }
}

/// The positions of the set bits, lowest first.
pub fn bits(mut word: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}
