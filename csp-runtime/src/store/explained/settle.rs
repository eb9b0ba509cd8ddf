//! The propagation that is built into the store.

use std::sync::Arc;

use super::{Cause, Entry, Explained, NONE, Role, Structure};
use crate::store::{Domains, Events, Step, VarId};

/// After this many entries in one go, and at each doubling, a cycle of differences is looked for.
const CYCLE_PATIENCE: usize = 256;
/// After this many more entries than there are arcs, the arcs are applied in a better order.
const SWEEP_PATIENCE: usize = 4096;
/// Work between two looks at the alarm: some tenths of a millisecond.
const LONG_WORK: usize = 1 << 16;
/// What an entry is charged before its clauses and arcs, so that counted work follows time.
const WORK_PER_ENTRY: usize = 12;

impl Explained {
    /// The effort that no budget has been charged for, if it is too much to wait for the fixpoint.
    #[inline]
    pub(crate) fn take_long_work(&mut self) -> u32 {
        if self.work > LONG_WORK { self.take_work() } else { 0 }
    }

    /// Whether [`Self::settle`] has seen every change.
    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.settled >= self.trail.len() && !self.fresh
    }

    /// Applies holes, clauses, differences and disequalities to every change that they have not seen.
    /// If the alarm rings, it leaves the store unsettled.
    #[inline(never)]
    pub(crate) fn settle(&mut self) -> Step {
        let structure = Arc::clone(&self.structure);
        if std::mem::take(&mut self.fresh) {
            structure.units.iter().try_for_each(|&unit| self.imply(unit, Cause::Decision))?;
            self.sweep_arcs(&structure.graph)?;
            (0..structure.variables as u32).try_for_each(|x| self.apply_disequalities(&structure, VarId(x)))?;
        }
        let (first, mut patience) = (self.settled, CYCLE_PATIENCE);
        let mut next_sweep = self.trail.len() + structure.graph.len() + SWEEP_PATIENCE;
        let mut next_look = self.work + LONG_WORK;
        while let Some(&Entry { side, old, bound, .. }) = self.trail.get(self.settled) {
            if self.work > next_look {
                if self.alarm.has_rung() {
                    return Ok(());
                }
                next_look = self.work + LONG_WORK;
            }
            let position = self.settled;
            self.settled += 1;
            self.work += WORK_PER_ENTRY;
            match self.roles[side.var().index()] {
                Role::Interval => {}
                Role::Holed(table) => self.apply_bound(table as usize, side, old, bound)?,
                Role::Within { .. } => self.apply_within(side.at_least(bound))?,
            }
            self.apply_implications(&structure, side, old, bound)?;
            self.apply_clauses(side, old, bound)?;
            self.enable_arcs(&structure.graph, side, old, bound)?;
            // A later entry of the side does the rest for both.
            if self.bound(side) != bound {
                continue;
            }
            self.apply_arcs(&structure.graph, side)?;
            if !structure.members.is_empty() && self.heads[side.opposite().index()].wrapping_add(1) <= position as u32 {
                self.apply_disequalities(&structure, side.var())?;
            }
            if position - first > patience && matches!(self.trail[position].cause, Cause::Arc(_)) {
                patience *= 2;
                self.refute_cycle(&structure.graph, position)?;
            }
            if self.trail.len() > next_sweep {
                self.sweep_in_order(&structure.graph)?;
                next_sweep = self.trail.len() + structure.graph.len() + SWEEP_PATIENCE;
            }
        }
        self.shorten();
        Ok(())
    }

    /// If `x` is fixed, removes its value from the others of its groups.
    fn apply_disequalities(&mut self, structure: &Structure, x: VarId) -> Step {
        let groups = structure.groups.of(x.index());
        let Some(value) = self.value(x).filter(|_| !groups.is_empty()) else { return Ok(()) };
        let mut given = std::mem::take(&mut self.given);
        let start = given.len();
        self.now().literals(x.eq(value), &mut given);
        self.given = given;
        let cause = self.given_since(start, NONE);
        for &(own, start, end) in groups {
            for &other in structure.members[start as usize..end as usize].iter().filter(|&&other| other != own) {
                let taken = other.inner(own.outer(value));
                if self.contains(other.id(), taken) {
                    self.cut(other.id(), taken, taken, cause)?;
                }
            }
        }
        Ok(())
    }

    /// Wakes the listeners of every change that they have not heard of. That is put off until the
    /// agenda is read, so a failure within the store wakes nobody.
    #[inline(never)]
    pub(super) fn announce(&mut self) {
        let watches = &self.structure.watches;
        let first = std::mem::replace(&mut self.announced, self.trail.len());
        for &Entry { side, .. } in &self.trail[first..] {
            let x = side.var();
            if x.index() < self.structure.variables {
                self.agenda.wake(watches.of(x), Events::of_change(!side.is_upper(), side.is_upper(), self.is_fixed(x)));
            } else if let Some((x, lo, hi)) = self.meaning(x)
                && self.lo(x) < lo
                && hi < self.hi(x)
            {
                self.agenda.wake(watches.of(x), Events::DOMAIN);
            }
        }
    }
}
