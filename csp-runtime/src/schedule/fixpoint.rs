//! The propagation loop.

use super::{Budget, Propagation, Slot, Slots, Status};
use crate::domain::{Agenda, Atom, Cell, Explained, Failure, Plain, Step, Store};

/// Why propagation ended short of a fixpoint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The node has no solution. Holds the propagator that found out, unless the store did.
    Failed(Option<u32>),
    /// A limit was reached.
    Stopped,
}

/// A store that the scheduler can drive.
pub trait Engine: Store {
    /// Does the propagation that is built into the store.
    fn settle(&mut self) -> Step;

    /// The agenda, and the propagators' cells.
    fn agenda(&mut self) -> (&mut Agenda, &[u64]);

    /// Clears the bits of `mask`, which is most often 0, in a cell.
    #[inline]
    fn clear_bits(&mut self, cell: Cell, mask: u64) {
        if mask != 0 {
            self.set_cell(cell, self.cell(cell) & !mask);
        }
    }

    /// Tells the store whose prunings follow.
    #[inline]
    fn begin(&mut self, _propagator: u32) {}

    /// Whether the store wants propagation to stop, as it may when it runs out of room.
    #[inline]
    fn is_exhausted(&self) -> bool {
        false
    }
}

impl Engine for Plain {
    #[inline]
    fn clear_bits(&mut self, cell: Cell, mask: u64) {
        self.set_cell(cell, self.cell(cell) & !mask);
    }
    #[inline]
    fn settle(&mut self) -> Step {
        Plain::settle(self)
    }

    #[inline]
    fn agenda(&mut self) -> (&mut Agenda, &[u64]) {
        Plain::agenda(self)
    }
}

impl Engine for Explained {
    #[inline]
    fn settle(&mut self) -> Step {
        Explained::settle(self)
    }

    #[inline]
    fn agenda(&mut self) -> (&mut Agenda, &[u64]) {
        Explained::agenda(self)
    }

    #[inline]
    fn begin(&mut self, propagator: u32) {
        Explained::begin(self, propagator);
    }

    #[inline]
    fn is_exhausted(&self) -> bool {
        self.is_journal_full()
    }
}

/// Runs whatever is due until nothing is. `run` propagates a slot; `holds` evaluates one.
#[inline]
pub fn fixpoint<S: Engine, P>(
    store: &mut S,
    propagators: &mut P,
    slots: &Slots,
    budget: &mut Budget,
    run: impl Fn(&mut P, Slot, &mut S) -> Propagation,
    holds: impl Fn(&mut P, Slot, &S) -> bool,
) -> Result<(), Halt> {
    let drops = slots.scheduler.drops_stable_rules();
    loop {
        store.settle().map_err(|Failure(())| Halt::Failed(None))?;
        if store.is_exhausted() {
            return Err(Halt::Stopped);
        }
        let (agenda, cells) = store.agenda();
        let Some(id) = agenda.take(&cells[slots.alive.0 as usize..]) else { return Ok(()) };
        let slot = slots.slots[id as usize];
        budget.propagations += 1;
        if let Err(halt) = budget.spend(slot.cost.into()) {
            // It stays due, so that a search can go on after a pause.
            store.agenda().0.wake_block(id / 64, 1 << (id % 64));
            return Err(halt);
        }
        store.begin(id);
        let result = if slot.guard == 0 {
            run(propagators, slot, store)
        } else {
            guarded(store, propagators, slots, slot, &run, &holds)
        };
        let Ok(status) = result else { return Err(Halt::Failed(Some(id))) };
        // The three usual answers take no branch, since which one comes is hard to foresee.
        let is_entailed = matches!(status, Status::Entailed);
        let is_settled = is_entailed | matches!(status, Status::Stable);
        store.agenda().0.dismiss(id, is_settled & slot.idempotent);
        store.clear_bits(slots.alive.plus(id as usize / 64), u64::from(is_entailed & drops) << (id % 64));
        if !(is_settled | matches!(status, Status::Open)) {
            attend(store.agenda().0, id, slot, status, budget)?;
        }
    }
}

#[inline(never)]
fn guarded<S: Engine, P>(
    store: &mut S,
    propagators: &mut P,
    slots: &Slots,
    slot: Slot,
    run: &impl Fn(&mut P, Slot, &mut S) -> Propagation,
    holds: &impl Fn(&mut P, Slot, &S) -> bool,
) -> Propagation {
    let guard = &slots.guards[slot.guard as usize - 1];
    if !store.is_true(guard.atom) {
        return guard.decide(store, &mut |store| holds(propagators, slot, store));
    }
    store.set_premise(guard.atom);
    let result = run(propagators, slot, store);
    store.set_premise(Atom::TRUE);
    result
}

/// Deals with a propagator that has more to say than whether it is stable.
#[inline(never)]
fn attend(agenda: &mut Agenda, id: u32, slot: Slot, status: Status, budget: &mut Budget) -> Result<(), Halt> {
    let unfinished = match status {
        Status::Laboured => {
            agenda.dismiss(id, slot.idempotent);
            return budget.check();
        }
        Status::Derived { facts, unfinished, overflowed } => {
            budget.derived += u64::from(facts);
            budget.out_of_rule_memory |= overflowed;
            unfinished
        }
        status => status == Status::Unfinished,
    };
    if !unfinished {
        return Ok(());
    }
    agenda.wake_block(id / 64, 1 << (id % 64));
    budget.check()
}
