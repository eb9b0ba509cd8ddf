//! Time-tabling: no task runs where the certain load leaves it no room.
//!
//! Reasons are pointwise, after Schutt, Feydy, Stuckey and Wallace, "Explaining the cumulative
//! propagator" (2011): each speaks of the tasks that run at one moment.

use super::profile::{Profile, Segment};
use super::{Least, Usage};
use crate::constraints::tasks::at_least;
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::sort;
use crate::store::{Atom, Domains, Step, Store, Var};

/// A task that would need more pointwise steps than this to cross a segment crosses it in one.
const MOST_STEPS: i64 = 8;

/// The running demands never exceed the capacity. A negative duration or demand counts as 0.
#[derive(Clone, Debug)]
pub struct TimeTable {
    /// By falling demand, so that a reason that takes the first ones is short.
    usages: Box<[Usage]>,
    capacity: Var,
    /// Whether any duration or demand is a variable.
    elastic: bool,
    tasks: Box<[Least]>,
    /// The positions of those that are sure to run at some time, which are all that a reason names.
    certain: Vec<usize>,
    profile: Profile,
    /// The greatest capacity, at the start of a run.
    limit: i64,
}

impl TimeTable {
    #[inline]
    pub(crate) fn new(usages: &[Usage], capacity: Var, elastic: bool) -> Self {
        let (tasks, profile) = (vec![Least::default(); usages.len()].into(), Profile::new(usages.len()));
        Self { usages: usages.into(), capacity, elastic, tasks, certain: Vec::new(), profile, limit: 0 }
    }

    /// Names tasks other than `except` that run throughout `first..=last`, until their demands reach `load`.
    fn name_load(&self, (first, last): (i64, i64), except: Option<usize>, load: i64, atoms: &mut dyn FnMut(Atom)) {
        let mut missing = load;
        for &index in &self.certain {
            if missing <= 0 {
                break;
            }
            let (task, usage) = (self.tasks[index], &self.usages[index]);
            if task.lst <= first && last < task.ect() && except != Some(index) {
                missing -= task.demand;
                atoms(usage.task.start.le(first));
                atoms(usage.task.start.ge(last + 1 - task.duration));
                usage.size(task).for_each(&mut *atoms);
            }
        }
    }

    /// Names what leaves no room for task `index` at any of `times`.
    fn name_obstacle(&self, index: usize, times: (i64, i64), atoms: &mut dyn FnMut(Atom)) {
        let demand = self.tasks[index].demand;
        self.name_load(times, Some(index), self.limit + 1 - demand, atoms);
        at_least(self.usages[index].demand, demand).into_iter().chain(self.limited()).for_each(atoms);
    }

    fn limited(&self) -> Option<Atom> {
        at_least(-self.capacity, -self.limit)
    }

    fn blocks(&self, segment: Segment, task: Least) -> bool {
        segment.load + task.demand > self.limit && !segment.includes(task)
    }

    fn delay<S: Store>(&self, index: usize, store: &mut S) -> Step {
        let (task, usage) = (self.tasks[index], self.usages[index].task);
        let mut est = task.est;
        for &segment in self.profile.after(est) {
            if segment.start >= est + task.duration {
                break;
            }
            while self.blocks(segment, task) && est < segment.end {
                let first = (est + task.duration).min(segment.end) - 1;
                let stepwise = S::EXPLAINS && (segment.end - est) / MOST_STEPS < task.duration;
                let last = if stepwise { first } else { segment.end - 1 };
                usage.start.set_lo(store, last + 1, |why| {
                    why.atom(usage.start.ge(first + 1 - task.duration));
                    why.atoms(at_least(usage.duration, task.duration));
                    self.name_obstacle(index, (first, last), &mut |atom| why.atom(atom));
                })?;
                est = usage.start.lo(store);
            }
        }
        Ok(())
    }

    fn hasten<S: Store>(&self, index: usize, store: &mut S) -> Step {
        let (task, usage) = (self.tasks[index], self.usages[index].task);
        let mut lst = task.lst;
        for &segment in self.profile.before(task.lct()).iter().rev() {
            if segment.end <= lst {
                break;
            }
            while self.blocks(segment, task) && lst + task.duration > segment.start {
                let last = lst.max(segment.start);
                let stepwise = S::EXPLAINS && (last - segment.start) / MOST_STEPS < task.duration;
                let first = if stepwise { last } else { segment.start };
                usage.start.set_hi(store, first - task.duration, |why| {
                    why.atom(usage.start.le(last));
                    why.atoms(at_least(usage.duration, task.duration));
                    self.name_obstacle(index, (first, last), &mut |atom| why.atom(atom));
                })?;
                lst = usage.start.hi(store);
            }
        }
        Ok(())
    }

    /// A task that runs at all needs its demand of the capacity.
    fn fit_alone<S: Store>(&self, index: usize, store: &mut S) -> Step {
        let (task, Usage { task: usage, demand }) = (self.tasks[index], self.usages[index]);
        if task.duration > 0 {
            let runs = at_least(usage.duration, 1);
            self.capacity
                .set_lo(store, task.demand, |why| why.atoms(runs.into_iter().chain([demand.ge(task.demand)])))?;
            demand.set_hi(store, self.limit, |why| why.atoms(runs.into_iter().chain(self.limited())))?;
        } else if task.demand > self.limit {
            usage
                .duration
                .set_hi(store, 0, |why| why.atoms(self.limited().into_iter().chain([demand.ge(self.limit + 1)])))?;
        }
        Ok(())
    }

    /// A task's demand fits wherever it is sure to run, and it ends before the next obstacle.
    fn shrink<S: Store>(&self, index: usize, store: &mut S) -> Step {
        let (task, Usage { task: usage, demand }) = (self.tasks[index], self.usages[index]);
        let reach = task.lst + usage.duration.hi(store);
        for &segment in self.profile.after(task.lst).iter().take_while(|segment| segment.start < reach) {
            if segment.includes(task) {
                let (time, others) = (segment.middle(), segment.load - task.demand);
                demand.set_hi(store, self.limit - others, |why| {
                    why.atoms([usage.start.le(time), usage.start.ge(time + 1 - task.duration)]);
                    why.atoms(at_least(usage.duration, task.duration).into_iter().chain(self.limited()));
                    self.name_load((time, time), Some(index), others, &mut |atom| why.atom(atom));
                })?;
            } else if self.blocks(segment, task) {
                let time = segment.start.max(task.lst);
                return usage.duration.set_hi(store, time - task.est, |why| {
                    why.atoms([usage.start.ge(task.est), usage.start.le(time)]);
                    self.name_obstacle(index, (time, time), &mut |atom| why.atom(atom));
                });
            }
        }
        Ok(())
    }
}

impl Propagator for TimeTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        super::subscribe(&self.usages, self.capacity, on);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        // The highest demand of a task that may yet be pruned.
        let mut highest = 0;
        for (task, usage) in self.tasks.iter_mut().zip(&self.usages) {
            *task = usage.least(store);
            let open = if task.est < task.lst { task.demand } else { 0 };
            highest = highest.max(if self.elastic { usage.demand.hi(store) } else { open });
        }
        if S::EXPLAINS {
            self.certain.clear();
            let tasks = self.tasks.iter().enumerate().filter(|(_, task)| task.lst < task.ect() && task.demand > 0);
            self.certain.extend(tasks.map(|(index, _)| index));
        }
        self.limit = self.capacity.hi(store);
        self.profile.build(&self.tasks, self.limit - highest);

        let peak = self.profile.peak;
        let needed = peak.load.min(self.limit + 1);
        self.capacity.set_lo(store, needed, |why| {
            self.name_load((peak.middle(), peak.middle()), None, needed, &mut |atom| why.atom(atom));
        })?;
        if highest == 0 && !self.elastic {
            return Ok(Status::Entailed);
        }
        let mut status = Status::Stable;
        for (index, task) in self.tasks.iter().enumerate() {
            if store.is_stopped(self.tasks.len()) {
                return Ok(Status::Unfinished);
            }
            if self.elastic {
                self.fit_alone(index, store)?;
                self.shrink(index, store)?;
            }
            if task.est < task.lst && task.duration > 0 && peak.load + task.demand > self.limit {
                self.delay(index, store)?;
                self.hasten(index, store)?;
                // Only a longer certain part gives another run more to go on.
                let (est, lst) = self.usages[index].task.start.bounds(store);
                if (est, lst) != (task.est, task.lst) && (self.elastic || lst < est + task.duration) {
                    status = Status::Open;
                }
            }
        }
        Ok(status)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let tasks = self.usages.iter().map(|usage| usage.least(domains)).filter(|task| task.duration > 0);
        let mut changes: Vec<_> =
            tasks.flat_map(|task| [(task.est, task.demand), (task.ect(), -task.demand)]).collect();
        // At one time, ends come before starts.
        sort::unstable(&mut changes);
        let (_, peak) =
            changes.iter().fold((0, 0), |(load, peak), change| (load + change.1, peak.max(load + change.1)));
        peak <= self.capacity.lo(domains)
    }
}
