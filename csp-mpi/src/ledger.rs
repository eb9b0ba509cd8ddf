//! Who has which part, and which should be split.
//!
//! Each solution is in exactly one part that is queued, held by a rank, or done and counted. A part stays on the books
//! until its rank reports its end, and is then replaced in one step by its count or by its pieces. So the open parts
//! and the count are a whole checkpoint at any moment.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::fmt::{self, Display};
use std::time::Duration;

use csp_runtime::__private::cluster::Part;
use serde::{Deserialize, Serialize};

use crate::message::{Ending, Order};

/// The first cut. More parts even out better, but each takes a message, and one rank cuts them while the others wait.
const PARTS_PER_RANK: usize = 128;
const MOST_FIRST_PARTS: usize = 1 << 14;
/// The pieces of a part that is split later, and how many idle ranks they are meant to feed.
const PIECES: usize = 16;
const RANKS_PER_SPLIT: usize = 4;
/// A part is not split before it has run for this many times as long as cutting it would take.
const RUN_PER_CUT: u32 = 4;
/// A piece may run this many times as long as its part might. A split throws search away, and one piece may have
/// nearly all the work again, so this bounds the loss. More would share a deep and lopsided tree out less well.
const GROWTH: f64 = 1.25;
/// The same for a part that came back whole.
const GROWTH_IF_UNCUT: f64 = 16.0;
/// The share of the usual time for a part that was cut short by the end of an earlier run. Without that, runs that are
/// all shorter than the part would never get past it.
const RESUMED_CREDIT: f64 = 0.01;

/// How a job's work was shared out, added up over the ranks that take parts.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Load {
    /// Parts that were searched to their end.
    pub parts: u64,
    /// Parts that were given up and split, the whole search among them.
    pub splits: u64,
    /// The time spent on the parts that were searched to their end.
    pub searching: Duration,
    /// The time of the longest of those.
    pub longest: Duration,
    /// The time spent on the parts that were split, and on cutting them.
    pub splitting: Duration,
}

impl Display for Load {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { parts, splits, searching, longest, splitting } = self;
        write!(f, "{parts} parts in {searching:.2?}, the longest in {longest:.2?}; {splits} splits in {splitting:.2?}")
    }
}

/// How long a part may run before it is split.
#[derive(Clone, Copy, Debug)]
pub struct Patience {
    pub least: Duration,
    /// The stage's time so far is divided by this.
    pub divisor: u32,
}

#[derive(Clone, Copy, Debug)]
pub struct Policy {
    pub first_parts: usize,
    /// For the whole search. An easy one ends in this time, and is not cut at all.
    pub whole: Duration,
    /// While a rank is idle.
    pub when_needed: Patience,
    /// For any part. It bounds what a kill loses, and what is left for the end.
    pub always: Patience,
}

impl Policy {
    pub fn for_ranks(ranks: usize) -> Self {
        Self {
            first_parts: (PARTS_PER_RANK * ranks).min(MOST_FIRST_PARTS),
            whole: Duration::from_millis(10),
            when_needed: Patience { least: Duration::from_millis(10), divisor: 128 },
            always: Patience { least: Duration::from_secs(1), divisor: 16 },
        }
    }
}

/// A part that is not done.
struct Entry {
    part: Part,
    /// How many times the usual patience it gets.
    credit: f64,
}

/// A rank that takes parts.
#[derive(Default)]
struct Taker {
    /// The part that it searches, and perhaps the next, so that it need not wait for a message.
    held: VecDeque<Entry>,
    /// The first of those: its number, when it began, and whether it has been asked for back.
    number: u64,
    since: Duration,
    is_splitting: bool,
    is_stopped: bool,
}

/// The parts of a stage. Times are from the start of that stage.
pub struct Ledger {
    policy: Policy,
    queue: VecDeque<Entry>,
    takers: Vec<Taker>,
    /// The time for each piece of the last cut.
    cut_time: Duration,
    /// Of the parts that are done.
    pub count: u128,
    pub is_too_large: bool,
    pub load: Load,
}

impl Ledger {
    pub fn new(policy: Policy, takers: usize, (open, count): (Vec<Part>, u128), load: Load) -> Self {
        // Those that were held stand first in a checkpoint.
        let credit = |at, part: &Part| if at < takers && !part.is_whole() { RESUMED_CREDIT } else { 1.0 };
        let queue = open.into_iter().enumerate().map(|(at, part)| Entry { credit: credit(at, &part), part }).collect();
        let takers = (0..takers).map(|_| Taker::default()).collect();
        Self { policy, queue, takers, cut_time: Duration::ZERO, count, is_too_large: false, load }
    }

    /// The parts that are not done.
    pub fn open(&self) -> impl Iterator<Item = &Part> {
        self.takers.iter().flat_map(|taker| &taker.held).chain(&self.queue).map(|entry| &entry.part)
    }

    pub fn is_done(&self) -> bool {
        self.queue.is_empty() && self.takers.iter().all(|taker| taker.held.is_empty())
    }

    /// Whether any rank still takes parts.
    pub fn has_takers(&self) -> bool {
        self.takers.iter().any(|taker| !taker.is_stopped)
    }

    /// The orders that are due, each with the number of its taker.
    pub fn orders(&mut self, now: Duration) -> Vec<(usize, Order)> {
        let mut orders = Vec::new();
        // Near the end, a part that waits behind another could have gone to an idle rank.
        for (held, reserve) in [(0, 0), (1, self.takers.len())] {
            for (at, taker) in self.takers.iter_mut().enumerate() {
                if taker.held.len() == held && !taker.is_stopped && self.queue.len() > reserve {
                    taker.since = if held == 0 { now } else { taker.since };
                    taker.held.extend(self.queue.pop_front());
                    orders.push((at, Order::Search(taker.held[held].part.clone())));
                }
            }
        }
        self.ask_for_splits(now, &mut orders);
        orders
    }

    fn ask_for_splits(&mut self, now: Duration, orders: &mut Vec<(usize, Order)>) {
        let floor = self.cut_time * PIECES as u32 * RUN_PER_CUT;
        let limit = |patience: Patience| patience.least.max(now / patience.divisor).max(floor);
        let (when_needed, always) = (limit(self.policy.when_needed), limit(self.policy.always));
        let count = |test: fn(&Taker) -> bool| self.takers.iter().filter(|taker| test(taker)).count();
        let idle = count(|taker| taker.held.is_empty() && !taker.is_stopped);
        let needed = idle.div_ceil(RANKS_PER_SPLIT).saturating_sub(count(|taker| taker.is_splitting));

        let age = |taker: &Taker| (now - taker.since).div_f64(taker.held[0].credit);
        let least = |entry: &Entry| if entry.part.is_whole() { self.policy.whole.max(floor) } else { when_needed };
        let is_long =
            |taker: &Taker| !taker.is_splitting && taker.held.front().is_some_and(|it| age(taker) >= least(it));
        let mut long: Vec<_> = self.takers.iter_mut().enumerate().filter(|entry| is_long(entry.1)).collect();
        long.sort_by_key(|entry| Reverse(age(entry.1)));
        for (place, (at, taker)) in long.into_iter().enumerate() {
            let is_whole = taker.held[0].part.is_whole();
            if place < needed || is_whole || age(taker) >= always {
                taker.is_splitting = true;
                let count = if is_whole { self.policy.first_parts } else { PIECES };
                orders.push((at, Order::Split { number: taker.number, count }));
            }
        }
    }

    /// Notes the end of the part that taker `at` has searched for `time`.
    pub fn settle(&mut self, at: usize, (ending, time): (Ending, Duration), now: Duration) {
        let (taker, load) = (&mut self.takers[at], &mut self.load);
        let entry = taker.held.pop_front().expect("a rank reports only the parts that it holds");
        (taker.number, taker.since, taker.is_splitting) = (taker.number + 1, now, false);
        let returned: Vec<Entry> = match ending {
            Ending::Done(count) => {
                (load.parts, load.searching, load.longest) =
                    (load.parts + 1, load.searching + time, load.longest.max(time));
                let total = count.and_then(|count| count.checked_add(self.count));
                self.count = total.unwrap_or(self.count);
                // The part stays open, so that a resumed job comes to the same end.
                self.is_too_large |= total.is_none();
                total.is_none().then_some(entry).into_iter().collect()
            }
            Ending::Split(pieces, cut_time) => {
                (load.splits, load.splitting) = (load.splits + 1, load.splitting + time + cut_time);
                self.cut_time = cut_time.div_f64(pieces.len().max(1) as f64);
                let credit = entry.credit.max(1.0) * if pieces.len() == 1 { GROWTH_IF_UNCUT } else { GROWTH };
                pieces.into_iter().map(|part| Entry { part, credit }).collect()
            }
            Ending::Stopped => {
                taker.is_stopped = true;
                [entry].into_iter().chain(taker.held.drain(..)).collect()
            }
        };
        // Depth first: the queue stays short, and a stated search keeps its order.
        returned.into_iter().rev().for_each(|entry| self.queue.push_front(entry));
    }
}
