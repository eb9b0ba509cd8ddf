//! Many look-ups in one long array of variables, which is watched once for them all.

use std::sync::Arc;

use super::propagator::Element;
use crate::engine::{Precedences, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Cell, Domains, Events, Store, Var, VarId, range_mask};

/// Sums up the domains of an array, and passes its changes on. It prunes nothing.
#[derive(Clone, Debug)]
pub struct Relay {
    cells: Arc<[Var]>,
    signal: VarId,
    /// The least value of any cell, the greatest, and if they are less than 64 apart a bit for each value between
    /// that a cell has. It may be out of date, and then holds too much.
    summary: Cell,
}

impl Relay {
    /// For cells within `lo..=hi`. `words` makes reversible words.
    pub(crate) fn new(
        cells: Arc<[Var]>,
        (lo, hi): (i64, i64),
        signal: VarId,
        words: impl FnOnce([u64; 3]) -> Cell,
    ) -> Self {
        let values = if hi.abs_diff(lo) < 64 { range_mask(0, (hi - lo) as u32) } else { 0 };
        Self { cells, signal, summary: words([lo as u64, hi as u64, values]) }
    }
}

impl Propagator for Relay {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.cells, Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let (mut least, mut most, mut is_open, mut values) = (i64::MAX, i64::MIN, false, 0);
        for (lo, hi) in self.cells.iter().map(|cell| cell.bounds(store)) {
            (least, most, is_open) = (least.min(lo), most.max(hi), is_open || lo < hi);
        }
        if most.abs_diff(least) < 64 {
            values = self.cells.iter().fold(0, |values, cell| values | cell.window(store, least));
        }
        for (at, word) in [least as u64, most as u64, values].into_iter().enumerate() {
            store.set_cell(self.summary.plus(at), word);
        }
        store.wake(self.signal);
        Ok(if is_open { Status::Stable } else { Status::Entailed })
    }

    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }
}

/// An [`Element`] that listens to a [`Relay`], and mostly finds from its summary that there is nothing to do.
#[derive(Clone, Debug)]
pub struct RelayedElement {
    element: Element,
    signal: VarId,
    summary: Cell,
    /// Where the last look for supports ended.
    residue: i64,
}

impl RelayedElement {
    pub(crate) fn new(element: Element, relay: &Relay) -> Self {
        Self { element, signal: relay.signal, summary: relay.summary, residue: 0 }
    }

    /// If the result has every value of every cell, no position can go. This then looks for cells that support the
    /// result, and gives how many it took.
    fn find_supports(&mut self, store: &impl Store) -> Option<u64> {
        let Element { index, ref cells, result } = self.element;
        let ((lo, hi), (first, last)) = (result.bounds(store), index.bounds(store));
        let [least, most, values] = [0, 1, 2].map(|at| store.cell(self.summary.plus(at)));
        let mut wanted = if hi.abs_diff(lo) < 64 { result.window(store, lo) } else { 0 };
        if (least as i64, most as i64, values) != (lo, hi, wanted) || first < 0 || last >= cells.len() as i64 {
            return None;
        }
        let start = index.next(store, self.residue).unwrap_or(first);
        let (mut position, mut has_bounds) = (start, [false; 2]);
        for steps in 1.. {
            let (cell, bounds) = (cells[position as usize], cells[position as usize].bounds(store));
            has_bounds = [has_bounds[0] || bounds.0 == lo, has_bounds[1] || bounds.1 == hi];
            wanted &= if wanted == 0 { 0 } else { !cell.window(store, lo) };
            if wanted == 0 && has_bounds == [true; 2] {
                self.residue = position;
                return Some(steps);
            }
            position = Some(index.next(store, position + 1).unwrap_or(first)).filter(|&next| next != start)?;
        }
        None
    }
}

impl Propagator for RelayedElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.element.index, self.element.result, self.signal.into()], Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Element { index, result, .. } = self.element;
        if index.is_fixed(store) {
            return self.element.propagate(store);
        }
        if let Some(steps) = self.find_supports(store) {
            return Ok(if steps < Status::LEAST_LABOUR { Status::Stable } else { Status::laboured(steps, false) });
        }
        let before = result.bounds(store);
        Ok(match self.element.propagate(store)? {
            Status::Entailed => Status::Entailed,
            status => {
                let has_more = status == Status::Open && (index.is_fixed(store) || before != result.bounds(store));
                Status::laboured(self.element.cells.len() as u64, has_more)
            }
        })
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        self.element.precedences(domains, into);
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.element.holds(domains)
    }
}
