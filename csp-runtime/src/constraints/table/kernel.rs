//! A table of two or three columns, as a mask of the last for each pair of values of the others.
//!
//! This kernel earns its place on `tables`, in the benchmark `same_search`.

use std::sync::Arc;

use crate::constraints::kernel::{Kernel, OnWords};
use crate::engine::{Lowering, Propagation, Status, Subscriptions};
use crate::store::{Bits, Events, Plain, VarId};

/// Domain consistent, with no state. It suits small domains, for a run looks at every pair that is left.
#[derive(Clone, Debug)]
pub struct WordTable {
    /// With two columns, the first is [`VarId::ZERO`].
    pub(crate) vars: [VarId; 3],
    /// How many bits the second has.
    pub(crate) stride: usize,
    pub(crate) masks: Arc<[u64]>,
}

impl Kernel for WordTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|&x| on.on(x.into(), Events::DOMAIN));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let [x, y, z] = self.vars;
        let (xs, ys, zs) = (store.bits(x), store.bits(y), store.bits(z));
        let mut kept = [0; 3];
        for i in Bits(xs) {
            let (row, mut found) = (&self.masks[i as usize * self.stride..], 0);
            for j in Bits(ys) {
                let mask = row[j as usize] & zs;
                found |= mask;
                kept[1] |= u64::from(mask != 0) << j;
            }
            kept[0] |= u64::from(found != 0) << i;
            kept[2] |= found;
        }
        let mut open = 0;
        for (var, kept) in self.vars.into_iter().zip(kept) {
            store.keep(var, kept)?;
            open += u32::from(kept & kept.wrapping_sub(1) != 0);
        }
        // A variable that comes twice may have lost more than this run knows.
        Ok(if open > u32::from(x != y && y != z && x != z) { Status::Stable } else { Status::Entailed })
    }
}

impl WordTable {
    /// Posts that the last of `vars` is in the mask that the bits of the other two pick.
    pub fn post(network: &mut Lowering, vars: [VarId; 3], stride: usize, masks: Vec<u64>) {
        let masks = network.shared(masks);
        network.require(OnWords(Self { vars, stride, masks }));
    }
}
