//! The domains of all columns of a relation, packed into one word.

use crate::store::Bits;

/// A set of (column, value) pairs. The first column has the lowest bits.
pub(super) type Values = u128;

/// Where one column lies in a [`Values`] word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Field {
    /// The bit of its first value.
    pub start: u32,
    /// Its bits.
    pub mask: Values,
}

impl Field {
    /// Fields for columns of `sizes` values: from 1 to 64 each, and up to 128 in all.
    pub fn pack(sizes: impl Iterator<Item = u64>) -> Option<Box<[Field]>> {
        let mut end = 0;
        let fields = sizes.map(|size| {
            let start = end;
            end += size.min(65) as u32;
            let fits = (1..=64).contains(&size) && end <= Values::BITS;
            fits.then(|| Field { start, mask: ((1 << size) - 1) << start })
        });
        fields.collect()
    }

    /// How many values the column has.
    pub fn size(self) -> u32 {
        self.mask.count_ones()
    }

    /// This column's part of `values`, its first value in bit 0.
    #[inline]
    pub fn of(self, values: Values) -> u64 {
        ((values & self.mask) >> self.start) as u64
    }
}

/// The positions of the set bits, as indices.
#[inline]
pub(super) fn bits(word: u64) -> impl Iterator<Item = usize> {
    Bits(word).map(|bit| bit as usize)
}

/// Whether every column has a value in `values`.
#[inline]
pub(super) fn is_inhabited(fields: &[Field], values: Values) -> bool {
    fields.iter().all(|field| field.mask & values != 0)
}
