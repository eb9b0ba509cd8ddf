//! Sums of words. The bounds are narrowed on the words themselves, without branches, and each variable that changes is
//! written once.

use std::hint::select_unpredictable;

use super::bits::{highest, is_single, lowest, shifted_by};
use crate::engine::{Propagation, Status};
use crate::store::{Bits, Failure, Plain, VarId};

/// Propagates `sum(terms) == bound` on words.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equal<const N: usize>(store: &mut Plain, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
    let (words, bases) = store.words_and_bases(terms.map(|term| term.1));
    let (mut target, mut open) = (bound, 0_u32);
    for index in (0..N).rev() {
        target -= terms[index].0 * bases[index];
        open = open * 2 + u32::from(!is_single(words[index]));
    }
    // From here on a variable's value is the position of its bit.
    let others = open & open.wrapping_sub(1);
    if others & others.wrapping_sub(1) == 0 {
        // With fewer than two open, fixed ones make up the pair.
        let first = select_unpredictable(open == 0, 1, open & open.wrapping_neg());
        let second = select_unpredictable(others == 0, 1 + (first & 1), others);
        let (mut x, mut y) = ((terms[0], words[0]), (terms[0], words[0]));
        for index in 0..N {
            let (is_x, is_y, term) = (first >> index & 1 == 1, second >> index & 1 == 1, (terms[index], words[index]));
            (x, y) = (select_term(is_x, term, x), select_term(is_y, term, y));
            target -= terms[index].0 * lowest(words[index]);
        }
        return pair(store, x, y, target + x.0.0 * lowest(x.1) + y.0.0 * lowest(y.1));
    }
    by_bounds(store, terms, words, target)
}

/// `then` or `otherwise`, a field at a time so that they stay in registers.
#[cfg_attr(not(debug_assertions), inline(always))]
fn select_term(condition: bool, then: ((i64, VarId), u64), otherwise: ((i64, VarId), u64)) -> ((i64, VarId), u64) {
    let factor = select_unpredictable(condition, then.0.0, otherwise.0.0);
    (
        (factor, VarId(select_unpredictable(condition, then.0.1.0, otherwise.0.1.0))),
        select_unpredictable(condition, then.1, otherwise.1),
    )
}

/// Narrows `bits`, which are the words of `terms`, so that their positions add up to `target`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn by_bounds<const N: usize>(
    store: &mut Plain,
    terms: &[(i64, VarId); N],
    mut bits: [u64; N],
    target: i64,
) -> Propagation {
    let mut changed = 0_u64;
    loop {
        let (mut up, mut down, mut widest) = (target, -target, 0);
        let mut spans = [(0, 0); N];
        for index in 0..N {
            let (lo, hi) = (lowest(bits[index]), highest(bits[index]));
            spans[index] = (lo, hi);
            up -= if terms[index].0 > 0 { lo } else { -hi };
            down += if terms[index].0 > 0 { hi } else { -lo };
            widest = widest.max(hi - lo);
        }
        if up.min(down) >= widest {
            break;
        } else if up | down < 0 {
            return Err(Failure(()));
        }
        // Unless a bound falls into a hole, one pass is the fixpoint.
        let (mut holes, mut emptied) = (0, false);
        for index in 0..N {
            let (rise, fall) = if terms[index].0 > 0 { (up, down) } else { (down, up) };
            let (lo, hi) = spans[index];
            let (first, last) = (1_u64 << lo.max(hi - fall), 1_u64 << hi.min(lo + rise));
            let kept = bits[index] & (last << 1).wrapping_sub(first);
            holes |= (first | last) & !kept;
            emptied |= kept == 0;
            changed |= u64::from(kept != bits[index]) << index;
            bits[index] = kept;
        }
        if holes == 0 {
            break;
        } else if emptied {
            return Err(Failure(()));
        }
    }
    let mut narrowed = [(VarId::ZERO, 0); N];
    for index in 0..N {
        narrowed[index] = (terms[index].1, bits[index]);
    }
    for index in Bits(changed) {
        let (x, bits) = narrowed[index as usize];
        store.keep_bits(x, bits);
    }
    Ok(Status::Stable)
}

/// `a * x + b * y == target`: each is a shift or a reflection of the other, so the values that they
/// share give the bounds at once, however many holes lie in the way.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pair(
    store: &mut Plain,
    ((a, x), xs): ((i64, VarId), u64),
    ((b, y), ys): ((i64, VarId), u64),
    target: i64,
) -> Propagation {
    let (target, mirrored) = (a * target, a == b);
    let shared = xs & if mirrored { shifted_by(ys.reverse_bits(), target - 63) } else { shifted_by(ys, target) };
    if shared == 0 {
        return Err(Failure(()));
    }
    let (lo, hi) = (i64::from(shared.trailing_zeros()), i64::from(shared.ilog2()));
    let (first, last) = if mirrored { (target - hi, target - lo) } else { (lo - target, hi - target) };
    let between = |lo: i64, hi: i64| (2_u64 << (hi & 63)).wrapping_sub(1 << (lo & 63));
    let (x_bits, y_bits) = (xs & between(lo, hi), ys & between(first, last));
    store.keep_some(x, xs, x_bits);
    store.keep_some(y, ys, y_bits);
    Ok(if lo == hi { Status::Entailed } else { Status::Stable })
}
