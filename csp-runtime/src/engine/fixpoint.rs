//! The propagation loop.

use std::hint::select_unpredictable;

use super::creep::{Creep, Describe};
use super::{Budget, Precedences, Priority, Propagation, Slot, Slots, Status};
use crate::store::{Agenda, Atom, Cell, Explained, Failure, Plain, Step, Store, Turn};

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
    /// Whether [`Self::settle`] has nothing to do.
    fn is_settled(&self) -> bool;

    /// Does the propagation that is built into the store, unless its alarm rings first.
    fn settle(&mut self) -> Step;

    /// The effort of that since the last call, once it has become much.
    #[inline]
    fn take_long_work(&mut self) -> u32 {
        0
    }

    /// How many precedences the store applies itself, at most.
    #[inline]
    fn precedence_count(&self) -> usize {
        0
    }

    /// Names those of them that are in force.
    #[inline]
    fn precedences(&self, _into: &mut Precedences) {}

    /// The agenda, and the propagators' cells from `first` on.
    fn agenda(&mut self, first: Cell) -> (&mut Agenda, &[u64]);

    /// The agenda alone.
    #[inline]
    fn due(&mut self) -> &mut Agenda {
        self.agenda(Cell(0)).0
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
    fn is_settled(&self) -> bool {
        Plain::is_settled(self)
    }

    #[inline]
    fn due(&mut self) -> &mut Agenda {
        Plain::due(self)
    }

    #[inline]
    fn settle(&mut self) -> Step {
        Plain::settle(self)
    }

    #[inline]
    fn agenda(&mut self, first: Cell) -> (&mut Agenda, &[u64]) {
        Plain::agenda(self, first)
    }
}

impl Engine for Explained {
    #[inline]
    fn is_settled(&self) -> bool {
        Explained::is_settled(self)
    }

    #[inline]
    fn settle(&mut self) -> Step {
        Explained::settle(self)
    }

    #[inline]
    fn take_long_work(&mut self) -> u32 {
        Explained::take_long_work(self)
    }

    #[inline]
    fn precedence_count(&self) -> usize {
        self.arc_count()
    }

    fn precedences(&self, into: &mut Precedences) {
        for (condition, from, gap, to) in self.differences() {
            into.between_sides(from, gap, to, condition);
        }
    }

    #[inline]
    fn agenda(&mut self, first: Cell) -> (&mut Agenda, &[u64]) {
        let (agenda, cells) = Explained::agenda(self);
        (agenda, &cells[first.0 as usize..])
    }

    #[inline]
    fn begin(&mut self, propagator: u32) {
        Explained::begin(self, propagator);
    }

    #[inline]
    fn is_exhausted(&self) -> bool {
        self.is_abandoned || self.is_journal_full()
    }
}

/// Runs whatever is due until nothing is. `run` propagates a slot, `holds` evaluates one, and
/// `describe` asks one for its precedences.
#[inline]
pub fn fixpoint<S: Engine, P>(
    store: &mut S,
    propagators: &mut P,
    slots: &Slots,
    budget: &mut Budget,
    run: impl Fn(&mut P, &Slot, &mut S) -> Propagation,
    holds: impl Fn(&mut P, Slot, &S) -> bool,
    describe: impl Fn(&mut P, Slot, &S, &mut Precedences),
) -> Result<(), Halt> {
    if !store.is_settled() {
        settle(store, budget)?;
    }
    let mut creep = None;
    // The bit of the propagator that ran last. Those after it come first.
    let mut bit = 0_u64;
    loop {
        if store.is_exhausted() {
            return Err(Halt::Stopped);
        }
        let (agenda, cells) = store.agenda(slots.alive);
        let Some(Turn { block, mut due, mut length }) = agenda.next_turn(cells) else { return Ok(()) };
        let (members, living) = (&slots.slots[block * 64..], cells[block]);
        let mut alive = living;
        while !store.is_exhausted() {
            let ahead = due & bit.wrapping_neg() << 1;
            let candidates = select_unpredictable(ahead == 0, due, ahead);
            let slot = &members[candidates.trailing_zeros() as usize];
            bit = candidates & candidates.wrapping_neg();
            let id = || block as u32 * 64 + bit.trailing_zeros();
            if budget.charge(slot.cost.into())
                && let Err(halt) = pause(store, slots, budget, &mut creep, &mut |slot, store, into| {
                    describe(propagators, slot, store, into)
                })
            {
                // They stay due, so that a search can go on after a pause.
                store.due().wake_block(block as u32, due);
                return Err(halt);
            }
            budget.propagations += 1;
            store.begin(id());
            let result = if slot.guard == 0 {
                run(propagators, slot, store)
            } else {
                guarded(store, propagators, slots, slot, &run, &holds)
            };
            due ^= bit;
            // Whether it is stable, as a number: a branch on that would often be mispredicted.
            let stability: u8 = match result {
                Ok(Status::Open) => 0,
                Ok(Status::Stable) => 1,
                Ok(Status::Entailed) => 2,
                Ok(status) => {
                    due |= if needs_another_turn(status, budget) { bit } else { 0 };
                    matches!(status, Status::Laboured { .. }).into()
                }
                Err(_) => {
                    // A failure does not say how long it took. If a limit has passed, the next piece of work stops.
                    if block as u32 >= slots.priority_ends[Priority::Costly as usize] {
                        _ = budget.check();
                    }
                    return Err(Halt::Failed(Some(id())));
                }
            };
            alive ^= select_unpredictable(stability & u8::from(slots.drops) << 1 != 0, bit, 0);
            let own = select_unpredictable(stability & u8::from(slot.idempotent).wrapping_neg() != 0, bit, 0);
            due |= store.due().take_woken(block) & !own;
            if !store.is_settled() {
                settle(store, budget)?;
                due |= store.due().take_woken(block);
            }
            due &= alive;
            if due == 0 {
                break;
            }
            length -= 1;
            if length == 0 {
                break;
            }
        }
        store.due().end_turn(block, due);
        if alive != living {
            store.set_cell(slots.alive.plus(block), alive);
        }
        if !S::EXPLAINS && due == 0 && store.due().is_single() {
            return Ok(());
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn settle<S: Engine>(store: &mut S, budget: &mut Budget) -> Result<(), Halt> {
    store.settle().map_err(|Failure(())| Halt::Failed(None))?;
    if S::EXPLAINS {
        budget.charge(store.take_long_work());
        if !store.is_settled() {
            return Err(Halt::Stopped);
        }
    }
    Ok(())
}

/// What is done only every so much work: looking at the limits, and for bounds that creep.
#[cold]
fn pause<S: Engine>(
    store: &mut S,
    slots: &Slots,
    budget: &mut Budget,
    creep: &mut Option<Creep>,
    describe: Describe<'_, S>,
) -> Result<(), Halt> {
    budget.check()?;
    creep.get_or_insert_with(|| Creep::new(store, slots, budget.work())).look(store, slots, budget.work(), describe)
}

#[inline(never)]
fn guarded<S: Engine, P>(
    store: &mut S,
    propagators: &mut P,
    slots: &Slots,
    slot: &Slot,
    run: &impl Fn(&mut P, &Slot, &mut S) -> Propagation,
    holds: &impl Fn(&mut P, Slot, &S) -> bool,
) -> Propagation {
    let guard = &slots.guards[slot.guard as usize - 1];
    if !store.is_true(guard.atom) {
        return guard.decide(store, &mut |store| holds(propagators, *slot, store));
    }
    store.set_premise(guard.atom);
    let result = run(propagators, slot, store);
    store.set_premise(Atom::TRUE);
    result
}

/// Deals with a propagator that has more to say than whether it is stable.
#[inline(never)]
fn needs_another_turn(status: Status, budget: &mut Budget) -> bool {
    match status {
        Status::Laboured { hundreds, unfinished } => {
            budget.note_labour(hundreds);
            return unfinished;
        }
        Status::Derived { facts, unfinished, overflowed } => {
            budget.derived += u64::from(facts);
            budget.out_of_rule_memory |= overflowed;
            if !unfinished {
                return false;
            }
        }
        _ => {}
    }
    budget.check_soon();
    true
}
