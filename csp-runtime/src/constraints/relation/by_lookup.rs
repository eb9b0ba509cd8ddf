//! The default propagator for tiny relations: the domains are an index into a table of results.

use std::sync::Arc;

use super::row_sets::ENTAILED;
use super::scope::Scope;
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Store, VarId};

/// A column, with its view folded in.
#[derive(Clone, Copy, Debug, Default)]
struct Lane {
    var: VarId,
    /// The column's first bit in an index.
    start: u16,
    /// A bit for each value of the column; none in a lane that is not in use.
    mask: u16,
    /// The value of `var` that the column's first value stands for.
    base: i64,
}

/// A relation of at most `N` columns. The fixed length unrolls the loops.
#[derive(Clone, Debug)]
pub struct ByLookup<const N: usize> {
    lanes: [Lane; N],
    results: Arc<[u16]>,
    scope: Scope,
}

impl<const N: usize> ByLookup<N> {
    /// The propagator for `scope`, if that is small enough and has no negated view.
    pub(super) fn new(scope: &Scope) -> Option<Self> {
        let mut lanes = [Lane::default(); N];
        for (i, (argument, field)) in scope.columns().enumerate() {
            let lane = lanes.get_mut(i).filter(|_| !argument.var.is_negated())?;
            let (start, mask) = (field.start as u16, field.of(field.mask) as u16);
            *lane = Lane { var: argument.var.id(), start, mask, base: argument.var.inner(argument.first) };
        }
        Some(Self { lanes, results: Arc::clone(scope.supports.lookup()?), scope: scope.clone() })
    }
}

impl<const N: usize> Propagator for ByLookup<N> {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.scope.subscribe(on);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let mut before = 0;
        for lane in &self.lanes {
            before |= (store.window(lane.var, lane.base) & u64::from(lane.mask)) << lane.start;
        }
        let result = self.results[before as usize];
        if result == 0 {
            return store.fail(|why| self.scope.explain(why, before.into(), 0));
        }
        let gone = before & !u64::from(result);
        if gone != 0 {
            for lane in &self.lanes {
                let gone = gone >> lane.start & u64::from(lane.mask);
                if gone != 0 {
                    store.remove_window(lane.var, lane.base, gone, |why, value| {
                        self.scope.explain(why, before.into(), 1 << lane.start << (value - lane.base));
                    })?;
                }
            }
        }
        Ok(if result & ENTAILED == 0 { Status::Stable } else { Status::Entailed })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        self.scope.is_possible(domains)
    }

    fn is_entailed<D: Domains>(&self, domains: &D) -> bool {
        self.scope.is_certain(domains)
    }
}
