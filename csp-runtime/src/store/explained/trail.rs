//! The trail: changes in the order that they were made, in levels that backtracking undoes.

use super::{Explained, Literal, Role, Side};
use crate::store::{Atom, Failure, Step};

/// No entry, no propagator or no hint.
pub(super) const NONE: u32 = u32::MAX;
/// A level is collapsed once it has this many entries for each side, and the spare ones. Trades memory against reasons.
const ENTRIES_PER_SIDE: usize = 4;
const SPARE_ENTRIES: usize = 1 << 16;
/// A trail this long has fewer to spare, or many creeping levels would fill memory.
const LONG_TRAIL: usize = 1 << 20;
const SPARE_ENTRIES_IF_LONG: usize = 16;
/// The entries that a leap reads where it lands. Trades that reading against finding none of its side.
const LEAST_REACH: usize = 16;
const MOST_REACH: usize = 1024;

/// Why a bound moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// Search chose it; at the root, it needs no reason.
    Decision,
    /// The decisions up to its level, for want of a better reason.
    Decisions,
    /// One literal.
    Literal(Literal),
    /// The clause at this place, of which it is the first literal.
    Clause(u32),
    /// This arc passed a bound on.
    Arc(u32),
    /// This arc cannot hold, so its condition is false.
    Refuted(u32),
    /// The literals `start..end` of those given, and with a hint what the propagator adds when asked.
    Given { start: u32, end: u32, propagator: u32, hint: u32 },
}

impl Cause {
    /// The propagator that made the change, unless the store or search did.
    pub(crate) fn propagator(self) -> Option<u32> {
        match self {
            Self::Given { propagator, .. } if propagator != NONE => Some(propagator),
            _ => None,
        }
    }
}

/// One change: the bound of `side` went from `old` to `bound`.
#[derive(Clone, Copy, Debug)]
pub struct Entry {
    pub(crate) side: Side,
    /// The side's entry before this one.
    pub(super) previous: u32,
    pub(crate) old: i64,
    pub(crate) bound: i64,
    pub(crate) level: u32,
    pub(crate) cause: Cause,
}

impl Entry {
    pub(crate) fn literal(&self) -> Literal {
        self.side.at_least(self.bound)
    }
}

/// A decision, and how long everything was before it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Level {
    pub decision: Literal,
    pub trail: usize,
    given: usize,
    cells: usize,
}

impl Explained {
    /// How many decisions are in force.
    #[inline]
    pub(crate) fn level(&self) -> usize {
        self.levels.len()
    }

    #[inline]
    pub(crate) fn trail(&self) -> &[Entry] {
        &self.trail
    }

    /// The entries above `level`.
    pub(crate) fn above(&self, level: usize) -> &[Entry] {
        self.levels.get(level).map_or(&[], |first| &self.trail[first.trail..])
    }

    /// The decision that led from `level` to the next.
    pub(crate) fn decision(&self, level: usize) -> Literal {
        self.levels[level].decision
    }

    /// The position of the entry that made a true literal true, unless it always was.
    #[inline]
    pub(crate) fn position(&self, literal: Literal) -> Option<usize> {
        debug_assert!(self.holds(literal), "a reason names {literal:?}, which is not true");
        if self.holds_at_root(literal) {
            return None;
        }
        let (mut position, mut steps) = (self.heads[literal.side.index()] as usize, 0_u8);
        while self.trail[position].old >= literal.bound {
            (position, steps) = (self.trail[position].previous as usize, steps.wrapping_add(1));
            if steps == u8::MAX {
                position = self.leap_back(position, &|at| self.trail[at].bound >= literal.bound);
            }
        }
        Some(position)
    }

    /// A short cut through the entries of a side that has crept: from the one at `position` to an
    /// early one that `is_late`. That must hold of this one, and of all after any that it holds of.
    #[cold]
    pub(super) fn leap_back(&self, mut position: usize, is_late: &dyn Fn(usize) -> bool) -> usize {
        let Entry { side, previous, .. } = self.trail[position];
        // Such entries come at a steady pace, so that one lies near any place that is tried.
        let reach = (2 * position.saturating_sub(previous as usize)).clamp(LEAST_REACH, MOST_REACH);
        let (mut leap, mut grows) = (2 * reach, true);
        while leap > reach {
            let found = (position.saturating_sub(leap)..position).take(reach).find(|&at| self.trail[at].side == side);
            let found = found.filter(|&at| is_late(at));
            (position, grows) = (found.unwrap_or(position), grows && found.is_some());
            leap = if grows { 2 * leap } else { leap / 2 };
        }
        position
    }

    /// Opens a level with a literal that is not false.
    pub(crate) fn decide(&mut self, decision: Literal) {
        debug_assert!(!self.holds(!decision));
        let (trail, given, cells) = (self.trail.len(), self.given.len(), self.saved_cells.len());
        self.levels.push(Level { decision, trail, given, cells });
        self.epoch += 1;
        if !self.holds(decision) {
            self.push(decision, Cause::Decision);
        }
    }

    /// Makes `literal` true. Its consequences, even for holes, wait for [`Self::settle`].
    #[inline]
    pub(crate) fn imply(&mut self, literal: Literal, cause: Cause) -> Step {
        if self.holds(!literal) {
            // The weakest bound that fails has the most general reason.
            return self
                .refuse((!literal.side.opposite().at_least(self.bound(literal.side.opposite()))).bound_atom(), cause);
        }
        if !self.holds(literal) {
            self.push(literal, cause);
        }
        Ok(())
    }

    /// Fails, because `cause` implies the false `atom`.
    #[cold]
    pub(super) fn refuse(&mut self, atom: Atom, cause: Cause) -> Step {
        self.conflict = (atom, cause);
        Err(Failure(()))
    }

    #[inline]
    pub(super) fn push(&mut self, Literal { side, bound }: Literal, cause: Cause) {
        let old = std::mem::replace(&mut self.bounds[side.index()], bound);
        let previous = std::mem::replace(&mut self.heads[side.index()], self.trail.len() as u32);
        self.trail.push(Entry { side, previous, old, bound, level: self.levels.len() as u32, cause });
    }

    /// The cause that consists of the literals given since `start`.
    pub(super) fn given_since(&self, start: usize, propagator: u32) -> Cause {
        Cause::Given { start: start as u32, end: self.given.len() as u32, propagator, hint: NONE }
    }

    /// Goes back to the fixpoint that `level` reached. Does nothing if that is the current level.
    pub(crate) fn backtrack(&mut self, level: usize) {
        let Some(&first) = self.levels.get(level) else { return };
        self.levels.truncate(level);
        for entry in self.trail.drain(first.trail..).rev() {
            self.bounds[entry.side.index()] = entry.old;
            self.heads[entry.side.index()] = entry.previous;
            if entry.side.var().index() >= self.structure.variables
                && entry.side.is_upper()
                && let Role::Within { table, lo, .. } = self.roles[entry.side.var().index()]
            {
                self.values[table as usize].mark(lo, true);
            }
        }
        for (cell, value) in self.saved_cells.drain(first.cells..).rev() {
            self.cells[cell as usize] = value;
        }
        self.given.truncate(first.given);
        (self.settled, self.announced) = (first.trail, first.trail);
        self.epoch += 1;
        self.agenda.clear();
    }

    /// Keeps a settled trail short. The root needs no entries. A level that creeps towards its
    /// fixpoint keeps one for each side, and blames the decisions for it.
    #[inline]
    pub(super) fn shorten(&mut self) {
        let spare = if self.trail.len() < LONG_TRAIL { SPARE_ENTRIES } else { SPARE_ENTRIES_IF_LONG };
        match self.levels.last() {
            None if !self.keeps_root => self.forget_root(),
            Some(&level)
                if self.trail.len() - level.trail > ENTRIES_PER_SIDE * self.bounds.len() + spare
                    && !self.keeps_root =>
            {
                self.collapse(level);
            }
            _ => {}
        }
    }

    fn forget_root(&mut self) {
        self.announce();
        for entry in self.trail.drain(..) {
            self.root[entry.side.index()] = entry.bound;
            self.heads[entry.side.index()] = NONE;
        }
        self.given.clear();
        (self.settled, self.announced) = (0, 0);
    }

    #[cold]
    fn collapse(&mut self, level: Level) {
        self.announce();
        let entries = self.trail.split_off(level.trail + 1);
        let is_last = |entry: &&Entry| self.bound(entry.side) == entry.bound;
        let reached: Vec<Literal> = entries.iter().filter(is_last).map(Entry::literal).collect();
        for entry in entries.iter().rev() {
            self.bounds[entry.side.index()] = entry.old;
            self.heads[entry.side.index()] = entry.previous;
        }
        reached.into_iter().for_each(|literal| self.push(literal, Cause::Decisions));
        self.given.truncate(level.given);
        (self.settled, self.announced) = (self.trail.len(), self.trail.len());
    }
}
