//! How many of some atoms hold.

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Cell, Domains, Events, Store, Var, Why};

/// `result == count(atoms)`.
#[derive(Clone, Debug)]
pub struct Count {
    /// The true atoms come first and the false ones last, so a run looks only at those between.
    pub(crate) atoms: Box<[Atom]>,
    pub(crate) result: Var,
    /// Two cells: how many atoms are known to be true, and how many to be false.
    pub(crate) known: Cell,
}

impl Propagator for Count {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.atoms.iter().for_each(|&atom| on.on_decided(atom));
        on.on(self.result, Events::BOUNDS);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { ref mut atoms, result, known } = *self;
        let mut sure = store.cell(known) as usize;
        let mut possible = atoms.len() - store.cell(known.plus(1)) as usize;
        let mut index = sure;
        while index < possible {
            if store.is_false(atoms[index]) {
                possible -= 1;
                atoms.swap(index, possible);
                continue;
            }
            if store.is_true(atoms[index]) {
                atoms.swap(index, sure);
                sure += 1;
            }
            index += 1;
        }
        store.set_cell(known, sure as u64);
        store.set_cell(known.plus(1), (atoms.len() - possible) as u64);
        let true_ones = |why: &mut Why<'_, S>| why.atoms(atoms[..sure].iter().copied());
        let false_ones = |why: &mut Why<'_, S>| why.atoms(atoms[possible..].iter().map(|&atom| !atom));
        let (least, most) = (sure as i64, possible as i64);
        result.set_lo(store, least, true_ones)?;
        result.set_hi(store, most, false_ones)?;
        let full = result.hi(store) == least;
        if !full && result.lo(store) < most {
            return Ok(Status::Stable);
        }
        for &atom in &atoms[sure..possible] {
            store.assert(if full { !atom } else { atom }, |why| {
                why.atom(if full { result.le(least) } else { result.ge(most) });
                if full { true_ones(why) } else { false_ones(why) }
            })?;
        }
        Ok(Status::Entailed)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.atoms.iter().filter(|&&atom| domains.is_true(atom)).count() as i64 == self.result.lo(domains)
    }
}
