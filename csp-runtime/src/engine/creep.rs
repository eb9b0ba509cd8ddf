//! Watches a fixpoint that takes long, since bounds may be creeping round a cycle a value at a time.

use super::{Engine, Halt, Precedences, Slot, Slots, cycles};
use crate::store::{Atom, Bits, Remark, VarId};

/// The work that plain search gives a fixpoint before it is watched: about a tenth of a millisecond.
/// Less would change who is blamed for a failure in models that never creep far.
const PLAIN_PATIENCE: u64 = 1 << 16;
/// The same where each step is recorded, and so costs more.
const EXPLAINED_PATIENCE: u64 = 1 << 11;
/// More for each variable and subscription, so that looking costs no more than the propagation before it.
const PATIENCE_PER_ITEM: u64 = 64;

/// The watch on one fixpoint.
pub(super) struct Creep {
    /// The work between two looks, which doubles while they find nothing.
    interval: u64,
    next_look: u64,
    /// The bound of each side at the last look.
    bounds: Vec<i64>,
}

/// Asks the propagator in a slot for its precedences.
pub(super) type Describe<'a, S> = &'a mut dyn FnMut(Slot, &S, &mut Precedences);

impl Creep {
    /// A watch that begins at `work`.
    pub(super) fn new<S: Engine>(store: &S, slots: &Slots, work: u64) -> Self {
        let items = slots.watches.variables() + slots.watches.entries.len() + store.precedence_count();
        let interval = if S::EXPLAINS { EXPLAINED_PATIENCE } else { PLAIN_PATIENCE } + PATIENCE_PER_ITEM * items as u64;
        Self { interval, next_look: work + interval, bounds: Vec::new() }
    }

    /// If it is time to, looks for cycles among the bounds that have moved since the last look, and
    /// takes each to its end.
    pub(super) fn look<S: Engine>(
        &mut self,
        store: &mut S,
        slots: &Slots,
        work: u64,
        describe: Describe<'_, S>,
    ) -> Result<(), Halt> {
        if work < self.next_look {
            return Ok(());
        }
        let mut now = Vec::new();
        for x in 0..slots.watches.variables() as u32 {
            let (lo, hi) = store.bounds(VarId(x));
            now.extend([lo, -hi]);
        }
        let before = std::mem::replace(&mut self.bounds, now.clone());
        let mut is_wasted = !before.is_empty();
        if is_wasted {
            let precedences = gather(Precedences::new(before, now), store, slots, describe);
            for cycles::Conclusion { atoms, author, premises } in cycles::conclusions(&precedences, store.alarm()) {
                store.begin(author.unwrap_or(u32::MAX));
                store.remark(Remark::Applies("cycle of precedences".into()));
                for atom in atoms {
                    is_wasted &= store.is_true(atom);
                    store.assert(atom, |why| why.atoms(premises.iter().copied())).map_err(|_| Halt::Failed(author))?;
                }
                store.remark(Remark::Applies("".into()));
            }
        }
        self.interval = self.interval.saturating_mul(1 + u64::from(is_wasted));
        self.next_look = work.saturating_add(self.interval);
        Ok(())
    }
}

fn gather<S: Engine>(mut precedences: Precedences, store: &S, slots: &Slots, describe: Describe<'_, S>) -> Precedences {
    store.precedences(&mut precedences);
    for (block, members) in slots.slots.chunks(64).enumerate() {
        if store.alarm().has_rung() {
            return Precedences::default();
        }
        for bit in Bits(store.cell(slots.alive.plus(block))) {
            let id = block as u32 * 64 + bit;
            let guard = slots.premise(id);
            if store.is_true(guard) {
                (precedences.author, precedences.guard) = (Some(id), Some(guard).filter(|&guard| guard != Atom::TRUE));
                describe(members[bit as usize], store, &mut precedences);
            }
        }
    }
    precedences.add_multiples();
    precedences
}
