//! A table of two or three columns, as a mask of the last for each pair of values of the others.
//!
//! These kernels earn their place on `tables` and `quadratic-assignment`, in the benchmark `same_search`.

use std::collections::HashMap;
use std::sync::Arc;

use super::lanes::{self, LANES, Lanes};
use crate::constraints::kernel::{Kernel, OnWords};
use crate::engine::{Lowering, Propagation, Status, Subscriptions};
use crate::store::{Bits, Events, Plain, VarId};

/// Domain consistent, with no state. It suits small domains, for a run looks at every pair that is left.
#[derive(Clone, Debug)]
pub struct WordTable {
    /// With two columns, the first is [`VarId::ZERO`].
    vars: [VarId; 3],
    /// How many bits the second has.
    stride: usize,
    masks: Arc<[u64]>,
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
        keep_all(store, self.vars, kept)
    }
}

/// The same where the last two columns have at most 16 values. A step takes all the values of the second.
#[derive(Clone, Debug)]
pub struct LaneTable {
    vars: [VarId; 3],
    masks: Arc<[Lanes]>,
}

impl Kernel for LaneTable {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|&x| on.on(x.into(), Events::DOMAIN));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        let [x, y, z] = self.vars;
        let wanted = lanes::spread(store.bits(y) & 0xffff, store.bits(z) & 0xffff);
        let (mut supported, mut xs) = ([0; 4], 0);
        for i in Bits(store.bits(x)) {
            let (row, mut found) = (&self.masks[i as usize], 0);
            for word in 0..4 {
                supported[word] |= row[word] & wanted[word];
                found |= row[word] & wanted[word];
            }
            xs |= u64::from(found != 0) << i;
        }
        keep_all(store, self.vars, [xs, lanes::occupied(&supported), lanes::union(&supported)])
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn keep_all(store: &mut Plain, vars @ [x, y, z]: [VarId; 3], kept: [u64; 3]) -> Propagation {
    let mut open = 0;
    for column in 0..3 {
        store.keep(vars[column], kept[column])?;
        open += u32::from(kept[column] & kept[column].wrapping_sub(1) != 0);
    }
    // A variable that comes twice may have lost more than this run knows.
    Ok(if open > u32::from(x != y && y != z && x != z) { Status::Stable } else { Status::Entailed })
}

/// The lanes of each array of masks, by its address and its stride.
type InLanes = HashMap<(usize, usize), (Arc<[Lanes]>, Arc<[u64]>)>;

/// Posts that the last of `vars` is in the mask that the bits of the other two pick. The second has `stride` bits.
pub fn post(network: &mut Lowering, vars: [VarId; 3], stride: usize, masks: Arc<[u64]>) {
    if stride > LANES || masks.iter().any(|&mask| mask > u16::MAX.into()) {
        return network.require(OnWords(WordTable { vars, stride, masks }));
    }
    // The array is kept beside its lanes, so that no other can come to have its address.
    let known = network.caches.get::<InLanes>().entry((masks.as_ptr().addr(), stride));
    let masks =
        Arc::clone(&known.or_insert_with(|| (masks.chunks(stride).map(lanes::of).collect(), Arc::clone(&masks))).0);
    network.require(OnWords(LaneTable { vars, masks }));
}
