//! For each value, the set of rows that hold it, so that one operation tests 128 rows.

use std::sync::{Arc, OnceLock};

use super::layout::{Field, Values, bits};

/// A set of the rows of one block.
type Rows = u128;

/// The most values for which every result is tabulated. The table then fills 8 KB of cache.
const LOOKUP_WIDTH: usize = 12;

/// The flag of an entry of [`RowSets::lookup`].
pub(super) const ENTAILED: u16 = 1 << 15;

/// [`RowSets::filter`] for one relation, as straight-line code.
pub type Filter = fn(Values) -> Values;

/// The rows of a relation, indexed by value in blocks of 128 rows.
#[derive(Debug)]
pub(super) struct RowSets {
    fields: Box<[Field]>,
    /// The number of values in all columns.
    width: usize,
    /// Block by block, the rows that hold each value.
    holding: Box<[Rows]>,
    compiled: Option<Filter>,
    lookup: OnceLock<Arc<[u16]>>,
}

impl RowSets {
    /// Indexes `rows`, whose entries are positions in their columns. There is at least one column.
    pub fn new(
        fields: Box<[Field]>,
        rows: impl Iterator<Item = impl Iterator<Item = u64>>,
        compiled: Option<Filter>,
    ) -> Self {
        let width = fields.iter().map(|field| field.size() as usize).sum();
        let mut holding = Vec::new();
        for (i, row) in rows.enumerate() {
            let (block, bit) = (i / Rows::BITS as usize, i % Rows::BITS as usize);
            holding.resize((block + 1) * width, 0);
            for (field, position) in fields.iter().zip(row) {
                holding[block * width + field.start as usize + position as usize] |= 1 << bit;
            }
        }
        Self { fields, width, holding: holding.into(), compiled, lookup: OnceLock::new() }
    }

    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// Every value of every column.
    pub fn values(&self) -> Values {
        Values::MAX >> (Values::BITS as usize - self.width)
    }

    /// The values of `domains` that some row inside `domains` holds; none if there is no such row.
    pub fn filter(&self, domains: Values) -> Values {
        if let Some(filter) = self.compiled {
            return filter(domains);
        }
        let mut unsupported = domains;
        for block in self.holding.chunks_exact(self.width) {
            let inside = self.inside(block, domains);
            if inside == 0 {
                continue;
            }
            for field in &self.fields {
                let column = &block[field.start as usize..];
                let found =
                    bits(field.of(unsupported)).fold(0, |found, i| found | u64::from(column[i] & inside != 0) << i);
                unsupported ^= Values::from(found) << field.start;
            }
            if unsupported == 0 {
                break;
            }
        }
        domains ^ unsupported
    }

    /// How many rows lie inside `domains`.
    pub fn count(&self, domains: Values) -> u64 {
        self.holding.chunks_exact(self.width).map(|block| u64::from(self.inside(block, domains).count_ones())).sum()
    }

    /// Grows `domains`, which hold no row, as far as they can without holding one, and gives the
    /// values that are still left out. The column of `conclusion`, if any, is that one value.
    ///
    /// The result is the premise of a minimal rule that removes `conclusion`.
    pub fn minimal_premise(&self, mut domains: Values, conclusion: Values) -> Values {
        let own = self.fields.iter().find(|field| field.mask & conclusion != 0).map_or(0, |field| field.mask);
        domains = domains & !own | conclusion;
        for field in self.fields.iter().filter(|field| field.mask != own) {
            // Whether a value completes a row does not depend on the other values of its column.
            domains |= field.mask & !self.filter(domains | field.mask);
        }
        self.values() & !domains & !own
    }

    /// If the values are few: for every tuple of domains, [`Self::filter`], with [`ENTAILED`] set if
    /// every tuple of the result is a row.
    pub fn lookup(&self) -> Option<&Arc<[u16]>> {
        let entry = |domains| {
            let kept = self.filter(domains);
            let tuples: u64 = self.fields.iter().map(|field| u64::from(field.of(kept).count_ones())).product();
            kept as u16 | if kept != 0 && self.count(kept) == tuples { ENTAILED } else { 0 }
        };
        (self.width <= LOOKUP_WIDTH).then(|| self.lookup.get_or_init(|| (0..=self.values()).map(entry).collect()))
    }

    #[inline]
    fn inside(&self, block: &[Rows], domains: Values) -> Rows {
        self.fields.iter().fold(Rows::MAX, |inside, field| {
            let column = &block[field.start as usize..];
            inside & bits(field.of(domains)).fold(0, |rows, i| rows | column[i])
        })
    }
}
