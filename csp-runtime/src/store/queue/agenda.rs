//! Who is due to run.
//!
//! Propagators are numbered in order of priority and handled in blocks of 64, one bit each, so
//! that waking all the listeners in a block is one branch-free `|=`.

use super::{Events, Watch};

/// How often one block may run before the others get a turn.
const TURN: u32 = 4096;

/// The propagators that are due to run.
///
/// A cheap block runs round-robin until it is quiet. Blocks of one priority are swept up and down
/// in turn, so that a chain of constraints settles in two sweeps whichever way it points.
#[derive(Clone, Debug)]
pub struct Agenda {
    /// A small agenda has `few_pending` in place of this and the summary.
    pending: Vec<u64>,
    few_pending: [u64; Self::FEW],
    /// One bit a block, set for every block that may have a pending propagator.
    summary: Vec<u64>,
    /// Where each priority's blocks end.
    priority_ends: [u32; Self::PRIORITIES],
    /// The block of each priority that ran last, and whether its sweep is going down.
    sweeps: [(u32, bool); Self::PRIORITIES],
    /// How many blocks there are, if it is small; else 0.
    few: usize,
    /// Only under the round-robin scheduler.
    round: Option<Round>,
}

/// A block's turn.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    pub block: usize,
    /// Its propagators that are due, which are off the agenda now.
    pub due: u64,
    /// How many it may run before it must hand the rest back.
    pub length: u32,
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
    /// The most blocks of a small agenda.
    pub(crate) const FEW: usize = 4;

    /// An agenda with nothing due, given how many blocks the priorities up to each one fill.
    pub(crate) fn new(priority_ends: [u32; Self::PRIORITIES]) -> Self {
        let blocks = (priority_ends[Self::PRIORITIES - 1] as usize).max(Self::FEW);
        Self {
            pending: vec![0; blocks],
            few_pending: [0; Self::FEW],
            summary: vec![0; blocks.div_ceil(64)],
            priority_ends,
            sweeps: [(0, false); Self::PRIORITIES],
            few: 0,
            round: None,
        }
    }

    /// From now on, waking any propagator makes all of them due, in order.
    pub(crate) fn go_in_rounds(&mut self) {
        self.round = Some(Round::default());
    }

    /// Becomes small if it can, so that [`Self::wake_few`] may be used.
    pub(crate) fn shrink(&mut self) -> bool {
        if let (Ok(pending), None) = (self.pending[..].try_into(), self.round) {
            (self.few_pending, self.pending, self.summary) = (pending, Vec::new(), Vec::new());
            self.few = self.priority_ends[Self::PRIORITIES - 1].max(1) as usize;
        }
        self.few > 0
    }

    /// Wakes the propagators of a small agenda that `woken` gives for each block.
    ///
    /// The blocks are always read and written one by one: a vector load waits long for a word that was just stored.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn wake_few(&mut self, woken: impl Fn(usize) -> u64) {
        self.few_pending[0] |= woken(0);
        for block in 1..Self::FEW {
            if block == self.few {
                break;
            }
            self.few_pending[block] |= woken(block);
        }
    }

    /// Whether all its propagators are in one block.
    #[inline]
    pub(crate) fn is_single(&self) -> bool {
        self.few == 1
    }

    /// Whether it has one block, in which nothing that is `alive` is due.
    #[inline]
    pub(crate) fn is_idle(&self, alive: &[u64]) -> bool {
        self.is_single() && self.few_pending[0] & alive[0] == 0
    }

    /// For an agenda that is not small.
    #[inline]
    pub(crate) fn wake(&mut self, watches: &[Watch], events: Events) {
        for watch in watches {
            self.wake_among_many(watch.block, if watch.events.intersects(events) { watch.mask } else { 0 });
        }
    }

    #[inline]
    pub(crate) fn wake_block(&mut self, block: u32, mask: u64) {
        if self.few > 0 {
            self.few_pending[block as usize % Self::FEW] |= mask;
        } else {
            self.wake_among_many(block, mask);
        }
    }

    #[inline]
    fn wake_among_many(&mut self, block: u32, mask: u64) {
        self.pending[block as usize] |= mask;
        self.summary[block as usize / 64] |= u64::from(mask != 0) << (block % 64);
    }

    /// Takes what has been woken in `block` since its turn began.
    #[inline]
    pub(crate) fn take_woken(&mut self, block: usize) -> u64 {
        if self.few > 0 {
            std::mem::take(&mut self.few_pending[block % Self::FEW])
        } else {
            std::mem::take(&mut self.pending[block])
        }
    }

    /// Begins the turn of a block of the best priority that has work. `alive` has a bit for each
    /// propagator that is not entailed, in at least [`Self::FEW`] words.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn next_turn(&mut self, alive: &[u64]) -> Option<Turn> {
        let block = match self.few {
            0 => return self.next_of_many(alive),
            1 => 0,
            few => {
                let (pending, alive, mut waiting) = (&self.few_pending, &alive[..Self::FEW], 0);
                for block in 0..Self::FEW {
                    waiting |= u64::from(pending[block] & alive[block] != 0) << block;
                    if block + 1 == few {
                        break;
                    }
                }
                if waiting <= 1 { 0 } else { self.sweep(waiting) }
            }
        };
        let due = std::mem::take(&mut self.few_pending[block % Self::FEW]) & alive[block];
        (due != 0).then(|| self.turn(block, due))
    }

    /// Takes back what is still due at the end of a turn.
    #[inline]
    pub(crate) fn end_turn(&mut self, block: usize, due: u64) {
        // Under round-robin the summary also remembers that something was woken.
        if self.few == 0 && self.round.is_none() {
            self.summary[block / 64] &= !(1 << (block % 64));
        }
        if due != 0 {
            self.wake_block(block as u32, due);
        }
    }

    #[inline]
    fn turn(&self, block: usize, due: u64) -> Turn {
        Turn { block, due, length: if (block as u32) < self.priority_ends[Self::COSTLY - 1] { TURN } else { 1 } }
    }

    #[inline]
    fn priority_of(&self, block: u32) -> usize {
        let [first, cheap, costly, _] = self.priority_ends;
        usize::from(first <= block) + usize::from(cheap <= block) + usize::from(costly <= block)
    }

    /// Which of the `waiting` blocks, all among the first 64, is next.
    #[inline]
    fn sweep(&mut self, waiting: u64) -> usize {
        let priority = self.priority_of(waiting.trailing_zeros());
        let peers = waiting & u64::MAX >> (64 - self.priority_ends[priority]);
        let (last, was_down) = self.sweeps[priority];
        let (above, below) = (peers & !1 << last, peers & !(u64::MAX << last));
        let down = if was_down { below != 0 } else { above == 0 };
        let ahead = if down { below } else { above };
        let choice = if ahead == 0 { peers } else { ahead };
        let block = if down { (choice | 1).ilog2() } else { choice.trailing_zeros() };
        self.sweeps[priority] = (block, down);
        block as usize
    }

    /// As [`Self::sweep`], for any number of blocks.
    fn sweep_many(&mut self) -> Option<usize> {
        let first = self.block_from(0)?;
        let priority = self.priority_of(first);
        let (last, down) = self.sweeps[priority];
        let end = self.priority_ends[priority];
        let above = || self.block_from((last + 1).max(first)).filter(|&block| block < end);
        let below = || self.block_below(last).filter(|&block| block >= first);
        self.sweeps[priority] = if down {
            below().map_or_else(|| (above().unwrap_or(first), false), |block| (block, true))
        } else {
            above().map_or_else(|| (below().unwrap_or(first), true), |block| (block, false))
        };
        Some(self.sweeps[priority].0 as usize)
    }

    #[inline(never)]
    fn next_of_many(&mut self, alive: &[u64]) -> Option<Turn> {
        if let Some(round) = self.round {
            return self.next_in_round(round, alive);
        }
        loop {
            let block = match *self.summary {
                [0] => return None,
                [waiting] => self.sweep(waiting),
                _ => self.sweep_many()?,
            };
            self.summary[block / 64] &= !(1 << (block % 64));
            let due = std::mem::take(&mut self.pending[block]) & alive[block];
            if due != 0 {
                return Some(self.turn(block, due));
            }
        }
    }

    /// A turn of one propagator.
    #[cold]
    fn next_in_round(&mut self, mut round: Round, alive: &[u64]) -> Option<Turn> {
        round.again |= self.block_from(0).is_some();
        self.clear();
        loop {
            let from = round.next.take().or_else(|| std::mem::take(&mut round.again).then_some(0))?;
            let mut ids = from..self.pending.len() as u32 * 64;
            if let Some(id) = ids.find(|&id| alive[id as usize / 64] >> (id % 64) & 1 == 1) {
                self.round = Some(Round { next: Some(id + 1), ..round });
                return Some(Turn { block: id as usize / 64, due: 1 << (id % 64), length: 1 });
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
        if self.few > 0 { self.few_pending = [0; Self::FEW] } else { self.clear_many() }
    }

    fn clear_many(&mut self) {
        for (index, word) in self.summary.iter_mut().enumerate() {
            for bit in crate::store::Bits(std::mem::take(word)) {
                self.pending[index * 64 + bit as usize] = 0;
            }
        }
        self.round = self.round.map(|_| Round::default());
    }
}
