//! Optional tasks that no longer fit: overload checking in a Θ-Λ tree (Vilím, Barták and Čepek, 2005).

use crate::constraints::tasks::order::Order;
use crate::constraints::tasks::tree::{Summary, Theta, ThetaLambda, Tree};
use crate::constraints::tasks::{Task, Throttle, at_least};
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Store, Why};

use super::timeline::Window;

/// A task is absent if it would overload a window together with those that are present. A run takes `O(n log n)`.
#[derive(Clone, Debug)]
pub struct Absences {
    tasks: Box<[Task]>,
    /// Each at its shortest, and whether it is present. An absent one has no duration.
    windows: Box<[(Window, bool)]>,
    by_est: Order,
    by_lct: Order,
    rank: Box<[usize]>,
    tree: Tree<ThetaLambda>,
    throttle: Throttle,
}

impl Absences {
    pub(crate) fn new(tasks: &[Task], throttle: Throttle) -> Self {
        let count = tasks.len();
        Self {
            tasks: tasks.into(),
            windows: vec![Default::default(); count].into(),
            by_est: Order::new(count),
            by_lct: Order::new(count),
            rank: vec![0; count].into(),
            tree: Tree::new(count),
            throttle,
        }
    }

    /// Names the shortest window that ends at `deadline` and has no room for `optional`, stretched while that lasts.
    fn name_window<D: Domains>(&self, optional: usize, deadline: i64, why: &mut Why<'_, D>) {
        let is_inside = |&task: &usize| {
            let (window, is_present) = self.windows[task];
            task == optional || is_present && window.duration > 0 && window.lct <= deadline
        };
        let (latest_first, mut work) =
            (self.by_est.entries().iter().rev().map(|entry| entry.task).filter(is_inside), 0);
        let overloads = |&(_, task): &(usize, usize)| {
            work += self.windows[task].0.duration;
            self.windows[task].0.est + work > deadline
        };
        let (last, first) = latest_first.clone().enumerate().find(overloads).expect("the tree found such a window");
        let est = self.windows[first].0.est;
        for task in latest_first.take(last + 1) {
            let (Task { start, duration, presence }, length) = (self.tasks[task], self.windows[task].0.duration);
            why.atoms([start.ge(est), start.le(est + work - 1 - length)]);
            why.atoms(at_least(duration, length).into_iter().chain((task != optional).then_some(presence)));
        }
    }
}

impl Propagator for Absences {
    const PRIORITY: Priority = Priority::Costly;

    fn subscribe(&self, on: &mut Subscriptions) {
        self.tasks.iter().for_each(|task| task.subscribe(on));
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if self.throttle.skips(store) {
            return Ok(Status::Stable);
        }
        let mut is_settled = true;
        for (entry, task) in self.windows.iter_mut().zip(&self.tasks) {
            let (is_present, is_absent) = (store.is_true(task.presence), store.is_false(task.presence));
            let ((est, lst), duration) =
                (task.start.bounds(store), if is_absent { 0 } else { task.duration.lo(store).max(0) });
            *entry = (Window { est, lct: lst + duration, duration }, is_present);
            is_settled &= is_present || is_absent;
        }
        if is_settled {
            return Ok(Status::Entailed);
        }
        self.by_est.update(|task| self.windows[task].0.est);
        self.by_lct.update(|task| self.windows[task].0.lct);
        self.by_est.entries().iter().enumerate().for_each(|(rank, entry)| self.rank[entry.task] = rank);
        self.tree.clear(self.tasks.len());
        for entry in self.by_lct.entries().iter().filter(|entry| self.windows[entry.task].0.duration > 0) {
            let (window, is_present) = self.windows[entry.task];
            let leaf = Theta::task(window.est, window.duration);
            self.tree.set(
                self.rank[entry.task],
                if is_present { ThetaLambda::member(leaf) } else { ThetaLambda::candidate(leaf) },
            );
            // An overload without any optional task is for the other rules.
            if self.tree.root().set.end > entry.time {
                break;
            }
            while self.tree.root().extended.end > entry.time {
                let leaf = self.tree.critical_candidate();
                let optional = self.by_est.entries()[leaf].task;
                self.throttle.reward();
                store.assert(!self.tasks[optional].presence, |why| self.name_window(optional, entry.time, why))?;
                self.tree.set(leaf, ThetaLambda::EMPTY);
            }
        }
        Ok(Status::Stable)
    }

    // It is never reified, and leaves the verdict to the other rules.
    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
