//! An array of variables, indexed by a variable, when all of them fit a word.
//!
//! This kernel earns its place on `quasigroup`, in the benchmark `same_search`.

use crate::constraints::kernel::Kernel;
use crate::engine::{Propagation, Status, Subscriptions};
use crate::store::{Bits, Events, Plain, VarId, shifted};

/// A cell, and how its word lines up with that of the result.
#[derive(Clone, Copy, Debug)]
pub struct Aligned {
    var: VarId,
    rotation: u32,
    /// The bits of the result that it can reach.
    reach: u64,
}

impl Aligned {
    /// For a variable whose bit 0 stands for `base`, and a result whose bit 0 stands for `result_base`.
    pub(super) fn new(var: VarId, base: i64, result_base: i64) -> Self {
        Self { var, rotation: base.wrapping_sub(result_base) as u32 % 64, reach: shifted(u64::MAX, base, result_base) }
    }
}

/// `result == cells[index]`, domain consistent.
#[derive(Clone, Debug)]
pub struct WordElement {
    pub(crate) index: VarId,
    /// The cell for each bit of the index.
    pub(crate) cells: Box<[Aligned]>,
    pub(crate) result: VarId,
}

impl Kernel for WordElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        let cells = self.cells.iter().map(|cell| cell.var);
        cells.chain([self.index, self.result]).for_each(|x| on.on(x.into(), Events::DOMAIN));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let Self { index, ref cells, result } = *self;
        let (values, mut supported, mut kept) = (store.bits(result), 0, 0_u64);
        for position in Bits(store.bits(index)) {
            let cell = cells[position as usize];
            let shared = values & cell.reach & store.bits(cell.var).rotate_left(cell.rotation);
            supported |= shared;
            kept |= u64::from(shared != 0) << position;
        }
        store.keep(index, kept)?;
        store.keep(result, supported)?;
        if kept & (kept - 1) != 0 {
            return Ok(Status::Stable);
        }
        let cell = cells[kept.trailing_zeros() as usize];
        store.keep(cell.var, supported.rotate_right(cell.rotation))?;
        Ok(if supported & (supported - 1) == 0 { Status::Entailed } else { Status::Stable })
    }
}
