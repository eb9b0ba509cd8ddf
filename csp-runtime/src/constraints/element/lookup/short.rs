//! A look-up in a short array, which takes 64 positions at a time.

use std::sync::Arc;

use super::constants::{Constants, Entry};
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Bits, Domains, Events, Op, Store, Var, Why};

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
        let (lo, hi) = self.index.bounds(why.domains());
        // The positions beyond each bound: how many, and the nearest.
        let (mut below, mut above) = ((0, i64::MIN), (0, i64::MAX));
        for position in
            entries.iter().flat_map(|entry| Bits(entry.mask).map(|bit| entry.block as i64 * 64 + i64::from(bit)))
        {
            if position < lo {
                below = (below.0 + 1, below.1.max(position));
            } else if position > hi {
                above = (above.0 + 1, above.1.min(position));
            } else {
                why.atom(self.index.ne(position));
            }
        }
        why.atoms(
            (below.0 > 0).then(|| if below.0 == 1 { self.index.ne(below.1) } else { self.index.ge(below.1 + 1) }),
        );
        why.atoms(
            (above.0 > 0).then(|| if above.0 == 1 { self.index.ne(above.1) } else { self.index.le(above.1 - 1) }),
        );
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
        result.set_lo(store, entries[first].value, |why| why.defer(0))?;
        result.set_hi(store, entries[last].value, |why| why.defer(0))?;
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

    fn explain<D: Domains>(&self, atom: Atom, _: u32, why: &mut Why<'_, D>) {
        let (value, is_lower) = (self.result.outer(atom.value), (atom.op == Op::Ge) != self.result.is_negated());
        let (before, after) =
            self.entries.split_at(self.entries.partition_point(|entry| entry.value < value + i64::from(!is_lower)));
        self.ruled_out(why, if is_lower { before } else { after });
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let position = self.index.lo(domains);
        (0..self.table.len() as i64).contains(&position) && self.table.at(position) == self.result.lo(domains)
    }
}
