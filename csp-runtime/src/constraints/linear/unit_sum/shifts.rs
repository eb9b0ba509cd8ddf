//! Equations that come down to one word being a shift of another.

use std::hint::select_unpredictable;

use super::bits::{highest, is_single, lowest, shifted_by, span};
use super::wide::wide_addition;
use super::words::by_bounds;
use crate::engine::{Propagation, Status};
use crate::store::{Failure, Plain, VarId};

/// Propagates `x + y == z + constant`.
#[inline(never)]
pub(super) fn addition(store: &mut Plain, x: VarId, y: VarId, z: VarId, constant: i64) -> Propagation {
    let ([xs, ys, zs], bases) = store.words_and_bases([x, y, z]);
    if xs == 0 || ys == 0 || zs == 0 {
        return wide_addition(store, x, y, z, constant);
    }
    let (target, is_x_fixed) = (constant - bases[0] - bases[1] + bases[2], is_single(xs));
    let (fixed, other, others) = (
        select_unpredictable(is_x_fixed, xs, ys),
        select_unpredictable(is_x_fixed, y, x),
        select_unpredictable(is_x_fixed, ys, xs),
    );
    if !is_single(fixed) {
        return by_bounds(store, &[(1, x), (1, y), (-1, z)], [xs, ys, zs], target);
    }
    narrow_shifted(store, (other, others), (z, zs), lowest(fixed) - target)
}

/// Propagates by bounds that the bit of `y` is `distance` above that of `x`. The values that they share give the bounds
/// at once, however many holes lie in the way.
#[cfg_attr(not(debug_assertions), inline(always))]
fn narrow_shifted(store: &mut Plain, (x, xs): (VarId, u64), (y, ys): (VarId, u64), distance: i64) -> Propagation {
    let shared = ys & shifted_by(xs, distance);
    if shared == 0 {
        return Err(Failure(()));
    }
    let span = span(shared);
    store.keep_some(x, xs, xs & span.rotate_right(distance as u32));
    store.keep_some(y, ys, ys & span);
    Ok(if is_single(shared) { Status::Entailed } else { Status::Stable })
}

/// Propagates that `truth`, a variable over `0..=1`, tells whether `x == y + constant`. All are words.
#[inline(never)]
pub(crate) fn reified_equality(store: &mut Plain, x: VarId, y: VarId, constant: i64, truth: VarId) -> Propagation {
    let ([xs, ys, truths], bases) = store.words_and_bases([x, y, truth]);
    debug_assert!(bases[2] == 0 && (1..=0b11).contains(&truths), "a truth is a Boolean");
    let distance = bases[1] + constant - bases[0];
    if truths == 0b10 {
        return narrow_shifted(store, (y, ys), (x, xs), distance);
    }
    let shared = xs & shifted_by(ys, distance);
    let (open, values, same) = if is_single(xs) {
        (y, ys, shared.rotate_right(distance as u32))
    } else if is_single(ys) {
        (x, xs, shared)
    } else if shared == 0 && (highest(xs) < lowest(ys) + distance || highest(ys) + distance < lowest(xs)) {
        (x, xs, 0)
    } else {
        return Ok(Status::Stable);
    };
    if same == 0 || same == values {
        store.keep(truth, if same == 0 { 0b01 } else { 0b10 })?;
    } else if truths == 0b01 {
        store.keep_bits(open, values & !same);
    } else {
        return Ok(Status::Stable);
    }
    Ok(Status::Entailed)
}
