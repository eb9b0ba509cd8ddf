//! How often each of several values occurs among one list of variables.
//!
//! It does the work of a [`Count`](super::propagator::Count) for each value, but in time that depends
//! only on what has changed: a part for each variable keeps the counts up to date, and a part for
//! each value watches its result.

use std::sync::Arc;

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Bits, Cell, Domains, Events, Step, Store, Var, Why};

/// What the parts share.
#[derive(Debug)]
struct Shared {
    xs: Box<[Var]>,
    /// The least of the values.
    base: i64,
    /// For each value from `base` on, its result if it is counted.
    results: Box<[Option<Var>]>,
    /// A bit for each value that is counted.
    counted: Box<[u64]>,
    /// A cell for each value: in its upper half how many variables are known to take it, and in the
    /// lower how many to have lost it. Then for each variable, the words of values known to be lost.
    state: Cell,
}

/// One part of `result == count(x == value for x in xs)`, for each of some distinct values.
#[derive(Clone, Debug)]
pub struct Tally {
    shared: Arc<Shared>,
    part: Part,
}

#[derive(Clone, Copy, Debug)]
enum Part {
    Variable(usize),
    Value(usize),
}

const TAKEN: u64 = 1 << 32;

impl Tally {
    /// All the parts, for values in increasing order. `cells` allots so many cells that start at 0.
    pub(crate) fn parts(xs: &[Var], values: &[(i64, Var)], cells: impl FnOnce(usize) -> Cell) -> Vec<Self> {
        let (base, span) = (values[0].0, (values[values.len() - 1].0 - values[0].0) as usize + 1);
        let (mut results, mut counted) = (vec![None; span], vec![0; span.div_ceil(64)]);
        let mut parts: Vec<Part> = (0..xs.len()).map(Part::Variable).collect();
        for &(value, result) in values {
            let offset = (value - base) as usize;
            results[offset] = Some(result);
            counted[offset / 64] |= 1 << (offset % 64);
            parts.push(Part::Value(offset));
        }
        let state = cells(span + xs.len() * (counted.len() + 1));
        let shared = Arc::new(Shared { xs: xs.into(), base, results: results.into(), counted: counted.into(), state });
        parts.into_iter().map(|part| Self { shared: Arc::clone(&shared), part }).collect()
    }
}

impl Shared {
    /// A variable's words of lost values, followed by a cell that tells whether its value is counted in.
    #[inline]
    fn lost(&self, variable: usize, word: usize) -> Cell {
        self.state.plus(self.results.len() + variable * (self.counted.len() + 1) + word)
    }

    fn account<S: Store>(&self, store: &mut S, variable: usize) -> Propagation {
        let x = self.xs[variable];
        // Read first: a variable that the loop itself fixes has losses that it did not see.
        let value = x.value(store);
        for (word, &counted) in self.counted.iter().enumerate() {
            let known = store.cell(self.lost(variable, word));
            let fresh =
                if known == counted { 0 } else { counted & !known & !x.window(store, self.base + 64 * word as i64) };
            // One at a time, so that the words and the counts always agree.
            for bit in Bits(fresh) {
                store.set_cell(self.lost(variable, word), known | fresh & (u64::MAX >> (63 - bit)));
                self.add(store, 64 * word + bit as usize, 1)?;
            }
        }
        let is_counted = self.lost(variable, self.counted.len());
        if let Some(value) = value
            && let Ok(offset) = usize::try_from(value.saturating_sub(self.base))
            && offset < self.results.len()
            && store.cell(is_counted) == 0
        {
            store.set_cell(is_counted, 1);
            self.add(store, offset, TAKEN)?;
        }
        Ok(Status::Open)
    }

    /// Adds to the counts of a value, and draws the consequences.
    #[inline]
    fn add<S: Store>(&self, store: &mut S, offset: usize, amount: u64) -> Step {
        let counts = store.cell(self.state.plus(offset)) + amount;
        store.set_cell(self.state.plus(offset), counts);
        let Some(result) = self.results[offset] else { return Ok(()) };
        let (least, most) = ((counts / TAKEN) as i64, self.xs.len() as i64 - (counts % TAKEN) as i64);
        let (lo, hi) = result.bounds(store);
        // A loss cannot fill a value, nor a taker starve it.
        let is_tight = if amount == 1 { lo >= most } else { hi <= least };
        if lo < least || hi > most || is_tight { self.review(store, offset) } else { Ok(()) }
    }

    fn review<S: Store>(&self, store: &mut S, offset: usize) -> Step {
        let Some(result) = self.results[offset] else { return Ok(()) };
        let (value, counts) = (self.base + offset as i64, store.cell(self.state.plus(offset)));
        let (least, most) = ((counts / TAKEN) as i64, self.xs.len() as i64 - (counts % TAKEN) as i64);
        result.set_lo(store, least, |why| self.blame(why, value, true))?;
        result.set_hi(store, most, |why| self.blame(why, value, false))?;
        let (lo, hi) = result.bounds(store);
        if least == most || hi > least && lo < most {
            return Ok(());
        }
        // The variables are judged as they were when they were counted.
        let full = hi == least;
        for (variable, &x) in self.xs.iter().enumerate() {
            let is_lost = store.cell(self.lost(variable, offset / 64)) >> (offset % 64) & 1 == 1;
            if !is_lost && store.cell(self.lost(variable, self.counted.len())) == 0 {
                store.assert(if full { x.ne(value) } else { x.eq(value) }, |why| {
                    why.atom(if full { result.le(hi) } else { result.ge(lo) });
                    self.blame(why, value, full);
                })?;
            }
        }
        Ok(())
    }

    /// Because of the variables that take `value`, or else of those that have lost it.
    fn blame<D: Domains>(&self, why: &mut Why<'_, D>, value: i64, taken: bool) {
        let domains = why.domains();
        let atoms = self.xs.iter().map(|&x| if taken { x.eq(value) } else { x.ne(value) });
        why.atoms(atoms.filter(|&atom| domains.is_true(atom)));
    }
}

impl Propagator for Tally {
    fn subscribe(&self, on: &mut Subscriptions) {
        match self.part {
            Part::Variable(variable) => on.on(self.shared.xs[variable], Events::DOMAIN),
            Part::Value(offset) => on.on_all(self.shared.results[offset].as_slice(), Events::BOUNDS),
        }
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        match self.part {
            Part::Variable(variable) => self.shared.account(store, variable),
            Part::Value(offset) => self.shared.review(store, offset).map(|()| Status::Open),
        }
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let Part::Value(offset) = self.part else { return true };
        let Shared { xs, base, results, .. } = &*self.shared;
        let occurrences = xs.iter().filter(|x| x.lo(domains) == base + offset as i64).count() as i64;
        results[offset].is_none_or(|result| result.lo(domains) == occurrences)
    }
}
