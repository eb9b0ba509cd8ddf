//! Sixteen masks of 16 bits side by side in four words, so that plain arithmetic works on four at a time.

pub const LANES: usize = 16;

/// Lane `i` is in word `i % 4`, so that the flags of the four words interleave by shifts.
pub type Lanes = [u64; 4];

/// The lowest bit of each lane of a word.
const ONES: u64 = 0x0001_0001_0001_0001;

/// At most [`LANES`] masks, each of which fits a lane.
pub fn of(masks: &[u64]) -> Lanes {
    let mut lanes = [0; 4];
    masks.iter().enumerate().for_each(|(lane, mask)| lanes[lane % 4] |= mask << (lane / 4 * 16));
    lanes
}

/// `value` in the lanes that have a bit in `mask`, and 0 in the others. Both have 16 bits.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn spread(mask: u64, value: u64) -> Lanes {
    let halves = (mask | mask << 24) & 0x00ff_0000_00ff;
    let nibbles = halves | halves << 12;
    let word = |index: u32| (nibbles >> index & ONES) * value;
    [word(0), word(1), word(2), word(3)]
}

/// A bit for each lane that is not 0.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn occupied(lanes: &Lanes) -> u64 {
    const LOW: u64 = 0x7fff * ONES;
    let flags = |index: usize| ((((lanes[index] & LOW) + LOW) | lanes[index]) & !LOW) >> (15 - index);
    // The product has the four nibbles side by side at its top.
    (flags(0) | flags(1) | flags(2) | flags(3)).wrapping_mul(0x0001_0010_0100_1000) >> 48
}

/// The union of all the lanes.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn union(lanes: &Lanes) -> u64 {
    let word = lanes[0] | lanes[1] | lanes[2] | lanes[3];
    let half = word | word >> 32;
    (half | half >> 16) & 0xffff
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lanes_are_read_as_they_were_spread() {
        for mask in 0..=0xffff {
            let value = [1, 0x8000, 0xffff, 0x1234][mask as usize % 7 % 4];
            let lanes = spread(mask, value);
            assert_eq!(lanes, of(&(0..LANES).map(|lane| (mask >> lane & 1) * value).collect::<Vec<_>>()));
            assert_eq!((occupied(&lanes), union(&lanes)), (mask, if mask == 0 { 0 } else { value }));
        }
    }
}
