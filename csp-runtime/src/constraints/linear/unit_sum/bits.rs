//! Questions about the word of a variable.

#[inline]
pub(super) fn is_single(bits: u64) -> bool {
    bits & bits.wrapping_sub(1) == 0
}

#[inline]
pub(super) fn lowest(bits: u64) -> i64 {
    bits.trailing_zeros().into()
}

#[inline]
pub(super) fn highest(bits: u64) -> i64 {
    (bits | 1).ilog2().into()
}

/// `word` shifted up, or down by a negative `distance`. It does not branch on the sign, which here is hard to predict.
#[inline]
pub(super) fn shifted_by(word: u64, distance: i64) -> u64 {
    let unwrapped = u64::MAX.wrapping_shl(distance as u32) ^ (distance >> 63) as u64;
    if (-64..64).contains(&distance) { word.rotate_left(distance as u32) & unwrapped } else { 0 }
}

/// All the bits from the first to the last of `bits`, which has some.
#[inline]
pub(super) fn span(bits: u64) -> u64 {
    (2_u64 << highest(bits)).wrapping_sub(bits & bits.wrapping_neg())
}
