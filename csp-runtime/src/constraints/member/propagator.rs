//! A variable is in a set, under a guard or reified.

use std::sync::Arc;

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Events, IntSet, Store, Var};

/// `control` implies `x in set`, and if `reified` the other way round too.
#[derive(Clone, Debug)]
pub struct Member {
    pub(crate) x: Var,
    /// The set, and its complement.
    pub(crate) sets: Arc<[IntSet; 2]>,
    pub(crate) control: Atom,
    pub(crate) reified: bool,
}

/// A set with more runs takes long enough for a look at the alarm, and would swamp a store that learns.
const MOST_RUNS: usize = 1024;

/// Whether the domain of `x` has a value in `set`.
fn meets(domains: &impl Domains, x: Var, set: &IntSet) -> bool {
    let mut value = Some(x.lo(domains));
    while let Some((from, (start, _))) = value.and_then(|value| Some((value, set.run_from(value)?))) {
        if start <= from {
            return true;
        }
        value = x.next(domains, start);
    }
    false
}

/// Keeps `x` in a set of many runs, because of `atom`.
fn keep_large<S: Store>(store: &mut S, x: Var, set: &IntSet, atom: Atom) -> Propagation {
    let (lo, hi) = x.bounds(store);
    let Some((least, greatest)) = set.bounds_within(lo, hi) else {
        return store.fail(|why| why.atoms([atom, x.ge(lo), x.le(hi)]));
    };
    x.set_lo(store, least, |why| why.atoms([atom, x.ge(lo)]))?;
    x.set_hi(store, greatest, |why| why.atoms([atom, x.le(hi)]))?;
    let runs = set.runs_within(least, greatest);
    // With reasons each hole is a variable, so the holes wait until there are few.
    if S::EXPLAINS && runs.len() > MOST_RUNS {
        return Ok(Status::Open);
    }
    for (at, pair) in runs.windows(2).enumerate() {
        if (at + 1).is_multiple_of(MOST_RUNS) && store.alarm().has_rung() {
            return Ok(Status::Unfinished);
        }
        x.remove_range(store, pair[0].1 + 1, pair[1].0 - 1, |why| why.atom(atom))?;
    }
    Ok(Status::Entailed)
}

impl Propagator for Member {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on(self.x, Events::DOMAIN);
        on.on_decided(self.control);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let x = self.x;
        let cases = [(self.control, &self.sets[0]), (!self.control, &self.sets[1])];
        for (index, (atom, set)) in cases.into_iter().enumerate() {
            let binding = index == 0 || self.reified;
            if store.is_true(atom) {
                if binding && set.runs().len() > MOST_RUNS {
                    return keep_large(store, x, set, atom);
                } else if binding {
                    x.keep(store, set, |why| why.atom(atom))?;
                }
                return Ok(Status::Entailed);
            }
            if !meets(store, x, set) {
                if binding {
                    store.assert(!atom, |why| why.domain(x))?;
                }
                return Ok(Status::Entailed);
            }
        }
        Ok(Status::Stable)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let inside = self.sets[0].contains(self.x.lo(domains));
        if domains.is_true(self.control) { inside } else { !(self.reified && inside) }
    }
}
