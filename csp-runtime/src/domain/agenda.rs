//! Who waits for which change, and who is due to run.
//!
//! Propagators are numbered in order of priority and handled in blocks of 64, one bit each, so
//! that waking all the listeners in a block is one branch-free `|=`.

use std::ops::{BitOr, Range};
use std::sync::Arc;

use super::VarId;
use crate::sort;

/// Kinds of change to a domain, combined with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Events(pub(crate) u8);

impl Events {
    /// The least value went up.
    pub const LO: Self = Self(1);
    /// The greatest value went down.
    pub const HI: Self = Self(2);
    /// Either bound moved.
    pub const BOUNDS: Self = Self(3);
    /// One value is left.
    pub const FIXED: Self = Self(4);
    /// Any value went.
    pub const DOMAIN: Self = Self(8);

    /// What a change amounts to, given which bounds moved and whether it fixed the variable.
    #[inline]
    pub(crate) fn of_change(lo: bool, hi: bool, fixed: bool) -> Self {
        Self(u8::from(lo) | u8::from(hi) << 1 | u8::from(fixed) << 2 | Self::DOMAIN.0)
    }

    /// The same events, seen through a negated view.
    pub(crate) fn mirrored(self) -> Self {
        Self(self.0 & !3 | (self.0 & 1) << 1 | (self.0 & 2) >> 1)
    }

    #[inline]
    pub(crate) fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Events {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A propagator's interest in a variable.
#[derive(Clone, Copy, Debug)]
pub struct Subscription {
    pub(crate) var: VarId,
    pub(crate) propagator: u32,
    pub(crate) events: Events,
}

/// The propagators of one block that wait for the same events of one variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watch {
    pub mask: u64,
    pub block: u32,
    pub events: Events,
}

/// The listeners of every variable. Cloning shares them.
#[derive(Clone, Debug)]
pub struct Watches {
    starts: Arc<[u32]>,
    pub(crate) entries: Arc<Vec<Watch>>,
}

impl Watches {
    pub(crate) fn new(variables: usize, mut subscriptions: Vec<Subscription>) -> Self {
        let key =
            |s: &Subscription| u64::from(s.var.0) << 32 | u64::from(s.propagator / 64) << 4 | u64::from(s.events.0);
        sort::by_index(&mut subscriptions, |s| s.var.index());
        for same_variable in subscriptions.chunk_by_mut(|a, b| a.var == b.var) {
            sort::unstable_by_key(same_variable, key);
        }
        let mut starts = vec![0; variables + 1];
        let mut entries = Vec::new();
        for group in subscriptions.chunk_by(|a, b| key(a) == key(b)) {
            let mask = group.iter().fold(0, |mask, s| mask | 1 << (s.propagator % 64));
            entries.push(Watch { mask, block: group[0].propagator / 64, events: group[0].events });
            starts[group[0].var.index() + 1] += 1;
        }
        for x in 0..variables {
            starts[x + 1] += starts[x];
        }
        Self { starts: starts.into(), entries: Arc::new(entries) }
    }

    #[inline]
    pub(crate) fn span(&self, x: VarId) -> Range<u32> {
        self.starts[x.index()]..self.starts[x.index() + 1]
    }

    #[inline]
    pub(crate) fn of(&self, x: VarId) -> &[Watch] {
        let span = self.span(x);
        &self.entries[span.start as usize..span.end as usize]
    }

    /// The propagators that listen to `x`; one may come twice.
    pub(crate) fn listeners(&self, x: VarId) -> impl Iterator<Item = u32> {
        self.of(x).iter().flat_map(|watch| super::Bits(watch.mask).map(|bit| watch.block * 64 + bit))
    }
}

/// How often one block may run before the others get a turn.
const TURN: u32 = 4096;

/// The propagators that are due to run.
///
/// A cheap block runs round-robin until it is quiet. Blocks of one priority are swept up and down
/// in turn, so that a chain of constraints settles in two sweeps whichever way it points.
#[derive(Clone, Debug)]
pub struct Agenda {
    pending: Vec<u64>,
    /// One bit a block, set for every block that may have a pending propagator.
    summary: Vec<u64>,
    /// Where each priority's blocks end.
    priority_ends: [u32; Self::PRIORITIES],
    /// The block of each priority that ran last, and whether its sweep is going down.
    sweeps: [(u32, bool); Self::PRIORITIES],
    block: usize,
    /// The bits of `block` after the one that ran last.
    ahead: u64,
    turn: u32,
    /// Only under the round-robin scheduler.
    round: Option<Round>,
}

/// A pass over all propagators.
#[derive(Clone, Copy, Debug, Default)]
struct Round {
    /// The first propagator that has not had its turn, while a pass is under way.
    next: Option<u32>,
    /// Whether anything was woken since the pass began.
    again: bool,
}

impl Agenda {
    /// How many priorities there are.
    pub(crate) const PRIORITIES: usize = 4;
    /// Blocks from this priority on give way to the others after every propagator.
    const COSTLY: usize = 2;

    /// An agenda with nothing due, given how many blocks the priorities up to each one fill.
    pub(crate) fn new(priority_ends: [u32; Self::PRIORITIES]) -> Self {
        let blocks = (priority_ends[Self::PRIORITIES - 1] as usize).max(1);
        Self {
            pending: vec![0; blocks],
            summary: vec![0; blocks.div_ceil(64)],
            priority_ends,
            sweeps: [(0, false); Self::PRIORITIES],
            block: 0,
            ahead: u64::MAX,
            turn: 0,
            round: None,
        }
    }

    /// From now on, waking any propagator makes all of them due, in order.
    pub(crate) fn go_in_rounds(&mut self) {
        self.round = Some(Round::default());
    }

    #[inline]
    pub(crate) fn wake(&mut self, watches: &[Watch], events: Events) {
        for watch in watches {
            self.wake_block(watch.block, if watch.events.intersects(events) { watch.mask } else { 0 });
        }
    }

    #[inline]
    pub(crate) fn wake_block(&mut self, block: u32, mask: u64) {
        self.pending[block as usize] |= mask;
        self.summary[block as usize / 64] |= u64::from(mask != 0) << (block % 64);
    }

    /// Takes back a wake-up that a propagator's own changes caused, if it is `needless`.
    #[inline]
    pub(crate) fn dismiss(&mut self, propagator: u32, needless: bool) {
        self.pending[propagator as usize / 64] &= !(u64::from(needless) << (propagator % 64));
    }

    /// Takes the next propagator that is due; `alive` has a bit for each that is not entailed.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take(&mut self, alive: &[u64]) -> Option<u32> {
        let mut due = self.pending[self.block] & alive[self.block];
        if due == 0 || self.turn == 0 {
            // Most often no other block has anything to do.
            if let [summary] = self.summary.as_mut_slice()
                && *summary & !(1 << (self.block % 64)) == 0
                && self.round.is_none()
            {
                if due == 0 {
                    return None;
                }
                self.turn = self.turn_at(self.block as u32);
            } else {
                due = self.change_block(alive)?;
            }
        }
        let ahead = due & self.ahead;
        let bit = (if ahead == 0 { due } else { ahead }).trailing_zeros();
        self.pending[self.block] = due & !(1 << bit);
        self.ahead = !1 << bit;
        self.turn -= 1;
        Some(self.block as u32 * 64 + bit)
    }

    /// How many propagators `block` may run in a row.
    #[inline]
    fn turn_at(&self, block: u32) -> u32 {
        if block < self.priority_ends[Self::COSTLY - 1] { TURN } else { 1 }
    }

    /// Moves to a block of the best priority that has work, and gives what is due there.
    #[inline(never)]
    fn change_block(&mut self, alive: &[u64]) -> Option<u64> {
        self.turn = 0;
        if let Some(round) = self.round {
            return self.next_in_round(round, alive);
        }
        if self.pending[self.block] & alive[self.block] == 0 {
            self.pending[self.block] = 0;
            self.summary[self.block / 64] &= !(1 << (self.block % 64));
        }
        loop {
            let first = self.block_from(0)?;
            let priority = self.priority_ends.iter().filter(|&&end| end <= first).count();
            let (last, down) = self.sweeps[priority];
            let end = self.priority_ends[priority];
            let above = || self.block_from((last + 1).max(first)).filter(|&block| block < end);
            let below = || self.block_below(last).filter(|&block| block >= first);
            let (block, down) = if down {
                below().map_or_else(|| (above().unwrap_or(first), false), |block| (block, true))
            } else {
                above().map_or_else(|| (below().unwrap_or(first), true), |block| (block, false))
            };
            let index = block as usize;
            let due = self.pending[index] & alive[index];
            if due != 0 {
                self.sweeps[priority] = (block, down);
                self.block = index;
                self.turn = self.turn_at(block);
                return Some(due);
            }
            self.pending[index] = 0;
            self.summary[index / 64] &= !(1 << (block % 64));
        }
    }

    /// As [`Self::change_block`], with a turn of one propagator.
    #[cold]
    fn next_in_round(&mut self, mut round: Round, alive: &[u64]) -> Option<u64> {
        round.again |= self.block_from(0).is_some();
        self.clear();
        loop {
            let from = round.next.take().or_else(|| std::mem::take(&mut round.again).then_some(0))?;
            let mut ids = from..self.pending.len() as u32 * 64;
            if let Some(id) = ids.find(|&id| alive[id as usize / 64] >> (id % 64) & 1 == 1) {
                self.round = Some(Round { next: Some(id + 1), ..round });
                (self.block, self.turn) = (id as usize / 64, 1);
                return Some(1 << (id % 64));
            }
        }
    }

    #[inline]
    fn block_from(&self, from: u32) -> Option<u32> {
        let mut index = from as usize / 64;
        let mut word = self.summary.get(index)? & (u64::MAX << (from % 64));
        while word == 0 {
            index += 1;
            word = *self.summary.get(index)?;
        }
        Some(index as u32 * 64 + word.trailing_zeros())
    }

    #[inline]
    fn block_below(&self, end: u32) -> Option<u32> {
        let mut index = end as usize / 64;
        let mut word = self.summary[index] & !(u64::MAX << (end % 64));
        while word == 0 {
            index = index.checked_sub(1)?;
            word = self.summary[index];
        }
        Some(index as u32 * 64 + word.ilog2())
    }

    /// Forgets everything that is due, after a failure.
    #[inline]
    pub(crate) fn clear(&mut self) {
        for (index, word) in self.summary.iter_mut().enumerate() {
            for bit in super::Bits(std::mem::take(word)) {
                self.pending[index * 64 + bit as usize] = 0;
            }
        }
        self.round = self.round.map(|_| Round::default());
        self.turn = 0;
    }
}
