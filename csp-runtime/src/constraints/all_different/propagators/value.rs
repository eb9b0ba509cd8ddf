//! By value, in linear memory: for lists that are guarded, or too long to link pair by pair.

use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Cell, Domains, Events, Store, Var};

/// A long list takes several turns, so that limits are looked at: each some milliseconds.
const REMOVALS_PER_TURN: usize = 1 << 20;

/// Removes the value of each fixed variable from the others.
#[derive(Clone, Debug)]
pub struct ByValue {
    /// Those whose values have been removed from the rest come first.
    pub(crate) xs: Box<[Var]>,
    /// How many those are.
    pub(crate) done: Cell,
}

impl Propagator for ByValue {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::FIXED);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let before = store.cell(self.done) as usize;
        let mut done = before;
        for index in before..self.xs.len() {
            let x = self.xs[index];
            let Some(value) = x.value(store) else { continue };
            self.xs.swap(done, index);
            done += 1;
            for other in &self.xs[done..] {
                other.remove(store, value, |why| why.atom(x.eq(value)))?;
            }
            if (done - before) * self.xs.len() > REMOVALS_PER_TURN {
                store.set_cell(self.done, done as u64);
                return Ok(Status::Unfinished);
            }
        }
        store.set_cell(self.done, done as u64);
        Ok(if done + 1 >= self.xs.len() { Status::Entailed } else { Status::Open })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        super::all_differ(&self.xs, domains)
    }
}
