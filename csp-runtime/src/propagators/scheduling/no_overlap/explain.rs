//! Reasons for the rules' deductions.
//!
//! A reason names the fewest of the latest-starting tasks that will do. It confines them to one
//! window, as wide as the argument allows, rather than each to its own, so that it applies more often.

use super::super::{Task, at_least};
use super::rules::Deduction;
use super::timeline::{Side, Timeline, Window};
use crate::domain::Atom;

/// Gives `atoms` the reason for `deduction`.
pub(super) fn explain(deduction: Deduction, tasks: &[Task], timeline: &Timeline, atoms: &mut dyn FnMut(Atom)) {
    let mut reason = Writer { tasks, timeline, atoms };
    match deduction {
        Deduction::Overload { deadline } => reason.overload(deadline),
        Deduction::Preceded { task, start } => reason.preceded(task, start),
        Deduction::Last { task, deadline, start } => reason.last(task, deadline, start),
        Deduction::NotLast { task, end } => reason.not_last(task, end),
    }
}

/// The chosen tasks from some rank on.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    est: i64,
    work: i64,
}

struct Writer<'a> {
    tasks: &'a [Task],
    timeline: &'a Timeline,
    atoms: &'a mut dyn FnMut(Atom),
}

impl<'a> Writer<'a> {
    /// The chosen contenders from rank `first` on.
    fn members(
        &self,
        first: usize,
        chosen: impl Fn(usize, Window) -> bool + 'a,
    ) -> impl DoubleEndedIterator<Item = (usize, Window)> + 'a {
        let Timeline { windows, contenders, .. } = self.timeline;
        contenders.by_est[first..]
            .iter()
            .map(|&task| (task, windows[task]))
            .filter(move |&(j, window)| chosen(j, window))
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
        Block { first: self.timeline.rank[task], est: window.est, work }
    }

    fn name(&mut self, task: usize, sides: &[Side]) {
        for &side in sides {
            (self.atoms)(self.timeline.atom(self.tasks, task, side));
        }
        if let Some(atom) = at_least(self.tasks[task].duration, self.timeline.windows[task].duration) {
            (self.atoms)(atom);
        }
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
            let rank = self.timeline.rank[other];
            let from = [(crowd.first, crowd.est), (before.first, start - before.work)]
                .into_iter()
                .fold(i64::MIN, |from, (first, est)| if rank >= first { from.max(est) } else { from });
            self.name(other, &[Side::StartsFrom(from), Side::EndsBy(crowd.est + crowd.work - 1)]);
        }
    }

    fn not_last(&mut self, task: usize, end: i64) {
        let own = self.timeline.windows[task];
        let rival = move |other, window: Window| other != task && window.lst() <= end;
        let Block { first, est, work } = self.block(own.lst() + 1, rival);
        self.name(task, &[Side::EndsBy(est + work - 1 + own.duration)]);
        for (other, window) in self.members(first, rival) {
            self.name(other, &[Side::StartsFrom(est), Side::EndsBy(end + window.duration)]);
        }
    }
}
