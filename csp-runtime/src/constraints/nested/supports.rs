//! Hyper-arc consistency for any constraint, by searching for a solution with each value.

use std::sync::Arc;

use super::subnetwork::{Subnetwork, keep_runs, status_after};
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::sort;
use crate::store::{Atom, Domains, Events, Store, Var, VarId, Why};

/// A variable with more values than this is not looked at value by value.
const MOST_VALUES: u64 = 1 << 16;

/// Removes the values that are in no solution of the submodel.
#[derive(Clone)]
pub struct Supports {
    submodel: Subnetwork,
    /// It waits until no more variables than this are open.
    most_open: usize,
    /// For each variable its values, and whether a solution with each has been seen.
    values: Box<[Vec<(i64, bool)>]>,
    /// The variables, narrowest first: what is removed from those speeds up the search for the others.
    order: Box<[usize]>,
    runs: Vec<(i64, i64)>,
}

impl Supports {
    pub(crate) fn new(submodel: Subnetwork, most_open: usize) -> Self {
        let count = submodel.imports.len();
        Self {
            values: vec![Vec::new(); count].into(),
            order: (0..count).collect(),
            submodel,
            most_open,
            runs: Vec::new(),
        }
    }

    fn narrow<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Self { submodel, values, order, runs, .. } = self;
        if !submodel.enter(store) {
            return store.fail(|why| submodel.name_domains(None, why));
        }
        let imports = Arc::clone(&submodel.imports);
        for (import, values) in imports.iter().zip(values.iter_mut()) {
            if store.size(import.outer) > MOST_VALUES {
                runs.clear();
                submodel.add_runs(import.inner, runs);
                keep_runs(store, import.outer, runs, |why| submodel.name_domains(None, why))?;
            }
            values.clear();
            if store.size(import.outer) <= MOST_VALUES {
                values.extend(Var::from(import.outer).values(store).map(|value| (value, false)));
            }
        }
        sort::unstable_by_key(order, |&position| (values[position].len(), position));
        for &position in &*order {
            let import = imports[position];
            for at in 0..values[position].len() {
                let (value, is_supported) = values[position][at];
                if is_supported || submodel.is_exhausted() {
                    continue;
                }
                let has_none = submodel.search(import.inner.eq(value), &mut |solution| {
                    for (import, values) in imports.iter().zip(values.iter_mut()) {
                        if let Ok(at) = values.binary_search_by_key(&solution.lo(import.inner), |entry| entry.0) {
                            values[at].1 = true;
                        }
                    }
                    false
                });
                if has_none {
                    store.remove(import.outer, value, |why| why.defer(import.outer.0))?;
                    if !submodel.assume(import.inner.ne(value)) {
                        return store.fail(|why| submodel.name_domains(None, why));
                    }
                }
            }
        }
        Ok(status_after(submodel.work()))
    }
}

impl Propagator for Supports {
    const PRIORITY: Priority = Priority::Last;

    fn subscribe(&self, on: &mut Subscriptions) {
        self.submodel.imports.iter().for_each(|import| on.on(import.outer.into(), Events::DOMAIN));
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        match self.submodel.imports.iter().filter(|import| !store.is_fixed(import.outer)).count() {
            0 => Ok(Status::Entailed),
            open if open > self.most_open => Ok(Status::Stable),
            _ => {
                let result = self.narrow(store);
                self.submodel.leave();
                result
            }
        }
    }

    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }

    // It removes no solution of the constraint, so it has no say in counting them.
    fn is_entailed<D: Domains>(&self, _: &D) -> bool {
        true
    }

    fn explain<D: Domains>(&self, _: Atom, pruned: u32, why: &mut Why<'_, D>) {
        self.submodel.name_domains(Some(VarId(pruned)), why);
    }
}
