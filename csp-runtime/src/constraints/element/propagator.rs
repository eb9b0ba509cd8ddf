//! An array of variables, indexed by a variable.

use std::sync::Arc;

use crate::constraints::linear::equal::{copy_domain, is_settled};
use crate::engine::{Precedences, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Events, Store, Var, Why};

/// With more positions left it names no precedences: listing them would cost more than the fixpoint that asks.
const WIDEST_IN_CYCLES: u64 = 256;

/// `result == cells[index]`. Domain consistent while the result fits a word; by bounds until then.
#[derive(Clone, Debug)]
pub struct Element {
    pub(crate) index: Var,
    pub(crate) cells: Arc<[Var]>,
    pub(crate) result: Var,
}

impl Element {
    /// Because each cell is either out of the question or satisfies `fact`.
    fn every_cell<D: Domains>(&self, why: &mut Why<'_, D>, fact: impl Fn(Var) -> Atom) {
        let (domains, (first, last)) = (why.domains(), self.index.bounds(why.domains()));
        why.atoms([self.index.ge(first), self.index.le(last)]);
        for position in first..=last {
            let fact = fact(self.cells[position as usize]);
            why.atom(if domains.is_true(fact) { fact } else { self.index.ne(position) });
        }
    }
}

/// Because `x` and `y`, whose bounds overlap by less than a word, have no value in common.
fn apart<D: Domains>(why: &mut Why<'_, D>, x: Var, y: Var) {
    let domains = why.domains();
    for (fixed, other) in [(x, y), (y, x)] {
        if let Some(value) = fixed.value(domains) {
            return why.atoms([fixed.eq(value), other.ne(value)]);
        }
    }
    let ((a, b), (c, d)) = (x.bounds(domains), y.bounds(domains));
    why.atoms([if a > c { x.ge(a) } else { y.ge(c) }, if b < d { x.le(b) } else { y.le(d) }]);
    why.atoms((a.max(c)..=b.min(d)).map(|value| if y.contains(domains, value) { x.ne(value) } else { y.ne(value) }));
}

impl Propagator for Element {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.cells, Events::DOMAIN);
        on.on_all(&[self.index, self.result], Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { index, result, .. } = *self;
        index.set_lo(store, 0, |_| {})?;
        index.set_hi(store, self.cells.len() as i64 - 1, |_| {})?;
        let (lo, hi) = result.bounds(store);
        if !index.is_fixed(store) {
            let word = (hi.abs_diff(lo) < 64).then(|| result.window(store, lo));
            let (mut least, mut most, mut supported) = (i64::MAX, i64::MIN, 0);
            let mut next = Some(index.lo(store));
            while let Some(position) = next {
                let cell = self.cells[position as usize];
                let (cell_lo, cell_hi) = cell.bounds(store);
                let shared = word.map_or(u64::MAX, |word| word & cell.window(store, lo));
                if cell_hi < lo {
                    index.remove(store, position, |why| why.atoms([cell.le(lo - 1), result.ge(lo)]))?;
                } else if cell_lo > hi {
                    index.remove(store, position, |why| why.atoms([cell.ge(hi + 1), result.le(hi)]))?;
                } else if shared == 0 {
                    index.remove(store, position, |why| apart(why, cell, result))?;
                } else {
                    (least, most, supported) = (least.min(cell_lo), most.max(cell_hi), supported | shared);
                }
                next = index.next(store, position + 1);
            }
            result.set_lo(store, least, |why| self.every_cell(why, |cell| cell.ge(least)))?;
            result.set_hi(store, most, |why| self.every_cell(why, |cell| cell.le(most)))?;
            if word.is_some() {
                result
                    .remove_window(store, lo, !supported, |why, value| self.every_cell(why, |cell| cell.ne(value)))?;
                if !index.is_fixed(store) {
                    return Ok(Status::Stable);
                }
            }
        }
        if let Some(position) = index.value(store) {
            let cell = self.cells[position as usize];
            copy_domain(store, cell, result, |why| why.atom(index.eq(position)))?;
            copy_domain(store, result, cell, |why| why.atom(index.eq(position)))?;
            if cell.is_fixed(store) && cell.value(store) == result.value(store) {
                return Ok(Status::Entailed);
            } else if !S::EXPLAINS && is_settled(store, result, cell, (lo, hi)) {
                return Ok(Status::Stable);
            }
        }
        Ok(Status::Open)
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        let (index, last) = (self.index, self.cells.len() as i64 - 1);
        let (lo, hi) = index.bounds(domains);
        if hi.abs_diff(lo) > WIDEST_IN_CYCLES && index.size(domains) > WIDEST_IN_CYCLES {
            return;
        }
        let (mut cells, mut premises) = (Vec::new(), vec![index.ge(lo), index.le(hi)]);
        for position in lo.max(0)..=hi.min(last) {
            if index.contains(domains, position) {
                cells.push(self.cells[position as usize]);
            } else {
                premises.push(index.ne(position));
            }
        }
        into.between(self.result, &cells, &premises);
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let cell = usize::try_from(self.index.lo(domains)).ok().and_then(|position| self.cells.get(position));
        cell.is_some_and(|cell| cell.lo(domains) == self.result.lo(domains))
    }
}
