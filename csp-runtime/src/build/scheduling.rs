//! `no_overlap` and `cumulative`.
//!
//! Each has its propagators and a decomposition into comparisons. The decomposition is quadratic, but
//! it propagates when negated, sees that two starts are one variable, and computes in 128 bits.

// The functions are `#[inline]` so that only the programs that use them compile them.

use super::{Builder, Consistency, Goal, Sum};
use crate::data::Fault;
use crate::domain::{Atom, Var, VarId};
use crate::propagators::linear::Relation;
use crate::propagators::scheduling::{LARGEST, NoOverlap, Overload, Task, Throttle, TimeTable, Usage};
use crate::sort;

/// The most tasks that are decomposed just to propagate better.
const MOST_DECOMPOSED: usize = 64;

impl Builder {
    /// Posts `no_overlap(starts, durations)`.
    #[inline]
    pub fn no_overlap(&mut self, goal: Goal, _: Consistency, starts: &[Var], durations: &[Var]) -> Result<Atom, Fault> {
        Fault::same_length(("starts", starts.len()), ("durations", durations.len()))?;
        let tasks = starts.iter().zip(durations).map(|(&start, &duration)| Task { start, duration });
        let tasks: Vec<Task> = tasks.filter(|task| self.bounds(task.duration).1 > 0).collect();
        self.one_at_a_time(goal, &tasks)
    }

    #[inline]
    fn one_at_a_time(&mut self, goal: Goal, tasks: &[Task]) -> Result<Atom, Fault> {
        if tasks.len() < 2 || !self.times_fit(tasks) {
            return self.pairs_apart(goal, tasks);
        }
        let stretches = tasks.iter().any(|task| self.value(task.duration).is_none());
        let mut propagator = NoOverlap::new(tasks, stretches);
        if goal == Goal::HOLDS && self.can_order(tasks.len()) {
            for (i, &a) in tasks.iter().enumerate() {
                tasks[..i].iter().try_for_each(|&b| self.order_pair(a, b))?;
            }
            propagator.throttle = Throttle::new(true);
        }
        let truth = match goal {
            Goal::Reified if tasks.len() > MOST_DECOMPOSED => return Ok(self.post(goal, propagator)),
            Goal::Reified => self.pairs_apart(goal, tasks)?,
            Goal::Implied(guard) => {
                for group in tied_groups(tasks, |task| task.start) {
                    self.pairs_apart(goal, &group)?;
                }
                guard
            }
        };
        self.post(Goal::Implied(truth), propagator);
        Ok(if goal == Goal::Reified { truth } else { Atom::TRUE })
    }

    /// Posts that two tasks do not overlap, with a literal for their order to branch and learn on.
    #[inline]
    fn order_pair(&mut self, a: Task, b: Task) -> Result<(), Fault> {
        self.step()?;
        let rigid = self.value(a.duration).zip(self.value(b.duration));
        if !rigid.is_some_and(|(first, second)| self.order((a.start, first), (b.start, second))) {
            self.pairs_apart(Goal::HOLDS, &[a, b])?;
        }
        Ok(())
    }

    /// Posts that of every two tasks one is empty, or one ends before the other starts.
    #[inline]
    fn pairs_apart(&mut self, goal: Goal, tasks: &[Task]) -> Result<Atom, Fault> {
        let mut pairs = Vec::new();
        for (i, &a) in tasks.iter().enumerate() {
            for &b in &tasks[..i] {
                let cases =
                    vec![self.ends_by(a, b.start)?, self.ends_by(b, a.start)?, a.duration.le(0), b.duration.le(0)];
                pairs.push(self.any(goal, cases));
            }
        }
        Ok(self.all(goal, pairs))
    }

    #[inline]
    fn ends_by(&mut self, task: Task, time: Var) -> Result<Atom, Fault> {
        self.compare(Goal::Reified, Sum::of(&[(1, task.start), (1, task.duration), (-1, time)]), Relation::AtMost)
    }

    /// Posts `cumulative(starts, durations, demands, capacity)`.
    #[inline]
    pub fn cumulative(
        &mut self,
        goal: Goal,
        _: Consistency,
        starts: &[Var],
        durations: &[Var],
        demands: &[Var],
        capacity: Var,
    ) -> Result<Atom, Fault> {
        Fault::same_length(("starts", starts.len()), ("durations", durations.len()))?;
        Fault::same_length(("starts", starts.len()), ("demands", demands.len()))?;
        let mut parts: Vec<Atom> = durations.iter().chain(demands).chain([&capacity]).map(|&x| x.ge(0)).collect();
        let mut usages: Vec<Usage> = (0..starts.len())
            .map(|i| Usage { task: Task { start: starts[i], duration: durations[i] }, demand: demands[i] })
            .filter(|usage| self.bounds(usage.task.duration).1 > 0 && self.bounds(usage.demand).1 > 0)
            .collect();
        sort::by_key(&mut usages, |usage| -self.bounds(usage.demand).0);
        // The highest of the tasks that are sure to run settles this for all of them.
        if let Some(usage) = usages.iter().find(|usage| self.bounds(usage.task.duration).0 > 0) {
            parts.push(self.relate(goal, usage.demand, Relation::AtMost, capacity)?);
        }
        let valid = self.all(goal, parts);
        let within = self.within_capacity(goal, valid, &usages, capacity)?;
        Ok(self.all(goal, vec![valid, within]))
    }

    /// Posts the limit on the load. What it gives matters only where the sizes are `valid`.
    #[inline]
    fn within_capacity(&mut self, goal: Goal, valid: Atom, usages: &[Usage], capacity: Var) -> Result<Atom, Fault> {
        let tasks: Vec<Task> = usages.iter().map(|usage| usage.task).collect();
        let total: i128 = usages.iter().map(|usage| i128::from(self.bounds(usage.demand).1)).sum();
        let (least, limit) = self.bounds(capacity);
        if total <= least.into() || limit < 0 {
            return Ok(Atom::TRUE);
        }
        let amounts = usages.iter().map(|usage| usage.demand).chain([capacity]);
        if !self.times_fit(&tasks) || amounts.map(|x| self.magnitude(x)).sum::<i128>() >= LARGEST.into() {
            return self.starts_within_capacity(goal, usages, capacity);
        }
        let is_variable = |x| self.value(x).is_none();
        let elastic = usages.iter().any(|usage| is_variable(usage.task.duration) || is_variable(usage.demand));
        let time_table = TimeTable::new(usages, capacity, elastic);
        let truth = match goal {
            Goal::Reified if usages.len() > MOST_DECOMPOSED => self.post(goal, time_table),
            Goal::Reified => {
                let within = self.starts_within_capacity(goal, usages, capacity)?;
                let truth = self.all(goal, vec![valid, within]);
                self.post(Goal::Implied(truth), time_table);
                truth
            }
            Goal::Implied(guard) => {
                for group in tied_groups(usages, |usage| usage.task.start) {
                    self.starts_within_capacity(goal, &group, capacity)?;
                }
                self.post(goal, time_table);
                guard
            }
        };
        self.post(Goal::Implied(truth), Overload::new(usages, capacity, Throttle::new(self.learns())));
        if goal == Goal::HOLDS && self.can_order(usages.len()) {
            for (i, a) in usages.iter().enumerate() {
                let room = limit - self.bounds(a.demand).0.max(0);
                let rivals = usages[..i].partition_point(|b| self.bounds(b.demand).0 > room);
                usages[..rivals].iter().try_for_each(|b| self.order_pair(a.task, b.task))?;
            }
        }
        // Tasks that each take over half the capacity exclude each other, which has stronger rules.
        let exclusive = usages.iter().take_while(|usage| 2 * self.bounds(usage.demand).0 > limit).count();
        if 2 * exclusive > usages.len() {
            self.one_at_a_time(Goal::Implied(truth), &tasks[..exclusive])?;
        }
        Ok(if goal == Goal::Reified { truth } else { Atom::TRUE })
    }

    /// Posts that the load is within the capacity whenever a task starts, which is when it can rise.
    #[inline]
    fn starts_within_capacity(&mut self, goal: Goal, usages: &[Usage], capacity: Var) -> Result<Atom, Fault> {
        let mut moments = Vec::new();
        for time in usages.iter().map(|usage| usage.task.start) {
            let mut excess = Sum::of(&[(-1, capacity)]);
            for usage in usages {
                let started = self.relate(Goal::Reified, usage.task.start, Relation::AtMost, time)?;
                let ended = self.ends_by(usage.task, time)?;
                let running = self.all(Goal::Reified, vec![started, !ended]);
                let running = self.indicator(running);
                match self.value(usage.demand) {
                    Some(demand) => excess.add(demand.into(), running),
                    None => excess.add(1, self.product(running, usage.demand)?),
                }
            }
            moments.push(self.compare(goal, excess, Relation::AtMost)?);
        }
        Ok(self.all(goal, moments))
    }

    #[inline]
    fn magnitude(&self, x: Var) -> i128 {
        let (lo, hi) = self.bounds(x);
        lo.unsigned_abs().max(hi.unsigned_abs()).into()
    }

    /// Whether the propagators' arithmetic can hold these tasks' times.
    #[inline]
    fn times_fit(&self, tasks: &[Task]) -> bool {
        let farthest = tasks.iter().map(|task| self.magnitude(task.start)).max().unwrap_or(0);
        farthest + tasks.iter().map(|task| self.magnitude(task.duration)).sum::<i128>() < LARGEST.into()
    }
}

/// The small groups of items whose starts are views of one variable. A propagator would try that
/// variable's values one by one before it saw that they clash.
fn tied_groups<T: Copy>(items: &[T], start: impl Fn(&T) -> Var) -> Vec<Vec<T>> {
    let mut ids: Vec<(VarId, usize)> = items.iter().map(|item| start(item).id()).zip(0..).collect();
    sort::unstable(&mut ids);
    ids.chunk_by(|a, b| a.0 == b.0)
        .filter(|group| group[0].0 != VarId::ZERO && (2..=MOST_DECOMPOSED).contains(&group.len()))
        .map(|group| group.iter().map(|entry| items[entry.1]).collect())
        .collect()
}
