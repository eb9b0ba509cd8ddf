//! An array of constants, indexed by a variable.

use std::sync::Arc;

use crate::domain::{Bits, Domains, Events, Store, Var, Why};
use crate::schedule::{Propagation, Propagator, Status, Subscriptions};
use crate::sort;

/// The positions in one block of 64 that hold one value.
#[derive(Clone, Copy, Debug)]
struct Entry {
    value: i64,
    block: usize,
    mask: u64,
}

/// `result == table[index]`, domain consistent, for a result that takes only the table's values.
#[derive(Clone, Debug)]
pub struct Lookup {
    index: Var,
    result: Var,
    table: Arc<[i64]>,
    /// Ordered by value.
    entries: Arc<[Entry]>,
    /// Room for the positions that are left, and for those that lose their value.
    blocks: Box<[(u64, u64)]>,
}

impl Lookup {
    pub(crate) fn new(index: Var, table: Vec<i64>, result: Var) -> Self {
        let mut entries: Vec<_> = table
            .iter()
            .enumerate()
            .map(|(at, &value)| Entry { value, block: at / 64, mask: 1 << (at % 64) })
            .collect();
        sort::by_key(&mut entries, |entry| entry.value);
        entries.dedup_by(|next, kept| {
            let same = (next.value, next.block) == (kept.value, kept.block);
            kept.mask |= if same { next.mask } else { 0 };
            same
        });
        Self {
            index,
            result,
            blocks: vec![(0, 0); table.len().div_ceil(64)].into(),
            table: table.into(),
            entries: entries.into(),
        }
    }

    /// Because the index is at none of these entries.
    fn ruled_out<D: Domains>(&self, why: &mut Why<'_, D>, entries: &[Entry]) {
        for entry in entries {
            why.atoms(Bits(entry.mask).map(|bit| self.index.ne(entry.block as i64 * 64 + i64::from(bit))));
        }
    }
}

impl Propagator for Lookup {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.index, self.result], Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { index, result, .. } = *self;
        index.set_lo(store, 0, |_| {})?;
        index.set_hi(store, self.table.len() as i64 - 1, |_| {})?;
        if let Some(position) = index.value(store) {
            result.fix(store, self.table[position as usize], |why| why.atom(index.eq(position)))?;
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
            index.remove_window(store, block as i64 * 64, lost, |why, at| {
                why.atom(result.ne(self.table[at as usize]))
            })?;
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
        Ok(Status::Stable)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        usize::try_from(self.index.lo(domains)).ok().and_then(|at| self.table.get(at)) == Some(&self.result.lo(domains))
    }
}
