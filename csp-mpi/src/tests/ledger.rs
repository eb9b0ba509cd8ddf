//! The ledger, on a clock of its own. A part is a range of numbers, and each number is a solution.

use std::collections::VecDeque;
use std::time::Duration;

use csp_runtime::__private::cluster::Part;

use crate::ledger::{Ledger, Load, Policy};
use crate::message::{Ending, Order};

const NUMBERS: i64 = 100_000;

fn range(part: &Part) -> (i64, i64) {
    part.0.first().map_or((0, NUMBERS - 1), |side| (side.1.unwrap(), side.2.unwrap()))
}

fn size(part: &Part) -> u128 {
    (range(part).1 - range(part).0 + 1) as u128
}

fn cut(part: &Part, count: usize) -> Vec<Part> {
    let ((lo, hi), step) = (range(part), (size(part) as usize).div_ceil(count));
    (lo..=hi).step_by(step).map(|first| Part(vec![(0, Some(first), Some(hi.min(first + step as i64 - 1)))])).collect()
}

#[derive(Clone, Default)]
struct Rank {
    parts: VecDeque<Part>,
    number: u64,
    since: Duration,
    split: Option<usize>,
}

/// Runs a job in steps of a millisecond, where the numbers of a range take `cost`. Gives its time and its load.
fn simulate(takers: usize, cost: impl Fn((i64, i64)) -> Duration) -> (Duration, Load) {
    let (time, ledger) = resume(takers, (vec![Part::default()], 0), Duration::MAX, cost);
    assert_eq!(ledger.count, NUMBERS as u128);
    (time, ledger.load)
}

/// The same from a checkpoint, and for no longer than `limit`.
fn resume(
    takers: usize,
    saved: (Vec<Part>, u128),
    limit: Duration,
    cost: impl Fn((i64, i64)) -> Duration,
) -> (Duration, Ledger) {
    let mut ledger = Ledger::new(Policy::for_ranks(takers), takers, saved, Load::default());
    let (mut ranks, mut now) = (vec![Rank::default(); takers], Duration::ZERO);
    while !ledger.is_done() && now < limit {
        for (at, order) in ledger.orders(now) {
            let rank = &mut ranks[at];
            match order {
                Order::Search(part) => {
                    rank.since = if rank.parts.is_empty() { now } else { rank.since };
                    rank.parts.push_back(part);
                }
                Order::Split { number, count } => {
                    assert_eq!((number, rank.split.replace(count)), (rank.number, None));
                }
                order => panic!("{order:?}"),
            }
        }
        now += Duration::from_millis(1);
        for (at, rank) in ranks.iter_mut().enumerate() {
            let time = now - rank.since;
            let ending = match (rank.parts.front(), rank.split.take()) {
                (Some(part), _) if time >= cost(range(part)) => Ending::Done(Some(size(part))),
                (Some(part), Some(count)) => Ending::Split(cut(part, count), Duration::ZERO),
                _ => continue,
            };
            ledger.settle(at, (ending, time), now);
            (_, rank.number, rank.since) = (rank.parts.pop_front(), rank.number + 1, now);
            assert_eq!(ledger.count + ledger.open().map(size).sum::<u128>(), NUMBERS as u128);
        }
    }
    (now, ledger)
}

#[test]
fn runs_that_are_shorter_than_a_part_get_on() {
    let mut saved = (vec![Part::default()], 0);
    for _ in 0..20 {
        let ledger =
            resume(2, saved, Duration::from_millis(200), |(lo, hi)| Duration::from_millis((hi - lo + 1) as u64)).1;
        saved = (ledger.open().cloned().collect(), ledger.count);
    }
    // Two ranks could have done 8000.
    assert!(saved.1 > 4000, "{}", saved.1);
}

#[test]
fn even_parts_are_split_only_once() {
    let (time, load) = simulate(4, |(lo, hi)| Duration::from_millis((hi - lo + 1) as u64));
    assert_eq!((load.splits, load.parts), (1, 511));
    assert!(time < Duration::from_millis(25_500), "{time:?}");
}

#[test]
fn work_that_is_all_in_one_part_is_shared() {
    // The first 90 numbers take a second each, and are in one part of the first cut.
    let (time, load) = simulate(8, |(lo, hi)| Duration::from_secs((hi.min(89) - lo + 1).max(0) as u64));
    assert!(time < Duration::from_secs(30), "{time:?}, {load}");
}

#[test]
fn a_part_that_cannot_be_cut_is_in_the_end_left_alone() {
    let (time, load) = simulate(2, |(lo, _)| Duration::from_secs(if lo == 0 { 2 } else { 0 }));
    assert!(time < Duration::from_secs(10), "{time:?}, {load}");
}

#[test]
fn splits_that_share_nothing_out_cost_a_bounded_time() {
    // Each cut peels one number off, and leaves all the work.
    let mut ledger = Ledger::new(Policy::for_ranks(2), 2, (vec![Part::default()], 0), Load::default());
    let (mut now, mut since, mut busy) = (Duration::ZERO, Duration::ZERO, 0);
    while now - since < Duration::from_secs(10) {
        for (at, order) in ledger.orders(now) {
            match order {
                Order::Search(part) if size(&part) == 1 => {
                    ledger.settle(at, (Ending::Done(Some(1)), Duration::ZERO), now)
                }
                Order::Search(_) => (busy, since) = (at, now),
                _ => {
                    let lo = ledger.open().map(range).find(|range| range.0 < range.1).unwrap().0;
                    let pieces = [(lo, lo), (lo + 1, NUMBERS)].map(|(lo, hi)| Part(vec![(0, Some(lo), Some(hi))]));
                    ledger.settle(busy, (Ending::Split(pieces.into(), Duration::ZERO), now - since), now);
                    since = now;
                }
            }
        }
        now += Duration::from_millis(1);
    }
    assert!(ledger.load.splits > 10 && now < Duration::from_secs(60), "{now:?}, {}", ledger.load);
}
