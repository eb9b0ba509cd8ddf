//! Sixteen small numbers side by side.
//!
//! The compiler makes vector instructions of a loop over all the lanes, and those it needs are in the baseline of x86-64
//! and of AArch64. So there is nothing to choose at run time.

pub const LANES: usize = 16;

const BITS: [u16; LANES] = {
    let (mut bits, mut lane) = ([0; LANES], 0);
    while lane < LANES {
        bits[lane] = 1 << lane;
        lane += 1;
    }
    bits
};

/// `value` in the lanes that have a bit in `mask`, and 0 in the others.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn spread(mask: u16, value: u16) -> [u16; LANES] {
    let mut lanes = [0; LANES];
    for lane in 0..LANES {
        lanes[lane] = if mask & BITS[lane] != 0 { value } else { 0 };
    }
    lanes
}

/// A bit for each lane that is not 0.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn occupied(lanes: &[u16; LANES]) -> u16 {
    let mut mask = 0;
    for lane in 0..LANES {
        mask |= if lanes[lane] != 0 { BITS[lane] } else { 0 };
    }
    mask
}
