//! Reasons for the rules' deductions.
//!
//! A reason names the fewest of the latest-starting tasks that will do. It confines them to one
//! window, as wide as the argument allows, rather than each to its own, so that it applies more often.

use std::borrow::Cow;

use super::rules::Deduction;
use super::timeline::{Side, Timeline, Window};
use crate::constraints::tasks::Task;
use crate::sort;
use crate::store::Atom;

/// Up to this many contenders, reading them all is faster than finding those that a reason may name.
/// The unit tests have no more than a few tasks, and take the other way.
const FEW: usize = if cfg!(test) { 2 } else { 64 };
/// How many times as much sorting a task costs as reading it.
const SORTING: usize = if cfg!(test) { 1 } else { 8 };

/// Gives `atoms` the reason for `deduction`.
pub(super) fn explain(deduction: Deduction, tasks: &[Task], timeline: &Timeline, atoms: &mut dyn FnMut(Atom)) {
    let all = &timeline.contenders.by_est;
    let candidates = if all.len() <= FEW { Cow::Borrowed(&all[..]) } else { candidates(deduction, timeline) };
    let mut reason = Writer { tasks, timeline, candidates: &candidates, atoms };
    match deduction {
        Deduction::Overload { deadline } => reason.overload(deadline),
        Deduction::Preceded { task, start } => reason.preceded(task, start),
        Deduction::Last { task, deadline, start } => reason.last(task, deadline, start),
        Deduction::NotLast { task, end } => reason.not_last(task, end),
    }
}

/// In order of rank, some contenders among which are all that the reason for `deduction` may name.
/// One run may make a deduction for each task, so a reason must not read them all.
fn candidates(deduction: Deduction, Timeline { windows, contenders, rank, .. }: &Timeline) -> Cow<'_, [usize]> {
    let starting_by = |time| &contenders.by_lst[..contenders.by_lst.partition_point(|&j| windows[j].lst() <= time)];
    let due_by = |time| &contenders.by_lct[..contenders.by_lct.partition_point(|&j| windows[j].lct <= time)];
    let (time, early, own) = match deduction {
        Deduction::Overload { deadline } => (deadline, due_by(deadline), None),
        Deduction::Preceded { task, .. } => (windows[task].ect() - 1, starting_by(windows[task].ect() - 1), None),
        Deduction::Last { task, deadline, .. } => (deadline, due_by(deadline), Some(task)),
        Deduction::NotLast { end, .. } => (end, starting_by(end), None),
    };
    let begun =
        contenders.by_est.partition_point(|&j| windows[j].est <= time).max(own.map_or(0, |task| rank[task] + 1));
    if SORTING * early.len() >= begun {
        return Cow::Borrowed(&contenders.by_est[..begun]);
    }
    let mut early: Vec<usize> = early.iter().copied().chain(own).collect();
    sort::unstable_by_key(&mut early, |&task| rank[task]);
    early.dedup();
    Cow::Owned(early)
}

/// The chosen tasks from some position among the candidates on.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    est: i64,
    work: i64,
}

struct Writer<'a> {
    tasks: &'a [Task],
    timeline: &'a Timeline,
    candidates: &'a [usize],
    atoms: &'a mut dyn FnMut(Atom),
}

impl<'a> Writer<'a> {
    /// The chosen candidates from position `first` on.
    fn members(
        &self,
        first: usize,
        chosen: impl Fn(usize, Window) -> bool + 'a,
    ) -> impl DoubleEndedIterator<Item = (usize, Window)> + 'a {
        let windows = &self.timeline.windows;
        self.candidates[first..].iter().map(|&task| (task, windows[task])).filter(move |&(j, window)| chosen(j, window))
    }

    /// The smallest block of chosen tasks that cannot be complete before `end`.
    fn block(&self, end: i64, chosen: impl Fn(usize, Window) -> bool + 'a) -> Block {
        let mut work = 0;
        let (task, window) = self
            .members(0, chosen)
            .rfind(|(_, window)| {
                work += window.duration;
                window.est + work >= end
            })
            .expect("the rule found such a block");
        Block { first: self.position(task), est: window.est, work }
    }

    /// The position of a candidate.
    fn position(&self, task: usize) -> usize {
        let rank = &self.timeline.rank;
        if self.candidates.get(rank[task]) == Some(&task) {
            rank[task]
        } else {
            self.candidates.partition_point(|&other| rank[other] < rank[task])
        }
    }

    fn name(&mut self, task: usize, sides: &[Side]) {
        for &side in sides {
            (self.atoms)(self.timeline.atom(self.tasks, task, side));
        }
        self.tasks[task].lasts(self.timeline.windows[task].duration).for_each(&mut *self.atoms);
    }

    fn overload(&mut self, deadline: i64) {
        let due = move |_, window: Window| window.lct <= deadline;
        let Block { first, est, work } = self.block(deadline + 1, due);
        for (task, _) in self.members(first, due) {
            self.name(task, &[Side::StartsFrom(est), Side::EndsBy(est + work - 1)]);
        }
    }

    fn preceded(&mut self, task: usize, start: i64) {
        let own = self.timeline.windows[task];
        let before = move |other, window: Window| other != task && window.lst() < own.ect();
        let Block { first, work, .. } = self.block(start, before);
        let latest = self.members(first, before).fold(i64::MIN, |latest, (_, window)| latest.max(window.lst()));
        self.name(task, &[Side::StartsFrom(latest + 1 - own.duration)]);
        for (other, window) in self.members(first, before) {
            self.name(other, &[Side::StartsFrom(start - work), Side::EndsBy(latest + window.duration)]);
        }
    }

    fn last(&mut self, task: usize, deadline: i64, start: i64) {
        let due = move |other, window: Window| other != task && window.lct <= deadline;
        // The tasks that are due fit by the deadline, so a block that does not holds `task`.
        let crowd = self.block(deadline + 1, move |other, window| other == task || due(other, window));
        let before = self.block(start, due);
        self.name(task, &[Side::StartsFrom(crowd.est)]);
        for (other, _) in self.members(crowd.first.min(before.first), due) {
            let position = self.position(other);
            let from = [(crowd.first, crowd.est), (before.first, start - before.work)]
                .into_iter()
                .fold(i64::MIN, |from, (first, est)| if position >= first { from.max(est) } else { from });
            self.name(other, &[Side::StartsFrom(from), Side::EndsBy(crowd.est + crowd.work - 1)]);
        }
    }

    fn not_last(&mut self, task: usize, end: i64) {
        let own = self.timeline.windows[task];
        let starts_by_end = move |other, window: Window| other != task && window.lst() <= end;
        let Block { first, est, work } = self.block(own.lst() + 1, starts_by_end);
        self.name(task, &[Side::EndsBy(est + work - 1 + own.duration)]);
        for (other, window) in self.members(first, starts_by_end) {
            self.name(other, &[Side::StartsFrom(est), Side::EndsBy(end + window.duration)]);
        }
    }
}
