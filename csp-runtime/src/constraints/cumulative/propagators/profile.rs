//! The load that is certain: a task runs from its latest start to its earliest completion, wherever it starts.

use super::Least;
use crate::constraints::tasks::order::Order;

/// A stretch of time over which the same tasks are sure to run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Segment {
    pub start: i64,
    pub end: i64,
    pub load: i64,
}

impl Segment {
    /// The time that reasons speak of: the one that most other schedules will load as well.
    pub fn middle(self) -> i64 {
        self.start + (self.end - 1 - self.start) / 2
    }

    /// Whether `task` is part of the load.
    pub fn includes(self, task: Least) -> bool {
        task.lst <= self.start && self.end <= task.ect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Profile {
    /// In order of time. Those with too little load to be in any task's way are left out.
    pub segments: Vec<Segment>,
    /// The first segment with the highest load.
    pub peak: Segment,
    by_lst: Order,
    by_ect: Order,
}

impl Profile {
    pub fn new(tasks: usize) -> Self {
        Self { segments: Vec::new(), peak: Segment::default(), by_lst: Order::new(tasks), by_ect: Order::new(tasks) }
    }

    /// Sweeps over the tasks, and keeps the segments whose load is above `harmless`.
    pub fn build(&mut self, tasks: &[Least], harmless: i64) {
        self.by_lst.update(|task| tasks[task].lst);
        self.by_ect.update(|task| tasks[task].ect());
        self.segments.clear();
        let (mut starts, mut peak) = (self.by_lst.entries(), Segment::default());
        let (mut time, mut load) = (i64::MIN, 0);
        let mut advance = |to: i64, change: i64| {
            let segment = Segment { start: time, end: to, load };
            if to > time {
                if load > harmless.max(0) {
                    self.segments.push(segment);
                }
                if load > peak.load {
                    peak = segment;
                }
            }
            (time, load) = (to, load + change);
        };
        for end in self.by_ect.entries() {
            let ending = tasks[end.task];
            if ending.lst >= end.time {
                continue;
            }
            while let [start, ref rest @ ..] = *starts
                && start.time < end.time
            {
                let starting = tasks[start.task];
                if start.time < starting.ect() {
                    advance(start.time, starting.demand);
                }
                starts = rest;
            }
            advance(end.time, -ending.demand);
        }
        self.peak = peak;
    }

    /// The segments that end after `time`.
    pub fn after(&self, time: i64) -> &[Segment] {
        &self.segments[self.segments.partition_point(|segment| segment.end <= time)..]
    }

    /// The segments that start before `time`.
    pub fn before(&self, time: i64) -> &[Segment] {
        &self.segments[..self.segments.partition_point(|segment| segment.start < time)]
    }
}
