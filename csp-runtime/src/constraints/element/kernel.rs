//! An array of variables, indexed by a variable, when all of them fit a word.
//!
//! This kernel earns its place on `quasigroup`, in the benchmark `same_search`.

use crate::constraints::kernel::Kernel;
use crate::engine::{Propagation, Status, Subscriptions};
use crate::store::{Bits, Events, Plain, VarId, shifted};

/// `result == cells[index]`, domain consistent.
#[derive(Clone, Debug)]
pub struct WordElement {
    pub(crate) index: VarId,
    /// The cell for each bit of the index. Bit 0 stands for the same value in all.
    pub(crate) cells: Box<[VarId]>,
    pub(crate) result: VarId,
    /// How much greater the value of the result's bit 0 is than that of the cells'.
    pub(crate) shift: i64,
}

impl Kernel for WordElement {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.cells.iter().chain([&self.index, &self.result]).for_each(|&x| on.on(x.into(), Events::DOMAIN));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let Self { index, ref cells, result, shift } = *self;
        let (positions, results) = (store.bits(index), store.bits(result));
        let values = if shift == 0 { results } else { shifted(results, shift, 0) };
        let (mut supported, mut kept) = (0, 0_u64);
        for position in Bits(positions) {
            let shared = values & store.bits(cells[position as usize]);
            supported |= shared;
            kept |= u64::from(shared != 0) << position;
        }
        store.keep(index, kept)?;
        store.keep(result, if shift == 0 { supported } else { shifted(supported, 0, shift) })?;
        if kept & (kept - 1) != 0 {
            return Ok(Status::Stable);
        }
        store.keep(cells[kept.trailing_zeros() as usize], supported)?;
        Ok(if supported & (supported - 1) == 0 { Status::Entailed } else { Status::Stable })
    }
}
