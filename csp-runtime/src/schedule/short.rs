//! The propagation loop of a small model in plain search. It reaches the same fixpoint as the
//! general one, with half the bookkeeping.

use super::fixpoint::{guarded, needs_another_turn};
use super::{Budget, Halt, Propagation, Slot, Slots, Status};
use crate::domain::{Failure, Plain};

/// As [`super::fixpoint`], for a store that [is small](Plain::is_small).
///
/// The cheap blocks take turns, each running round-robin until it is quiet; then one costly propagator runs.
#[inline]
pub fn short_fixpoint<P>(
    store: &mut Plain,
    propagators: &mut P,
    slots: &Slots,
    budget: &mut Budget,
    run: impl Fn(&mut P, Slot, &mut Plain) -> Propagation,
    holds: impl Fn(&mut P, Slot, &Plain) -> bool,
) -> Result<(), Halt> {
    let (alive_at, cheap) = (slots.alive.0 as usize, slots.cheap_blocks());
    let (mut block, mut ahead) = (0, u64::MAX);
    loop {
        store.settle().map_err(|Failure(())| Halt::Failed(None))?;
        let (due, cells) = store.due();
        if (due[0] | due[1]) | (due[2] | due[3]) == 0 {
            return Ok(());
        }
        let Some(alive) = cells[alive_at..].first_chunk::<4>() else {
            unreachable!("there are four cells of living propagators")
        };
        let mut ready = due[block % 4] & alive[block % 4];
        if ready == 0 || block >= cheap {
            let waiting =
                (0..4).fold(0_u32, |waiting, block| waiting | u32::from(due[block] & alive[block] != 0) << block);
            if waiting == 0 {
                *due = [0; 4];
                return Ok(());
            }
            let later_cheap = waiting & !(u32::MAX << cheap) & (!1 << block);
            block = (if later_cheap == 0 { waiting } else { later_cheap }).trailing_zeros() as usize % 4;
            ready = due[block] & alive[block];
        }
        let position = (if ready & ahead == 0 { ready } else { ready & ahead }).trailing_zeros() % 64;
        let (id, bit) = (block as u32 * 64 + position, 1_u64 << position);
        let slot = slots.slots[id as usize];
        budget.spend(slot.cost.into())?;
        budget.propagations += 1;
        due[block % 4] = ready ^ bit;
        ahead = bit.wrapping_neg() << 1;
        let result = if slot.guard == 0 {
            run(propagators, slot, store)
        } else {
            guarded(store, propagators, slots, slot, &run, &holds)
        };
        let Ok(status) = result else { return Err(Halt::Failed(Some(id))) };
        let (due, cells) = store.due();
        match status {
            Status::Stable => due[block % 4] &= !(u64::from(slot.idempotent) << position),
            Status::Entailed => cells[alive_at + block] &= !bit,
            Status::Open => {}
            Status::Laboured => {
                due[block % 4] &= !(u64::from(slot.idempotent) << position);
                budget.check_soon();
            }
            _ => due[block % 4] |= u64::from(needs_another_turn(status, budget)) << position,
        }
        // A slow fixpoint in one block must not keep another from failing at once.
        if budget.propagations.is_multiple_of(4096) {
            block = (block + 1) % 4;
        }
    }
}
