//! A look-up in a short array, which takes 64 positions at a time.

use std::sync::Arc;

use super::constants::{Constants, Entry};
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Bits, Domains, Events, Store, Var, Why};

/// A run over this many entries is worth a look at the clock.
const LONG_RUN: usize = 512;

/// `result == table[index]`, domain consistent, for a result that takes only the table's values.
#[derive(Clone, Debug)]
pub struct ShortLookup {
    index: Var,
    result: Var,
    table: Arc<Constants>,
    /// Ordered by value.
    entries: Arc<[Entry]>,
    /// Room for the positions that are left, and for those that lose their value.
    blocks: Box<[(u64, u64)]>,
}

impl ShortLookup {
    pub(crate) fn new(index: Var, table: Arc<Constants>, result: Var) -> Self {
        Self { index, result, blocks: vec![(0, 0); table.len().div_ceil(64)].into(), entries: table.entries(), table }
    }

    /// Because the index is at none of these entries.
    fn ruled_out<D: Domains>(&self, why: &mut Why<'_, D>, entries: &[Entry]) {
        for entry in entries {
            why.atoms(Bits(entry.mask).map(|bit| self.index.ne(entry.block as i64 * 64 + i64::from(bit))));
        }
    }
}

impl Propagator for ShortLookup {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.index, self.result], Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { index, result, .. } = *self;
        index.set_lo(store, 0, |_| {})?;
        index.set_hi(store, self.table.len() as i64 - 1, |_| {})?;
        if let Some(position) = index.value(store) {
            result.fix(store, self.table.at(position), |why| why.atom(index.eq(position)))?;
            return Ok(Status::Entailed);
        }
        for (block, words) in self.blocks.iter_mut().enumerate() {
            *words = (index.window(store, block as i64 * 64), 0);
        }
        let (mut first, mut last) = (usize::MAX, 0);
        for (at, entry) in self.entries.iter().enumerate() {
            let (left, lost) = &mut self.blocks[entry.block];
            if *left & entry.mask == 0 {
            } else if result.contains(store, entry.value) {
                (first, last) = (first.min(at), at);
            } else {
                *lost |= entry.mask;
            }
        }
        for (block, &(_, lost)) in self.blocks.iter().enumerate() {
            index.remove_window(store, block as i64 * 64, lost, |why, at| why.atom(result.ne(self.table.at(at))))?;
        }
        let entries = &*self.entries;
        result.set_lo(store, entries[first].value, |why| self.ruled_out(why, &entries[..first]))?;
        result.set_hi(store, entries[last].value, |why| self.ruled_out(why, &entries[last + 1..]))?;
        let (lo, hi) = (entries[first].value, entries[last].value);
        for same in entries[first..=last].chunk_by(|a, b| a.value == b.value) {
            if lo < same[0].value
                && same[0].value < hi
                && same.iter().all(|entry| self.blocks[entry.block].0 & entry.mask == 0)
            {
                result.remove(store, same[0].value, |why| self.ruled_out(why, same))?;
            }
        }
        Ok(if entries.len() < LONG_RUN { Status::Stable } else { Status::laboured(0, false) })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let position = self.index.lo(domains);
        (0..self.table.len() as i64).contains(&position) && self.table.at(position) == self.result.lo(domains)
    }
}
