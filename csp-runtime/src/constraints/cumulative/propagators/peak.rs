//! A `cumulative` whose condition is open or false, judged by the least and the greatest load that there can be.

use super::Usage;
use crate::engine::{Condition, Priority, Propagation, Propagator, Status, Subscriptions};
use crate::sort;
use crate::store::{Domains, Events, Store, Var, Why};

/// The condition is false once the certain load passes the capacity, and if it is reified true once no load can.
#[derive(Clone, Debug)]
pub struct Peak {
    usages: Box<[Usage]>,
    capacity: Var,
    condition: Condition,
    /// Times, each with the change of the load then.
    changes: Vec<(i64, i64)>,
}

/// From when until when a task is sure to take how much.
fn certain(usage: &Usage, domains: &impl Domains) -> (i64, i64, i64) {
    let task = usage.least(domains);
    (task.lst, task.ect(), task.demand)
}

/// From when until when it may take how much.
fn possible(&Usage { task, demand }: &Usage, domains: &impl Domains) -> (i64, i64, i64) {
    (task.start.lo(domains), task.start.hi(domains) + task.duration.hi(domains), demand.hi(domains))
}

impl Peak {
    #[inline]
    pub(crate) fn new(usages: &[Usage], capacity: Var, condition: Condition) -> Self {
        Self { usages: usages.into(), capacity, condition, changes: Vec::new() }
    }

    /// The greatest load of these parts of the tasks, and a time when it is reached.
    fn highest(&mut self, part: impl Fn(&Usage) -> (i64, i64, i64)) -> (i64, i64) {
        self.changes.clear();
        for (from, to, demand) in self.usages.iter().map(part).filter(|part| part.0 < part.1 && part.2 > 0) {
            self.changes.extend([(from, demand), (to, -demand)]);
        }
        sort::unstable(&mut self.changes);
        let (mut load, mut peak) = (0, (0, i64::MIN));
        for &(time, change) in &self.changes {
            load += change;
            peak = peak.max((load, time));
        }
        peak
    }

    fn name_certain<D: Domains>(&self, time: i64, why: &mut Why<'_, D>) {
        for usage in &self.usages {
            let task = usage.least(why.domains());
            if task.lst <= time && time < task.ect() && task.demand > 0 {
                why.atoms([usage.task.start.le(time), usage.task.start.ge(time + 1 - task.duration)]);
                why.atoms(usage.size(task));
            }
        }
        why.hi(self.capacity);
    }

    fn name_possible<D: Domains>(&self, why: &mut Why<'_, D>) {
        for &Usage { task, demand } in &self.usages {
            why.bounds(task.start);
            why.hi(task.duration);
            why.hi(demand);
        }
    }
}

impl Propagator for Peak {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        self.usages
            .iter()
            .for_each(|usage| on.on_all(&[usage.task.start, usage.task.duration, usage.demand], Events::BOUNDS));
        on.on(self.capacity, Events::BOUNDS);
        on.on_decided(self.condition.atom);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Condition { atom: truth, is_reified } = self.condition;
        if store.is_true(truth) || store.is_false(truth) && !is_reified {
            return Ok(Status::Entailed);
        }
        let (load, time) = self.highest(|usage| certain(usage, store));
        if load > self.capacity.hi(store) {
            return store.assert(!truth, |why| self.name_certain(time, why)).map(|()| Status::Entailed);
        } else if is_reified {
            let (load, _) = self.highest(|usage| possible(usage, store));
            let (cause, effect) = match store.is_false(truth) {
                true => (!truth, self.capacity.le(load - 1)),
                false => (self.capacity.ge(load), truth),
            };
            if store.is_true(cause) {
                store.assert(effect, |why| {
                    why.atom(cause);
                    self.name_possible(why);
                })?;
            }
        }
        Ok(Status::Open)
    }

    // It has its condition to itself, so no guard asks.
    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
