//! An array of constants with one or two indices, for a result of which only the bounds matter.
//!
//! This kernel earns its place on `tour`, in the benchmark `same_search`.

use std::sync::Arc;

use crate::constraints::kernel::Kernel;
use crate::engine::{Propagation, Status, Subscriptions};
use crate::store::{Bits, Domains, Events, Plain, VarId};

/// `result == values[row][column]`, by the positions of the indices' bits.
#[derive(Clone, Debug)]
pub struct Cost {
    /// [`VarId::ZERO`] for an array of one dimension.
    pub(crate) row: VarId,
    pub(crate) column: VarId,
    pub(crate) result: VarId,
    /// How many bits the column has.
    pub(crate) stride: usize,
    pub(crate) values: Arc<[i64]>,
}

impl Kernel for Cost {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&[self.row.into(), self.column.into()], Events::DOMAIN);
        on.on(self.result.into(), Events::BOUNDS);
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let (floor, ceiling) = store.bounds(self.result);
        let (columns, width) = (store.bits(self.column), ceiling.abs_diff(floor));
        // The least distances from the floor and from the ceiling. A value outside wraps round and loses.
        let (mut above, mut below, mut kept_rows, mut kept_columns) = (u64::MAX, u64::MAX, 0, 0);
        for i in Bits(store.bits(self.row)) {
            let (row, mut found) = (&self.values[i as usize * self.stride..], 0);
            for j in Bits(columns) {
                let rise = row[j as usize].wrapping_sub(floor) as u64;
                found |= u64::from(rise <= width) << j;
                (above, below) = (above.min(rise), below.min(width.wrapping_sub(rise)));
            }
            kept_rows |= u64::from(found != 0) << i;
            kept_columns |= found;
        }
        store.keep(self.column, kept_columns)?;
        store.keep(self.row, kept_rows)?;
        let wanted = (floor.wrapping_add_unsigned(above), ceiling.wrapping_sub_unsigned(below));
        if store.squeeze(self.result, wanted.0, wanted.1)? != wanted {
            return Ok(Status::Open);
        }
        let is_fixed = |bits: u64| bits & (bits - 1) == 0;
        let is_decided = wanted.0 == wanted.1 && (is_fixed(kept_rows) || is_fixed(kept_columns));
        Ok(if is_decided && self.row != self.column { Status::Entailed } else { Status::Stable })
    }
}
