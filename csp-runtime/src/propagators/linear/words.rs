//! Equalities with coefficients of 1 and -1 over variables that each fit a word.
//!
//! The bounds are narrowed on the words themselves, without branches, and each variable that
//! changes is written once.

use crate::domain::{Bits, Store, VarId, Word};
use crate::schedule::{Propagation, Status};

/// The most terms that such an equality has.
pub(crate) const MOST_TERMS: usize = 8;

/// Propagates `sum(terms) == bound` in a store that records no reasons. The general kernel reaches
/// the same fixpoint, and gives the reasons.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equal<S: Store, const N: usize>(store: &mut S, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
    let mut before = [Word::default(); N];
    let (mut bits, mut target) = ([0; N], bound);
    for index in 0..N {
        before[index] = store.word(terms[index].1);
        bits[index] = before[index].bits;
        target -= terms[index].0 * before[index].base;
    }
    // From here on a variable's value is the position of its bit.
    let (mut changed, mut open) = (0_u64, 0);
    loop {
        let (mut up, mut down, mut widest) = (target, -target, 0);
        let mut spans = [(0, 0); N];
        for index in 0..N {
            let (lo, hi) = (i64::from((bits[index] | 1 << 63).trailing_zeros()), i64::from((bits[index] | 1).ilog2()));
            spans[index] = (lo, hi);
            up -= if terms[index].0 > 0 { lo } else { -hi };
            down += if terms[index].0 > 0 { hi } else { -lo };
            widest = widest.max(hi - lo);
        }
        if up.min(down) >= widest {
            open = widest;
            break;
        } else if up | down < 0 {
            return store.fail(|_| {});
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
            open |= (first ^ last) as i64;
            changed |= u64::from(kept != bits[index]) << index;
            bits[index] = kept;
        }
        if holes == 0 {
            break;
        } else if emptied {
            return store.fail(|_| {});
        }
    }
    for index in Bits(changed).map(|index| index as usize % N) {
        store.keep_word(terms[index].1, before[index], bits[index], |_, _| {})?;
    }
    Ok(if open == 0 { Status::Entailed } else { Status::Stable })
}

/// [`equal`] for a length that is known only now.
#[inline]
pub(super) fn equal_any<S: Store>(store: &mut S, terms: &[(i64, VarId)], bound: i64) -> Propagation {
    #[inline(never)]
    fn padded<S: Store, const N: usize>(store: &mut S, terms: &[(i64, VarId)], bound: i64) -> Propagation {
        let padding = (1, VarId::ZERO);
        equal::<S, N>(store, &std::array::from_fn(|index| *terms.get(index).unwrap_or(&padding)), bound)
    }
    match terms.len() {
        ..=3 => padded::<S, 3>(store, terms, bound),
        4 => padded::<S, 4>(store, terms, bound),
        5 => padded::<S, 5>(store, terms, bound),
        _ => padded::<S, MOST_TERMS>(store, terms, bound),
    }
}
