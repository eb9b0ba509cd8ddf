//! Counting: variables that nothing restricts any more are multiplied out.

use super::Dfs;
use crate::store::{Domains, Store, VarId};

/// How many defined variables one question may look through.
const REACH: u32 = 64;

impl Dfs {
    /// If `x` is free, fixes it and every other free variable, and records how many assignments
    /// that stands for at a node with `depth` frames.
    #[inline]
    pub(super) fn multiply_out(&mut self, x: VarId, depth: usize) -> bool {
        self.is_unrestricted(x) && self.fix_free(x, depth)
    }

    /// Whether no constraint restricts `x` any more.
    #[inline]
    pub(super) fn is_unrestricted(&mut self, x: VarId) -> bool {
        self.is_free(x, None, &mut { REACH })
    }

    /// At the root's fixpoint: the positions among the decisions of the variables that nothing restricts.
    pub(crate) fn free_decisions(&mut self) -> Vec<usize> {
        let positions = 0..self.network.decisions.len();
        positions
            .filter(|&position| self.is_free(self.network.decisions[position].id(), None, &mut { REACH }))
            .collect()
    }

    fn fix_free(&mut self, chosen: VarId, depth: usize) -> bool {
        // All are found before any is fixed, since fixing one narrows what it helps to define.
        let mut free = std::mem::take(&mut self.free);
        free.clear();
        for position in 0..self.network.decisions.len() {
            let x = self.network.decisions[position].id();
            if !self.store.is_fixed(x) && (x == chosen || self.is_unrestricted(x)) {
                free.push(x);
            }
        }
        let mut weight = self.weights.last().map_or(Some(1), |entry| entry.1);
        for &x in &free {
            weight = weight.and_then(|weight| weight.checked_mul(self.store.size(x).into()));
            let fixed = self.store.fix(x, self.store.lo(x), |_| {});
            debug_assert!(fixed.is_ok(), "a variable's least value is in its domain");
        }
        self.weights.push((depth, weight));
        self.free = free;
        !self.free.is_empty()
    }

    /// Whether every constraint on `x` is entailed, or only defines a variable that is free and untouched.
    #[inline]
    fn is_free(&mut self, x: VarId, definition: Option<u32>, reach: &mut u32) -> bool {
        !self.store.has_live_link(x) && self.has_no_live_propagator(x, definition, reach)
    }

    fn has_no_live_propagator(&mut self, x: VarId, definition: Option<u32>, reach: &mut u32) -> bool {
        for position in 0..self.network.slots.watches.of(x).len() {
            let slots = &self.network.slots;
            let watch = slots.watches.of(x)[position];
            for bit in crate::store::Bits(watch.mask & self.store.cell(slots.alive.plus(watch.block as usize))) {
                let id = watch.block * 64 + bit;
                if Some(id) != definition && self.restricts(id, x, reach) {
                    return false;
                }
            }
        }
        true
    }

    fn restricts(&mut self, id: u32, x: VarId, reach: &mut u32) -> bool {
        let slots = &self.network.slots;
        let slot = slots.slots[id as usize];
        if slots.is_off(id, &self.store)
            || self.store.is_true(slots.premise(id)) && self.propagators.is_entailed(slot, &self.store)
        {
            return false;
        }
        let result = self.network.defines[id as usize];
        let (lo, hi) = self.network.declared[result.index()];
        if result == VarId::ZERO || result == x || *reach == 0 || self.store.size(result) <= hi.abs_diff(lo) {
            return true;
        }
        *reach -= 1;
        !self.is_free(result, Some(id), reach)
    }
}
