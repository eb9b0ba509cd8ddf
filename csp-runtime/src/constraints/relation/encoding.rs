//! Reads the byte strings that the macro writes: all numbers are little-endian.

// The functions are `#[inline]` so that only the programs that use them compile them.

use super::RelationTable;
use super::layout::Values;
use super::program::{Rule, Stability};

impl RelationTable {
    #[inline]
    pub(super) fn row_count(&self) -> usize {
        self.rows.len() / (self.entry_length * self.columns.len())
    }

    /// One row, each entry as a position in its column.
    #[inline]
    pub(super) fn row(&self, index: usize) -> impl Iterator<Item = u64> {
        let length = self.entry_length * self.columns.len();
        self.rows[index * length..][..length].chunks_exact(self.entry_length).map(|bytes| number(bytes) as u64)
    }

    /// Every [`Self::row`].
    #[inline]
    pub(super) fn positions(&self) -> impl Iterator<Item = impl Iterator<Item = u64>> {
        (0..self.row_count()).map(|index| self.row(index))
    }

    #[inline]
    pub(super) fn rule_count(&self, encoded: &[u8]) -> usize {
        encoded.len().checked_div(2 * self.set_length()).unwrap_or(0)
    }

    #[inline]
    pub(super) fn decode_rule(&self, encoded: &[u8], index: usize) -> Rule {
        let length = self.set_length();
        let (excluded, removed) = encoded[2 * length * index..][..2 * length].split_at(length);
        Rule { excluded: number(excluded), removed: number(removed) }
    }

    #[inline]
    pub(super) fn decode_stability(&self, encoded: &[u8], rules: usize) -> Stability {
        let (outcomes, pointless) = encoded.split_at(rules * self.set_length());
        Stability {
            outcomes: outcomes.chunks_exact(self.set_length()).map(number).collect(),
            pointless: pointless.chunks_exact(8).map(|bytes| number(bytes) as u64).collect(),
        }
    }

    /// The bytes in a set of values.
    #[inline]
    fn set_length(&self) -> usize {
        self.columns.iter().map(|column| column.size() as usize).sum::<usize>().div_ceil(8)
    }
}

#[inline]
fn number(bytes: &[u8]) -> Values {
    bytes.iter().rfold(0, |number, &byte| number << 8 | Values::from(byte))
}
