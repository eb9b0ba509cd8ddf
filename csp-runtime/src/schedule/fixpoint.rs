//! The propagation loop.

use super::{Budget, Propagation, Slot, Slots, Status};
use crate::domain::{Agenda, Atom, Explained, Failure, Plain, Step, Store};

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

        let is_entailed = matches!(status, Status::Entailed);
        let is_settled = is_entailed | matches!(status, Status::Stable);
        store.agenda().0.dismiss(id, (is_settled | matches!(status, Status::Laboured)) & slot.idempotent);
        if is_entailed & drops {
            let cell = slots.alive.plus(id as usize / 64);
            store.set_cell(cell, store.cell(cell) & !(1 << (id % 64)));
        }
        if !(is_settled | matches!(status, Status::Open)) {
            store.agenda().0.wake_block(id / 64, u64::from(needs_another_turn(status, budget)) << (id % 64));
        }
    }
}

#[inline(never)]
pub(super) fn guarded<S: Engine, P>(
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
pub(super) fn needs_another_turn(status: Status, budget: &mut Budget) -> bool {
    let unfinished = match status {
        Status::Derived { facts, unfinished, overflowed } => {
            budget.derived += u64::from(facts);
            budget.out_of_rule_memory |= overflowed;
            unfinished
        }
        status => status == Status::Unfinished,
    };
    if unfinished || status == Status::Laboured {
        budget.check_soon();
    }
    unfinished
}
