//! Tabu search on the critical path of a shop, restarted between the best schedules that it has found.
//!
//! A step moves within its block on the path (Balas and Vazacopoulos, 1998; Zhang and others, 2007), or to the best
//! place on another machine (Mastrolilli and Gambardella, 2000). A move is judged by the longest path through the steps
//! that it moves.

use super::decoder::{Candidate, Decoder};
use super::shop::Shop;
use crate::engine::Stopped;
use crate::random::Random;
use crate::search::structured::{Referee, Search};

/// The size of the table of what is tabu. Far fewer entries are in force at a time, so few collide.
const TABLE: usize = 1 << 14;
/// For how many moves at least, and at random how many more, an order or a machine that has been left stays tabu.
const TENURE: (u64, u64) = (6, 7);
/// After so many moves without a better schedule, the search starts again.
const PATIENCE: u64 = 30_000;
/// How many schedules are kept to start between. More stay varied for longer, and take longer to become good.
const ELITE: usize = 4;
/// Two schedules are much alike if a step's starts differ by less than this share of a duration, on average.
const TWIN: f64 = 0.2;
/// How far a new schedule strays from its priority rule. More gives other schedules, but worse ones.
const NOISE: f64 = 0.3;

#[derive(Clone, Copy)]
struct Move {
    step: u32,
    mode: usize,
    after: u32,
    /// Within a block: its place on the path, and the place that it goes to.
    places: Option<(usize, usize)>,
}

/// The best move so far that is allowed, and any that is not. Ties are drawn evenly.
struct Selection {
    best: Option<Move>,
    estimate: i64,
    ties: u64,
    fallback: Option<Move>,
    barred: u64,
    /// A move that promises less than this is allowed even if it is tabu.
    aspiration: i64,
}

impl Selection {
    #[inline]
    fn consider(&mut self, candidate: Move, estimate: i64, random: &mut Random, is_tabu: impl FnOnce() -> bool) {
        if estimate > self.estimate {
        } else if estimate >= self.aspiration && is_tabu() {
            self.barred += 1;
            self.fallback = if random.below(self.barred) == 0 { Some(candidate) } else { self.fallback };
        } else {
            self.ties = if estimate < self.estimate { 1 } else { self.ties + 1 };
            self.estimate = estimate;
            self.best = if self.ties == 1 || random.below(self.ties) == 0 { Some(candidate) } else { self.best };
        }
    }
}

pub struct Tabu<'a> {
    decoder: Decoder<'a>,
    shop: Shop<'a>,
    /// By a hash of what is tabu, the move until which it is.
    until: Vec<u64>,
    moves: u64,
    path: Vec<u32>,
    heads: Vec<i64>,
    /// The best schedule since the last restart, and the move that found it.
    local: (i64, Candidate),
    improved: u64,
    elite: Vec<(i64, Candidate)>,
    shortest: i64,
}

#[inline]
fn slot(first: u32, second: u32) -> usize {
    ((u64::from(first) << 32 | u64::from(second)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - TABLE.ilog2())) as usize
}

impl<'a> Tabu<'a> {
    pub fn new(decoder: Decoder<'a>, first: &Candidate) -> Self {
        let (shop, (path, heads, elite)) = (Shop::new(&decoder), Default::default());
        let local = (i64::MAX, Candidate::default());
        let mut this = Self {
            decoder,
            shop,
            until: vec![0; TABLE],
            moves: 0,
            path,
            heads,
            local,
            improved: 0,
            elite,
            shortest: i64::MAX,
        };
        this.local.1.copy(first);
        this.resume();
        this
    }

    /// Starts from the modes and the starts in `local`.
    fn resume(&mut self) {
        let Candidate { list, starts, .. } = &mut self.local.1;
        self.decoder.sort(list, false, |activity| starts[activity]);
        self.decoder.arrange(list);
        self.shop.load(&self.local.1);
        (self.local.0, self.moves) = (i64::MAX, self.moves + 1000);
    }

    /// Finds a longest path, from its first step on.
    fn trace(&mut self, random: &mut Random) {
        let shop = &self.shop;
        let mut draw = |steps: &mut dyn Iterator<Item = u32>| {
            steps.zip(1..).filter(|it| it.1 == 1 || random.below(it.1) == 0).last().map(|it| it.0)
        };
        let mut at = draw(&mut shop.ends.iter().copied().filter(|&end| shop.is_end(end)));
        self.path.clear();
        while let Some(step) = at {
            self.path.push(step);
            let (own, previous) = (shop.step(step), shop.step(step).previous);
            let is_waiting =
                shop.step(previous).head + shop.step(previous).duration + shop.setup(previous, step) == own.head;
            at = if own.job_head < own.head {
                Some(previous)
            } else {
                let tight = shop.arcs_in(step).iter().filter(|arc| shop.step(arc.0).head + arc.1 == own.head);
                draw(&mut tight.map(|arc| arc.0).chain(is_waiting.then_some(previous)))
            };
        }
        self.path.reverse();
    }

    /// Considers moving the step at `from` on the path to the other side of the one at `to`, in the same block.
    #[inline]
    fn shift(&mut self, from: usize, to: usize, selection: &mut Selection, random: &mut Random) {
        let (shop, path, is_forward) = (&self.shop, &self.path, from < to);
        let (step, other) = (path[from], shop.step(path[to]));
        // No path may lead from its job's next step to the other, or from the other to its job's previous one.
        let is_safe = |&(near, _): &(u32, i64)| {
            let (early, late) = if is_forward { (shop.step(near), other) } else { (other, shop.step(near)) };
            near != path[to] && (early.tail - early.duration < late.tail || early.head + early.duration > late.head)
        };
        if !if is_forward { shop.arcs_out(step) } else { shop.arcs_in(step) }.iter().all(is_safe) {
            return;
        }
        let (first, last) = (from.min(to), from.max(to));
        let moved =
            |place: usize| if place == to { step } else { path[if is_forward { place + 1 } else { place - 1 }] };
        let (mut previous, mut next) = (shop.step(path[first]).previous, shop.step(path[last]).next);
        let after = if is_forward { path[to] } else { previous };
        let (mut free, mut tail, mut estimate) =
            (shop.step(previous).head + shop.step(previous).duration, shop.step(next).tail, i64::MIN);
        self.heads.clear();
        for at in (first..=last).map(moved) {
            let head = shop.step(at).job_head.max(free + shop.setup(previous, at));
            self.heads.push(head);
            (free, previous) = (head + shop.step(at).duration, at);
        }
        for (at, head) in (first..last + 1).map(moved).zip(&self.heads).rev() {
            tail = shop.step(at).job_tail.max(tail + shop.setup(at, next) + shop.step(at).duration);
            (estimate, next) = (estimate.max(head + tail), at);
        }
        let is_tabu = || {
            (first..=last).filter(|&place| place != from).any(|place| {
                self.until[if is_forward { slot(path[place], step) } else { slot(step, path[place]) }] > self.moves
            })
        };
        selection.consider(
            Move { step, mode: shop.modes[step as usize], after, places: Some((from, to)) },
            estimate,
            random,
            is_tabu,
        );
        self.shop.work += 8 + 2 * (last - first);
    }

    /// Considers the other modes of `step`, each at the places where it delays least.
    fn reassign(&mut self, step: u32, selection: &mut Selection, random: &mut Random) {
        let (shop, nobody, mut work) = (&self.shop, self.shop.nobody(), 0);
        let (own, modes) = (shop.step(step), &shop.schedule.activities[step as usize].modes);
        for (at, mode) in
            modes.iter().enumerate().filter(|mode| mode.0 != shop.modes[step as usize] && mode.1.is_possible)
        {
            let ((head, tail), sequence) = (shop.job_paths(step, at), &shop.sequences[mode.usages[0].resource]);
            work += 6;
            if head + tail > selection.estimate {
                continue;
            }
            let mut consider = |after: u32, before: u32| {
                let setups = |is_in: bool, other: u32| match (other == nobody || !shop.has_setups, is_in) {
                    (true, _) => 0,
                    (_, true) => shop.setup_of(shop.mode(other), mode),
                    (_, false) => shop.setup_of(mode, shop.mode(other)),
                };
                let head = head.max(shop.step(after).head + shop.step(after).duration + setups(true, after));
                let estimate = head + tail.max(mode.length + setups(false, before) + shop.step(before).tail);
                let is_tabu = || self.until[slot(step, !(at as u32))] > self.moves;
                selection.consider(Move { step, mode: at, after, places: None }, estimate, random, is_tabu);
            };
            if mode.usages[0].resource == shop.mode(step).usages[0].resource {
                consider(own.previous, own.next);
                continue;
            }
            // Those before `first` may lead to it, and it may lead to those from `last` on.
            let first =
                sequence.partition_point(|&other| shop.step(other).head + shop.step(other).duration <= own.job_head);
            let last = first
                + sequence[first..]
                    .iter()
                    .take_while(|&&other| shop.step(other).tail > own.job_tail - own.duration)
                    .count();
            for place in first..=last {
                consider(
                    place.checked_sub(1).map_or(nobody, |place| sequence[place]),
                    sequence.get(place).copied().unwrap_or(nobody),
                );
            }
            work += 14 + 3 * (last - first);
        }
        self.shop.work += work;
    }

    fn select(&mut self, random: &mut Random) -> Option<Move> {
        let mut selection =
            Selection { best: None, estimate: i64::MAX, ties: 0, fallback: None, barred: 0, aspiration: self.local.0 };
        let mut first = 0;
        while first < self.path.len() {
            let is_joined = |&place: &usize| self.shop.step(self.path[place]).next == self.path[place + 1];
            let last = first + (first..self.path.len() - 1).take_while(is_joined).count();
            for place in first..last {
                self.shift(place, last, &mut selection, random);
                if last - first > 1 {
                    self.shift(place + 1, first, &mut selection, random);
                }
                if place > first + 1 {
                    self.shift(first, place, &mut selection, random);
                }
                if place > first && place + 1 < last {
                    self.shift(last, place, &mut selection, random);
                }
                // With setups, the order inside a block counts too.
                if self.shop.has_setups && place > first && place + 1 < last {
                    self.shift(place, place + 1, &mut selection, random);
                }
            }
            first = last + 1;
        }
        for place in (0..self.path.len()).filter(|_| !self.decoder.schedule.choices.is_empty()).collect::<Vec<_>>() {
            self.reassign(self.path[place], &mut selection, random);
        }
        self.shop.work += 6 * self.path.len();
        selection.best.or(selection.fallback)
    }

    fn apply(&mut self, Move { step, mode, after, places }: Move, random: &mut Random) {
        let until = self.moves + TENURE.0 + random.below(TENURE.1);
        match places {
            Some((from, to)) if from < to => {
                self.path[from + 1..=to].iter().for_each(|&other| self.until[slot(step, other)] = until)
            }
            Some((from, to)) => self.path[to..from].iter().for_each(|&other| self.until[slot(other, step)] = until),
            None => {
                let modes = self.decoder.schedule.activities[step as usize].modes.len() as u32;
                let until = until + random.below(1 + self.path.len() as u64);
                (0..modes).for_each(|mode| self.until[slot(step, !mode)] = until);
            }
        }
        self.shop.relocate(step, mode, after);
    }

    /// Keeps the schedule in `local` among the elite: in place of a worse one that is much like it, or of the worst.
    fn keep(&mut self) {
        let (makespan, candidate) = (self.local.0, &self.local.1);
        let distance = |other: &Candidate| {
            candidate.starts.iter().zip(&other.starts).map(|(a, b)| a.abs_diff(*b) as f64).sum::<f64>()
        };
        let work: i64 = (0..candidate.starts.len()).map(|activity| self.decoder.mode(candidate, activity).length).sum();
        let twin = self.elite.iter().position(|other| distance(&other.1) < TWIN * work as f64);
        let worst = || (0..self.elite.len()).max_by_key(|&at| self.elite[at].0).filter(|_| self.elite.len() >= ELITE);
        let at = twin.or_else(worst).unwrap_or_else(|| {
            self.elite.push((i64::MAX, Candidate::default()));
            self.elite.len() - 1
        });
        if makespan <= self.elite[at].0 {
            self.elite[at].0 = makespan;
            self.elite[at].1.copy(&self.local.1);
        }
    }

    /// Starts again: from a new schedule while the elite is small, and then from between two of its members. Starts
    /// that are a weighted mean of theirs keep every order that they agree on.
    fn restart(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        self.keep();
        let count = self.elite.len();
        if count < 2 || count < ELITE && referee.below(2) == 0 {
            self.local.1 = self.decoder.construct(NOISE, referee)?;
        } else {
            let first = referee.below(count);
            let (a, b) = (&self.elite[first].1, &self.elite[(first + 1 + referee.below(count - 1)) % count].1);
            let (share, child) = (0.3 + 0.4 * referee.random.unit(), &mut self.local.1);
            for activity in 0..child.starts.len() {
                let blur = (referee.random.unit() - 0.5) * self.decoder.mode(a, activity).length as f64;
                child.starts[activity] =
                    a.starts[activity] + (share * (b.starts[activity] - a.starts[activity]) as f64 + blur) as i64;
                self.decoder.choose_mode(
                    child,
                    activity,
                    if referee.random.unit() < share { b } else { a }.modes[activity],
                );
            }
        }
        self.resume();
        referee.spend(40 * self.shop.modes.len())
    }
}

impl Search for Tabu<'_> {
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        if self.shop.makespan < self.local.0 {
            (self.local.0, self.improved) = (self.shop.makespan, self.moves);
            self.shop.store(&self.decoder, &mut self.local.1);
            if self.local.0 < self.shortest {
                self.shortest = self.local.0;
                self.decoder.assess(&self.local.1, f64::NEG_INFINITY, referee)?;
            }
        }
        self.moves += 1;
        self.trace(&mut referee.random);
        match self.select(&mut referee.random).filter(|_| self.moves - self.improved < PATIENCE) {
            Some(chosen) => self.apply(chosen, &mut referee.random),
            None => self.restart(referee)?,
        }
        referee.spend(std::mem::take(&mut self.shop.work))
    }

    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped> {
        // It joins the elite, and the search that is under way goes on.
        let mut own = (self.local.0, Candidate::default());
        own.1.copy(&self.local.1);
        self.decoder.read(values, &mut self.local.1);
        self.decoder.decode(&mut self.local.1, 0, referee)?;
        self.local.0 = self.decoder.schedule.sink.map_or(i64::MAX, |sink| self.local.1.starts[sink]);
        self.keep();
        self.local = own;
        Ok(())
    }
}
