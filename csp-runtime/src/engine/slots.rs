//! The table from a propagator's number to its instance.

use super::Guard;
use super::scheduler::Scheduler;
use crate::store::{Agenda, Atom, Cell, Domains, Watches};

/// One propagator.
#[derive(Clone, Copy, Debug, Default)]
pub struct Slot {
    /// Its position in its family.
    pub(crate) index: u32,
    /// 0, or one more than its position among the guards.
    pub(crate) guard: u32,
    pub(crate) family: u16,
    /// About how long a run takes, in the units of [`super::Budget::spend`].
    pub(crate) cost: u16,
    /// Whether to believe its [`super::Status::Stable`].
    pub(crate) idempotent: bool,
}

/// Every propagator of a model, in order of priority. Each priority starts a new block of 64.
///
/// The store's last cells hold a bit for each, which is set while it is not entailed.
#[derive(Clone, Debug)]
pub struct Slots {
    pub(crate) slots: Vec<Slot>,
    pub(crate) guards: Vec<Guard>,
    pub(crate) watches: Watches,
    pub(crate) priority_ends: [u32; Agenda::PRIORITIES],
    /// The first of the cells that tell which propagators are alive, a cell for each block.
    pub(crate) alive: Cell,
    pub(crate) scheduler: Scheduler,
    /// Whether the scheduler drops what is entailed.
    pub(crate) drops: bool,
}

impl Slots {
    pub(crate) fn guard(&self, slot: Slot) -> Option<&Guard> {
        self.guards.get((slot.guard as usize).checked_sub(1)?)
    }

    /// The atom that must be true for a propagator to prune.
    pub(crate) fn premise(&self, propagator: u32) -> Atom {
        self.guard(self.slots[propagator as usize]).map_or(Atom::TRUE, |guard| guard.atom)
    }

    /// Whether a propagator's guard has switched it off.
    pub(crate) fn is_off(&self, propagator: u32, domains: &impl Domains) -> bool {
        self.guard(self.slots[propagator as usize]).is_some_and(|guard| !guard.reified && domains.is_false(guard.atom))
    }

    /// An agenda on which every propagator is due, given the initial cells.
    pub(crate) fn full_agenda(&self, cells: &[u64]) -> Agenda {
        let mut agenda = Agenda::new(self.priority_ends);
        if self.scheduler == Scheduler::RoundRobin {
            agenda.go_in_rounds();
        }
        for (block, &alive) in cells[self.alive.0 as usize..].iter().enumerate().filter(|entry| *entry.1 != 0) {
            agenda.wake_block(block as u32, alive);
        }
        agenda
    }
}
