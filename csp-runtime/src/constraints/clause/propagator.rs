//! At least one of some atoms holds.

use smallvec::SmallVec;

use super::scan;
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Store};

/// `any(atoms)`, or with a `truth`, `truth == any(atoms)`.
#[derive(Clone, Debug)]
pub struct Clause {
    pub(crate) atoms: SmallVec<[Atom; 2]>,
    pub(crate) truth: Option<Atom>,
    /// Where the last atom that is not false was found. See [`scan`].
    pub(crate) resume: u32,
}

impl Propagator for Clause {
    fn subscribe(&self, on: &mut Subscriptions) {
        match self.truth {
            Some(truth) => self.atoms.iter().chain([&truth]).for_each(|&atom| on.on_decided(atom)),
            None => self.atoms.iter().for_each(|&atom| on.on_true(!atom)),
        }
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let truth = self.truth.unwrap_or(Atom::TRUE);
        if self.truth.is_some() {
            if store.is_false(truth) {
                for &atom in &self.atoms {
                    store.assert(!atom, |why| why.atom(!truth))?;
                }
                return Ok(Status::Entailed);
            }
            if let Some(&atom) = self.atoms.iter().find(|&&atom| store.is_true(atom)) {
                store.assert(truth, |why| why.atom(atom))?;
                return Ok(Status::Entailed);
            }
        }
        // Atoms that are not false move to the front, where the next run finds them first.
        let atoms = self.atoms.as_mut_slice();
        let mut open = 0;
        for index in scan(atoms.len(), self.resume) {
            if !store.is_false(atoms[index]) {
                if store.is_true(atoms[index]) {
                    return Ok(Status::Entailed);
                }
                atoms.swap(open, index);
                open += 1;
                if open == 2 {
                    self.resume = index as u32;
                    return Ok(Status::Stable);
                }
            }
        }
        let falsified = atoms[open..].iter().map(|&atom| !atom);
        if open == 0 {
            store.assert(!truth, |why| why.atoms(falsified))?;
        } else if store.is_true(truth) {
            store.assert(atoms[0], |why| why.atoms(falsified.chain([truth])))?;
        } else {
            return Ok(Status::Stable);
        }
        Ok(Status::Entailed)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.atoms.iter().any(|&atom| domains.is_true(atom)) == domains.is_true(self.truth.unwrap_or(Atom::TRUE))
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        domains.is_true(self.truth.unwrap_or(Atom::TRUE)) && self.atoms.iter().any(|&atom| domains.is_true(atom))
    }
}
