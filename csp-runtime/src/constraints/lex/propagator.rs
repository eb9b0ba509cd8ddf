//! Lexicographic order, domain consistent (Frisch, Hnich, Kiziltan, Miguel and Walsh).

use crate::engine::{Precedences, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Cell, Domains, Events, Store, Var, Why};

/// If `control` holds, the first of the first pair that differs is the smaller.
#[derive(Clone, Debug)]
pub struct Lex {
    pub(crate) pairs: Box<[(Var, Var)]>,
    /// Whether some pair must differ.
    pub(crate) strict: bool,
    pub(crate) control: Atom,
    /// How many pairs at the start are fixed and equal.
    pub(crate) tied: Cell,
}

impl Lex {
    /// If the pairs from `from` on are sure to be in the wrong order, where that is settled: at a
    /// pair whose first is greater, or at the end.
    fn refutation(&self, domains: &impl Domains, from: usize) -> Option<usize> {
        for (index, (x, y)) in self.pairs.iter().enumerate().skip(from) {
            if x.lo(domains) != y.hi(domains) {
                return (x.lo(domains) > y.hi(domains)).then_some(index);
            }
        }
        self.strict.then_some(self.pairs.len())
    }

    /// Because in none of the pairs `from..to` can the first be the smaller.
    fn blame_ties<D: Domains>(&self, why: &mut Why<'_, D>, from: usize, to: usize) {
        for &(x, y) in &self.pairs[from..to] {
            let value = y.hi(why.domains());
            why.atoms([x.ge(value), y.le(value)]);
        }
    }

    fn blame_refutation<D: Domains>(&self, why: &mut Why<'_, D>, from: usize, at: usize) {
        self.blame_ties(why, from, at);
        if let Some(&(x, y)) = self.pairs.get(at) {
            let value = y.hi(why.domains());
            why.atoms([x.ge(value + 1), y.le(value)]);
        }
    }
}

impl Propagator for Lex {
    fn subscribe(&self, on: &mut Subscriptions) {
        for &(x, y) in &self.pairs {
            on.on(x, Events::LO);
            on.on(y, Events::HI);
        }
        on.on_true(self.control);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if store.is_false(self.control) {
            return Ok(Status::Entailed);
        }
        let mut tied = store.cell(self.tied) as usize;
        while self
            .pairs
            .get(tied)
            .is_some_and(|(x, y)| x.value(store).is_some_and(|value| y.value(store) == Some(value)))
        {
            tied += 1;
        }
        store.set_cell(self.tied, tied as u64);
        if let Some(at) = self.refutation(store, tied) {
            store.assert(!self.control, |why| self.blame_refutation(why, 0, at))?;
            return Ok(Status::Entailed);
        }
        if !store.is_true(self.control) {
            return Ok(Status::Stable);
        }
        // Ties become equalities. The pair after them is in order, and strictly so if the rest cannot be.
        for (index, &(x, y)) in self.pairs.iter().enumerate().skip(tied) {
            let (lo, hi) = (x.lo(store), y.hi(store));
            let refuted = if lo < hi { self.refutation(store, index + 1) } else { None };
            let because = |why: &mut Why<'_, S>, bound| {
                why.atoms([self.control, bound]);
                self.blame_ties(why, 0, index);
                refuted.into_iter().for_each(|at| self.blame_refutation(why, index + 1, at));
            };
            let gap = i64::from(refuted.is_some());
            x.set_hi(store, hi - gap, |why| because(why, y.le(hi)))?;
            y.set_lo(store, lo + gap, |why| because(why, x.ge(lo)))?;
            if lo < hi {
                return Ok(if x.hi(store) < y.lo(store) { Status::Entailed } else { Status::Stable });
            }
        }
        Ok(Status::Open)
    }

    fn precedences<D: Domains>(&self, domains: &D, into: &mut Precedences) {
        // The first pair that need not be tied.
        let open = self.pairs.iter().position(|(x, y)| x.lo(domains) < y.hi(domains));
        let Some(index) = open.filter(|_| domains.is_true(self.control)) else { return };
        let (refuted, mut premises) = (self.refutation(domains, index + 1), vec![self.control]);
        let why = &mut Why::new(domains, &mut premises);
        self.blame_ties(why, 0, index);
        refuted.into_iter().for_each(|at| self.blame_refutation(why, index + 1, at));
        into.before(self.pairs[index].0, refuted.is_some().into(), self.pairs[index].1, &premises);
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        domains.is_false(self.control) || self.refutation(domains, 0).is_none()
    }
}
