//! An automaton of at most 64 states, run on sets of states as words.
//!
//! This kernel serves rosters such as the example `nurse_roster`. No benchmark compares it with the propagator yet.

use std::sync::Arc;

use crate::constraints::kernel::Kernel;
use crate::engine::{Priority, Propagation, Status, Subscriptions};
use crate::store::{Bits, Cell, Events, Plain, Store, VarId};

/// Domain consistent, unless a variable comes twice.
#[derive(Clone, Debug)]
pub struct WordRegular {
    /// Bit 0 stands for the same value in all.
    pub(crate) xs: Box<[VarId]>,
    /// For each bit of a variable, where each state goes.
    pub(crate) steps: Arc<[[u64; 64]]>,
    /// For each position and the end, the states that may be on an accepting path.
    pub(crate) live: Cell,
    /// Room for those of them that the start leads to.
    pub(crate) reached: Box<[u64]>,
}

impl Kernel for WordRegular {
    fn priority(&self) -> Priority {
        Priority::Costly
    }

    fn subscribe(&self, on: &mut Subscriptions) {
        self.xs.iter().for_each(|&x| on.on(x.into(), Events::DOMAIN));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let mut states = store.cell(self.live);
        for (position, (&x, reached)) in self.xs.iter().zip(&mut self.reached).enumerate() {
            *reached = std::mem::take(&mut states);
            for letter in Bits(store.bits(x)) {
                let steps = &self.steps[letter as usize];
                Bits(*reached).for_each(|state| states |= steps[state as usize % 64]);
            }
            states &= store.cell(self.live.plus(position + 1));
        }
        for (position, (&x, &reached)) in self.xs.iter().zip(&self.reached).enumerate().rev() {
            // Each write takes a place on the trail.
            if store.cell(self.live.plus(position + 1)) != states {
                store.set_cell(self.live.plus(position + 1), states);
            }
            let (after, mut letters) = (std::mem::take(&mut states), 0_u64);
            for letter in Bits(store.bits(x)) {
                let (steps, mut useful) = (&self.steps[letter as usize], 0);
                Bits(reached).for_each(|state| useful |= u64::from(steps[state as usize % 64] & after != 0) << state);
                states |= useful;
                letters |= u64::from(useful != 0) << letter;
            }
            store.keep(x, letters)?;
        }
        Ok(Status::Stable)
    }
}
