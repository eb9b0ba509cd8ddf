//! The tasks' windows at the start of a run, sorted, with time running either way.

use crate::constraints::tasks::Task;
use crate::constraints::tasks::order::Order;
use crate::store::{Atom, Domains};

/// When a task can run, at its shortest.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Window {
    pub est: i64,
    pub lct: i64,
    pub duration: i64,
}

impl Window {
    pub fn ect(self) -> i64 {
        self.est + self.duration
    }

    pub fn lst(self) -> i64 {
        self.lct - self.duration
    }
}

/// A bound on a task, in the timeline's direction.
#[derive(Clone, Copy, Debug)]
pub(super) enum Side {
    StartsFrom(i64),
    EndsBy(i64),
}

/// The tasks whose windows meet another's, in each of four increasing orders.
#[derive(Clone, Debug, Default)]
pub(super) struct Contenders {
    pub by_est: Vec<usize>,
    pub by_ect: Vec<usize>,
    pub by_lst: Vec<usize>,
    pub by_lct: Vec<usize>,
}

impl Contenders {
    pub fn len(&self) -> usize {
        self.by_est.len()
    }

    pub fn is_empty(&self) -> bool {
        self.by_est.is_empty()
    }
}

/// The rank of a task that is not a contender.
const ALONE: usize = usize::MAX;

/// The rules raise starts or lower ends only; mirroring the timeline gives their counterparts.
#[derive(Clone, Debug)]
pub(super) struct Timeline {
    pub windows: Box<[Window]>,
    pub contenders: Contenders,
    /// Each contender's place in order of earliest start.
    pub rank: Box<[usize]>,
    mirrored: bool,
    // All tasks, never mirrored.
    by_est: Order,
    pub by_ect: Order,
    pub by_lst: Order,
    by_lct: Order,
}

impl Timeline {
    pub fn new(tasks: usize) -> Self {
        Self {
            windows: vec![Window::default(); tasks].into(),
            contenders: Contenders::default(),
            rank: vec![ALONE; tasks].into(),
            mirrored: false,
            by_est: Order::new(tasks),
            by_ect: Order::new(tasks),
            by_lst: Order::new(tasks),
            by_lct: Order::new(tasks),
        }
    }

    /// Takes the current windows, with time running forward.
    pub fn read(&mut self, tasks: &[Task], domains: &impl Domains) {
        for (window, task) in self.windows.iter_mut().zip(tasks) {
            let ((est, lst), duration) = (task.start.bounds(domains), task.shortest(domains));
            *window = Window { est, lct: lst + duration, duration };
        }
        self.sort();
    }

    fn sort(&mut self) {
        let Self { windows, contenders, rank, .. } = self;
        self.mirrored = false;
        self.by_est.update(|task| windows[task].est);
        self.by_ect.update(|task| windows[task].ect());
        self.by_lst.update(|task| windows[task].lst());
        self.by_lct.update(|task| windows[task].lct);

        rank.fill(ALONE);
        contenders.by_est.clear();
        let (mut reach, mut first_of_group) = (i64::MIN, None);
        for entry in self.by_est.entries().iter().filter(|entry| windows[entry.task].duration > 0) {
            if entry.time >= reach {
                first_of_group = Some(entry.task);
            } else {
                for task in first_of_group.take().into_iter().chain([entry.task]) {
                    rank[task] = contenders.by_est.len();
                    contenders.by_est.push(task);
                }
            }
            reach = reach.max(windows[entry.task].lct);
        }
        let Contenders { by_ect, by_lst, by_lct, .. } = contenders;
        for (list, order) in [(by_ect, &self.by_ect), (by_lst, &self.by_lst), (by_lct, &self.by_lct)] {
            list.clear();
            list.extend(order.entries().iter().map(|entry| entry.task).filter(|&task| rank[task] != ALONE));
        }
    }

    /// Reverses time for the contenders.
    pub fn mirror(&mut self) {
        self.mirrored = !self.mirrored;
        let Contenders { by_est, by_ect, by_lst, by_lct } = &mut self.contenders;
        std::mem::swap(by_est, by_lct);
        std::mem::swap(by_ect, by_lst);
        for list in [&mut *by_est, by_ect, by_lst, by_lct] {
            list.reverse();
        }
        for (rank, &task) in by_est.iter().enumerate() {
            let window = &mut self.windows[task];
            (window.est, window.lct) = (-window.lct, -window.est);
            self.rank[task] = rank;
        }
    }

    /// A bound on a task at its shortest, as a bound on its start variable.
    pub fn atom(&self, tasks: &[Task], task: usize, side: Side) -> Atom {
        let (start, duration) = (tasks[task].start, self.windows[task].duration);
        match (side, self.mirrored) {
            (Side::StartsFrom(time), false) => start.ge(time),
            (Side::EndsBy(time), false) => start.le(time - duration),
            (Side::StartsFrom(time), true) => start.le(-time - duration),
            (Side::EndsBy(time), true) => start.ge(-time),
        }
    }
}
