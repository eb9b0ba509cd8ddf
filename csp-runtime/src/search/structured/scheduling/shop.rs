//! A shop as a graph: the order on each machine, and the longest paths to and from each step.

use super::decoder::{Candidate, Decoder};
use crate::model::flat::Setups;
use crate::structure::{Lag, Mode, NONE, Resource, Schedule};

/// Whether each activity takes at most one machine from its start, has its choices to itself, and ends before its
/// successors start. Setups must be no shorter by way of a third task, since only neighbours get theirs.
pub fn is_shop(schedule: &Schedule) -> bool {
    let is_step = |mode: &Mode| mode.calendar.is_none() && matches!(*mode.usages, [usage] if usage.offset == 0);
    let is_plain = |modes: &[Mode]| {
        matches!(modes, [mode] if mode.usages.is_empty() && mode.calendar.is_none())
            || modes.iter().filter(|mode| mode.is_possible).all(is_step)
    };
    let shortest = schedule
        .activities
        .iter()
        .flat_map(|it| &it.modes)
        .flat_map(|mode| &mode.usages)
        .map(|usage| usage.duration)
        .min()
        .unwrap_or(0);
    let is_direct = |Setups { times, kind_count: count, longest, .. }: &Setups| {
        // Each triple is tried, so a large table is not.
        let is_shortest = |at: usize| {
            (0..*count)
                .all(|via| times[at] <= times[at - at % count + via] + shortest + times[via * count + at % count])
        };
        *longest <= shortest || *count <= 200 && (0..times.len()).all(is_shortest)
    };
    schedule.fixed.is_empty()
        && schedule
            .resources
            .iter()
            .all(|it| matches!(it, Resource::Machine(setups) if setups.as_ref().is_none_or(is_direct)))
        && schedule.activities.iter().all(|activity| is_plain(&activity.modes))
        && schedule.activities.iter().map(|activity| activity.choices.len()).sum::<usize>() == schedule.choices.len()
        && schedule.lags.iter().all(|lag| schedule.is_end_to_start(lag))
}

#[derive(Clone, Copy, Default)]
pub struct Step {
    /// The longest path to its start, and that from its start.
    pub head: i64,
    pub tail: i64,
    /// The same without its machine.
    pub job_head: i64,
    pub job_tail: i64,
    pub duration: i64,
    release: i64,
    /// The tail that it has without any successor.
    least_tail: i64,
    /// Its neighbours on its machine, or [`Shop::nobody`].
    pub previous: u32,
    pub next: u32,
    /// The setup from the previous one.
    setup: i64,
    /// Its place in the order of all steps.
    rank: u32,
    /// Where its arcs in and its arcs out start, and where those end.
    arcs: [u32; 3],
}

pub struct Shop<'a> {
    pub schedule: &'a Schedule,
    /// With one more that stands for nobody.
    pub steps: Vec<Step>,
    pub modes: Vec<usize>,
    pub sequences: Vec<Vec<u32>>,
    pub makespan: i64,
    /// For each step its arcs in and then out: the other end and the present lag.
    arcs: Vec<(u32, i64)>,
    lags: Vec<&'a Lag>,
    /// Every arc leads forward in this.
    order: Vec<u32>,
    /// The steps that may end a longest path.
    pub ends: Vec<u32>,
    pub has_setups: bool,
    is_marked: Vec<bool>,
    held: Vec<u32>,
    pub work: usize,
}

impl<'a> Shop<'a> {
    pub fn new(decoder: &Decoder<'a>) -> Self {
        let (schedule, count) = (decoder.schedule, decoder.schedule.activities.len());
        let (mut steps, mut arcs, mut lags) =
            (vec![Step { head: NONE, tail: NONE, ..Step::default() }; count + 1], Vec::new(), Vec::new());
        for (at, step) in steps[..count].iter_mut().enumerate() {
            let first = arcs.len() as u32;
            arcs.extend(
                decoder.before[at]
                    .iter()
                    .map(|lag| (lag.from as u32, 0))
                    .chain(decoder.after[at].iter().map(|lag| (lag.to as u32, 0))),
            );
            lags.extend(decoder.before[at].iter().chain(&decoder.after[at]));
            step.arcs = [first, first + decoder.before[at].len() as u32, arcs.len() as u32];
        }
        Self {
            schedule,
            steps,
            modes: vec![0; count],
            sequences: vec![Vec::new(); schedule.resources.len()],
            makespan: 0,
            arcs,
            lags,
            order: Vec::new(),
            ends: schedule.sink.map_or((0..count as u32).collect(), |sink| vec![sink as u32]),
            has_setups: schedule.resources.iter().any(|it| matches!(it, Resource::Machine(Some(_)))),
            is_marked: vec![false; count + 1],
            held: Vec::new(),
            work: 0,
        }
    }

    pub fn nobody(&self) -> u32 {
        self.modes.len() as u32
    }

    #[inline]
    pub fn step(&self, step: u32) -> &Step {
        &self.steps[step as usize]
    }

    pub fn mode(&self, step: u32) -> &'a Mode {
        &self.schedule.activities[step as usize].modes[self.modes[step as usize]]
    }

    #[inline]
    pub fn arcs_in(&self, step: u32) -> &[(u32, i64)] {
        &self.arcs[self.step(step).arcs[0] as usize..self.step(step).arcs[1] as usize]
    }

    #[inline]
    pub fn arcs_out(&self, step: u32) -> &[(u32, i64)] {
        &self.arcs[self.step(step).arcs[1] as usize..self.step(step).arcs[2] as usize]
    }

    /// The setup between two modes on one machine.
    #[inline]
    pub fn setup_of(&self, earlier: &Mode, later: &Mode) -> i64 {
        match &self.schedule.resources[later.usages[0].resource] {
            Resource::Machine(Some(setups)) => setups.between(earlier.usages[0].position, later.usages[0].position),
            _ => 0,
        }
    }

    #[inline]
    pub fn setup(&self, earlier: u32, later: u32) -> i64 {
        if self.has_setups && earlier.max(later) != self.nobody() {
            self.setup_of(self.mode(earlier), self.mode(later))
        } else {
            0
        }
    }

    /// Without a makespan, the longest path is by how much the latest step misses its deadline.
    fn least_tail(&self, step: u32, mode: &Mode) -> i64 {
        self.schedule.sink.map_or(-mode.deadline, |sink| if sink == step as usize { 0 } else { NONE / 2 })
    }

    /// The head and the tail that `step` would have in another mode, without its machine.
    pub fn job_paths(&self, step: u32, at: usize) -> (i64, i64) {
        let ([first, middle, end], mode) =
            (self.step(step).arcs.map(|arc| arc as usize), &self.schedule.activities[step as usize].modes[at]);
        let heads =
            self.lags[first..middle].iter().map(|lag| self.steps[lag.from].head + lag.time(self.modes[lag.from], at));
        let tails = self.lags[middle..end].iter().map(|lag| self.steps[lag.to].tail + lag.time(at, self.modes[lag.to]));
        (heads.fold(mode.release, i64::max), tails.fold(self.least_tail(step, mode), i64::max))
    }

    fn refresh_arcs(&mut self, step: u32) {
        for arc in self.step(step).arcs[0] as usize..self.step(step).arcs[2] as usize {
            self.arcs[arc].1 = self.lags[arc].time(self.modes[self.lags[arc].from], self.modes[self.lags[arc].to]);
        }
    }

    fn refresh_mode(&mut self, at: u32) {
        let (mode, least_tail) = (self.mode(at), self.least_tail(at, self.mode(at)));
        let step = &mut self.steps[at as usize];
        (step.duration, step.release, step.least_tail) = (mode.length, mode.release, least_tail);
        self.refresh_arcs(at);
    }

    fn join(&mut self, earlier: u32, later: u32) {
        self.steps[earlier as usize].next = later;
        (self.steps[later as usize].previous, self.steps[later as usize].setup) = (earlier, self.setup(earlier, later));
    }

    /// Takes the modes of `candidate`, and the order of its list on each machine.
    pub fn load(&mut self, candidate: &Candidate) {
        let nobody = self.nobody();
        self.modes.clone_from(&candidate.modes);
        self.order.clone_from(&candidate.list);
        self.sequences.iter_mut().for_each(Vec::clear);
        for (rank, &step) in (0..).zip(&candidate.list) {
            self.steps[step as usize].rank = rank;
            self.refresh_mode(step);
            let sequence = self.mode(step).usages.first().map(|usage| &mut self.sequences[usage.resource]);
            let last = sequence.and_then(|sequence| (sequence.last().copied(), sequence.push(step)).0);
            self.join(last.unwrap_or(nobody), step);
            self.join(step, nobody);
        }
        self.update(0, self.order.len() - 1);
    }

    /// Gives `candidate` its modes and its starts, with its list in an order that the arcs allow.
    pub fn store(&self, decoder: &Decoder<'_>, candidate: &mut Candidate) {
        candidate.list.clone_from(&self.order);
        for (activity, &mode) in self.modes.iter().enumerate() {
            candidate.starts[activity] = self.steps[activity].head;
            if candidate.modes[activity] != mode {
                decoder.choose_mode(candidate, activity, mode);
            }
        }
    }

    /// Works out the heads from the rank `first` on, and the tails up to `last`.
    fn update(&mut self, first: usize, last: usize) {
        let Self { steps, arcs, order, .. } = self;
        for &at in &order[first..] {
            let step = &steps[at as usize];
            let job_head = arcs[step.arcs[0] as usize..step.arcs[1] as usize]
                .iter()
                .fold(step.release, |head, arc| head.max(steps[arc.0 as usize].head + arc.1));
            let previous = &steps[step.previous as usize];
            let head = job_head.max(previous.head + previous.duration + step.setup);
            (steps[at as usize].job_head, steps[at as usize].head) = (job_head, head);
        }
        for &at in order[..=last].iter().rev() {
            let step = &steps[at as usize];
            let job_tail = arcs[step.arcs[1] as usize..step.arcs[2] as usize]
                .iter()
                .fold(step.least_tail, |tail, arc| tail.max(steps[arc.0 as usize].tail + arc.1));
            let next = &steps[step.next as usize];
            let tail = job_tail.max(next.tail + next.setup + step.duration);
            (steps[at as usize].job_tail, steps[at as usize].tail) = (job_tail, tail);
        }
        self.makespan = self.ends.iter().map(|&end| self.step(end).head + self.step(end).least_tail).max().unwrap_or(0);
        self.work += 3 * (self.order.len() - first + last) / 2 + self.ends.len();
    }

    pub fn is_end(&self, step: u32) -> bool {
        self.step(step).head + self.step(step).least_tail == self.makespan
    }

    /// Puts `step` in a mode, behind the step `after` or else first on that mode's machine. That must close no cycle.
    pub fn relocate(&mut self, step: u32, mode: usize, after: u32) {
        let (nobody, Step { previous, next, .. }) = (self.nobody(), *self.step(step));
        let machine = self.mode(step).usages[0].resource;
        self.sequences[machine].retain(|&other| other != step);
        self.join(previous, next);
        if std::mem::replace(&mut self.modes[step as usize], mode) != mode {
            self.refresh_mode(step);
            (self.step(step).arcs[0]..self.step(step).arcs[2])
                .for_each(|arc| self.refresh_arcs(self.arcs[arc as usize].0));
        }
        let machine = self.mode(step).usages[0].resource;
        let sequence = &mut self.sequences[machine];
        let place = sequence.iter().position(|&other| other == after).map_or(0, |place| place + 1);
        let before = sequence.get(place).copied().unwrap_or(nobody);
        sequence.insert(place, step);
        self.work += 20 + sequence.len() / 2;
        self.join(after, step);
        self.join(step, before);
        if after != nobody && self.step(after).rank > self.step(step).rank {
            self.reorder(step, after, true);
        } else if before != nobody && self.step(before).rank < self.step(step).rank {
            self.reorder(step, before, false);
        }
        let ranks =
            |steps: [u32; 2]| steps.map(|other| self.step(if other == nobody { step } else { other }).rank as usize);
        let (first, last) = (ranks([step, next]).into_iter().min(), ranks([step, previous]).into_iter().max());
        self.update(first.unwrap_or(0), last.unwrap_or(0));
    }

    /// Moves `step` past `other` in the order, with the steps between them that it leads to, or that lead to it.
    fn reorder(&mut self, step: u32, other: u32, is_forward: bool) {
        let (from, to) = (self.step(step).rank as usize, self.step(other).rank as usize);
        let (rank_at, mut filled) = (|distance: usize| if is_forward { from + distance } else { from - distance }, 0);
        let mut put = |this: &mut Self, step: u32| {
            (this.order[rank_at(filled)], this.steps[step as usize].rank) = (step, rank_at(filled) as u32);
            filled += 1;
        };
        for distance in 0..=from.abs_diff(to) {
            let at = self.order[rank_at(distance)];
            let (beside, arcs) = if is_forward {
                (self.step(at).previous, self.arcs_in(at))
            } else {
                (self.step(at).next, self.arcs_out(at))
            };
            if at == step || self.is_marked[beside as usize] || arcs.iter().any(|arc| self.is_marked[arc.0 as usize]) {
                self.is_marked[at as usize] = true;
                self.held.push(at);
            } else {
                put(self, at);
            }
        }
        debug_assert!(!self.is_marked[other as usize], "the move closes a cycle");
        for at in 0..self.held.len() {
            self.is_marked[self.held[at] as usize] = false;
            put(self, self.held[at]);
        }
        self.held.clear();
        self.work += 2 * from.abs_diff(to);
    }
}
