//! Constructive disjunction: a value stays only if it survives in some disjunct.

use super::subnetwork::{Subnetwork, keep_runs, status_after};
use crate::engine::{Priority, Propagation, Propagator, Subscriptions};
use crate::sort;
use crate::store::{Atom, Domains, Events, Store, Why};

/// One side of a disjunction.
#[derive(Clone)]
pub struct Disjunct {
    /// Holds exactly if it does.
    pub(crate) truth: Atom,
    /// Unless the atom is all there is to it.
    pub(crate) alone: Option<Subnetwork>,
}

/// Propagates each disjunct alone to its fixpoint, and keeps the union of the domains.
#[derive(Clone)]
pub struct Constructive {
    disjuncts: Box<[Disjunct]>,
    /// The disjuncts that are being tried, whose submodels have been entered.
    tried: Vec<usize>,
    runs: Vec<(i64, i64)>,
}

impl Constructive {
    pub(crate) fn new(disjuncts: Vec<Disjunct>) -> Self {
        Self { disjuncts: disjuncts.into(), tried: Vec::new(), runs: Vec::new() }
    }

    fn narrow<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { disjuncts, tried, runs } = self;
        // A disjunct that is known to hold is as good as the only one.
        let certain = disjuncts.iter().position(|disjunct| store.is_true(disjunct.truth));
        let (mut work, mut is_union_unknown) = (0, false);
        for index in certain.map_or(0..disjuncts.len(), |index| index..index + 1) {
            let Disjunct { truth, alone } = &mut disjuncts[index];
            match alone {
                _ if store.is_false(*truth) => {}
                None => is_union_unknown = true,
                Some(alone) => {
                    if alone.enter(store) {
                        tried.push(index);
                        // Passing on a part of a slow fixpoint would only start the next part.
                        is_union_unknown |= alone.is_cut_short;
                    } else {
                        alone.leave();
                        store.assert(!*truth, |why| alone.name_domains(None, why))?;
                    }
                    work += alone.work();
                }
            }
        }
        let status = status_after(work);
        let alive = || tried.iter().filter_map(|&index| disjuncts[index].alone.as_ref());
        let Some(first) = alive().next().filter(|_| !is_union_unknown) else { return Ok(status) };
        let reason = |why: &mut Why<'_, S>| {
            // Disjuncts mostly have the same variables.
            let mut named: Vec<_> = alive().flat_map(|alone| alone.imports.iter().map(|import| import.outer)).collect();
            sort::unstable(&mut named);
            named.dedup();
            named.into_iter().for_each(|x| why.domain(x.into()));
            let refuted = (0..disjuncts.len()).filter(|index| tried.binary_search(index).is_err());
            match certain {
                Some(index) => why.atom(disjuncts[index].truth),
                None => why.atoms(refuted.map(|index| !disjuncts[index].truth)),
            }
        };
        for x in first.imports.iter().map(|import| import.outer) {
            runs.clear();
            if alive().all(|alone| alone.inner(x).map(|inner| alone.add_runs(inner, runs)).is_some()) {
                keep_runs(store, x, runs, reason)?;
            }
        }
        Ok(status)
    }
}

impl Propagator for Constructive {
    const PRIORITY: Priority = Priority::Last;

    fn subscribe(&self, on: &mut Subscriptions) {
        for Disjunct { truth, alone } in &self.disjuncts {
            on.on_decided(*truth);
            for import in alone.iter().flat_map(|alone| alone.imports.iter()) {
                on.on(import.outer.into(), Events::DOMAIN);
            }
        }
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let result = self.narrow(store);
        for index in self.tried.drain(..) {
            self.disjuncts[index].alone.iter_mut().for_each(Subnetwork::leave);
        }
        result
    }

    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }

    // It removes no solution of the disjunction, so it has no say in counting them.
    fn is_entailed<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
