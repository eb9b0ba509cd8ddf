//! Overload checking: the tasks inside a window need no more energy, demand times duration, than it has.

use super::{Least, Usage};
use crate::constraints::tasks::order::Order;
use crate::constraints::tasks::tree::{Theta, Tree};
use crate::constraints::tasks::{LARGEST, Throttle, at_least};
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Store, Var};

/// Fails early where a [`super::TimeTable`] on the same tasks would fail in the end, in `O(n log n)`.
#[derive(Clone, Debug)]
pub struct Overload {
    usages: Box<[Usage]>,
    capacity: Var,
    tasks: Box<[Least]>,
    by_est: Order,
    by_lct: Order,
    /// Each task's place in order of earliest start.
    rank: Box<[usize]>,
    tree: Tree<Theta>,
    throttle: Throttle,
}

/// A task that is higher than the capacity is the time table's to refuse.
fn energy(task: Least, limit: i64) -> i64 {
    task.duration * task.demand.min(limit)
}

impl Overload {
    #[inline]
    pub(crate) fn new(usages: &[Usage], capacity: Var, throttle: Throttle) -> Self {
        let count = usages.len();
        Self {
            usages: usages.into(),
            capacity,
            tasks: vec![Least::default(); count].into(),
            by_est: Order::new(count),
            by_lct: Order::new(count),
            rank: vec![0; count].into(),
            tree: Tree::new(count),
            throttle,
        }
    }

    /// The end of the first window that holds too much.
    fn find(&mut self, limit: i64) -> Option<i64> {
        let tasks = &self.tasks;
        self.by_est.update(|task| tasks[task].est);
        self.by_lct.update(|task| tasks[task].lct());
        let (earliest, latest) = (self.by_est.entries().first()?.time, self.by_lct.entries().last()?.time);
        // Energies beyond this are not checked, which loses no more than some pruning.
        limit.checked_mul(latest - earliest).filter(|available| (1..2 * LARGEST).contains(available))?;
        for (rank, entry) in self.by_est.entries().iter().enumerate() {
            self.rank[entry.task] = rank;
        }
        self.tree.clear(tasks.len());
        let overloaded = self.by_lct.entries().iter().find(|entry| {
            let task = tasks[entry.task];
            self.tree.set(self.rank[entry.task], Theta::task(limit * (task.est - earliest), energy(task, limit)));
            self.tree.root().end > limit * (entry.time - earliest)
        });
        overloaded.map(|entry| entry.time)
    }

    /// Names the shortest overloaded window that ends at `deadline`, stretched as far as it stays overloaded.
    fn name_window(&self, deadline: i64, limit: i64, atoms: &mut dyn FnMut(Atom)) {
        let inside = |task: Least| task.lct() <= deadline && energy(task, limit) > 0;
        let (entries, mut needed) = (self.by_est.entries(), 0);
        let first = entries.iter().rposition(|entry| {
            let task = self.tasks[entry.task];
            inside(task) && {
                needed += energy(task, limit);
                needed > limit * (deadline - task.est)
            }
        });
        let entries = &entries[first.expect("the tree found such a window")..];
        let (start, end) = (entries[0].time, entries[0].time + (needed - 1) / limit);
        for entry in entries.iter().filter(|entry| inside(self.tasks[entry.task])) {
            let (task, usage) = (self.tasks[entry.task], self.usages[entry.task]);
            atoms(usage.task.start.ge(start));
            atoms(usage.task.start.le(end - task.duration));
            usage.size(task).for_each(&mut *atoms);
        }
        at_least(-self.capacity, -limit).into_iter().for_each(atoms);
    }
}

impl Propagator for Overload {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        super::subscribe(&self.usages, self.capacity, on);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if self.throttle.skips(store) {
            return Ok(Status::Stable);
        }
        self.tasks.iter_mut().zip(&self.usages).for_each(|(task, usage)| *task = usage.least(store));
        let limit = self.capacity.hi(store);
        match self.find(limit) {
            Some(deadline) => {
                self.throttle.reward();
                store.fail(|why| self.name_window(deadline, limit, &mut |atom| why.atom(atom)))
            }
            None if self.tasks.iter().all(|task| task.est == task.lst) => Ok(Status::Entailed),
            None => Ok(Status::Stable),
        }
    }

    // It is never reified, and leaves the verdict to the time table.
    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
