//! Equalities with coefficients of 1 and -1 over variables that each fit a word.
//!
//! The bounds are narrowed on the words themselves, without branches, and each variable that
//! changes is written once. These kernels serve stores that record no reasons; the general one
//! reaches the same fixpoint, and gives them.

use crate::domain::{Bits, Store, VarId, Word, shifted};
use crate::schedule::{Propagation, Status};

/// The most terms that such an equality has.
pub(crate) const MOST_TERMS: usize = 8;

/// Propagates `sum(terms) == bound`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equal<S: Store, const N: usize>(store: &mut S, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
    let mut words = [Word::default(); N];
    let (mut target, mut open) = (bound, 0_u32);
    for index in 0..N {
        let word = store.word(terms[index].1);
        let is_open = word.bits & word.bits.wrapping_sub(1) != 0;
        words[index] = word;
        target -= terms[index].0 * word.base;
        open |= u32::from(is_open) << index;
    }
    // From here on a variable's value is the position of its bit.
    let others = open & open.wrapping_sub(1);
    if others & others.wrapping_sub(1) == 0 {
        // With fewer than two open, fixed ones make up the pair.
        let i = (open | 1 << (N - 1)).trailing_zeros() as usize % N;
        let j = if others == 0 { usize::from(i == 0) } else { others.trailing_zeros() as usize % N };
        for index in 0..N {
            target -= if index == i || index == j { 0 } else { terms[index].0 * lowest(words[index].bits) };
        }
        return pair(store, (terms[i], words[i]), (terms[j], words[j]), target);
    }
    let (mut bits, mut changed) = ([0; N], 0_u64);
    for index in 0..N {
        bits[index] = words[index].bits;
    }
    loop {
        let (mut up, mut down, mut widest) = (target, -target, 0);
        let mut spans = [(0, 0); N];
        for index in 0..N {
            let (lo, hi) = (lowest(bits[index]), i64::from((bits[index] | 1).ilog2()));
            spans[index] = (lo, hi);
            up -= if terms[index].0 > 0 { lo } else { -hi };
            down += if terms[index].0 > 0 { hi } else { -lo };
            widest = widest.max(hi - lo);
        }
        if up.min(down) >= widest {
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
        store.keep_word(terms[index].1, words[index], bits[index], |_, _| {})?;
    }
    Ok(Status::Stable)
}

#[inline]
fn lowest(bits: u64) -> i64 {
    (bits | 1 << 63).trailing_zeros().into()
}

/// `a * x + b * y == target`: each is a shift or a reflection of the other, so the values that they
/// share give the bounds at once, however many holes lie in the way.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pair<S: Store>(
    store: &mut S,
    ((a, x), xs): ((i64, VarId), Word),
    ((b, y), ys): ((i64, VarId), Word),
    target: i64,
) -> Propagation {
    let (target, mirrored) = (a * target, a == b);
    let shared =
        xs.bits & if mirrored { shifted(ys.bits.reverse_bits(), target, 63) } else { shifted(ys.bits, target, 0) };
    if shared == 0 {
        return store.fail(|_| {});
    }
    let (lo, hi) = (i64::from(shared.trailing_zeros()), i64::from(shared.ilog2()));
    let (first, last) = if mirrored { (target - hi, target - lo) } else { (lo - target, hi - target) };
    let between = |lo: i64, hi: i64| (2_u64 << (hi & 63)).wrapping_sub(1 << (lo & 63));
    let (x_bits, y_bits) = (xs.bits & between(lo, hi), ys.bits & between(first, last));
    if x_bits != xs.bits {
        store.keep_word(x, xs, x_bits, |_, _| {})?;
    }
    if y_bits != ys.bits {
        store.keep_word(y, ys, y_bits, |_, _| {})?;
    }
    Ok(if lo == hi { Status::Entailed } else { Status::Stable })
}

/// [`equal`] for a length that is known only now.
#[inline]
pub(super) fn equal_any<S: Store>(store: &mut S, terms: &[(i64, VarId)], signs: Signs, bound: i64) -> Propagation {
    /// Most sums are of positive terms, but perhaps for a last one that is their total.
    #[inline(never)]
    fn usual<S: Store, const N: usize, const LAST: i64>(
        store: &mut S,
        terms: &[(i64, VarId)],
        bound: i64,
    ) -> Propagation {
        let mut all = [(1, VarId::ZERO); N];
        for index in 0..N {
            all[index] = (if index + 1 == N { LAST } else { 1 }, terms[index].1);
        }
        equal::<S, N>(store, &all, bound)
    }
    #[inline(never)]
    fn padded<S: Store>(store: &mut S, terms: &[(i64, VarId)], bound: i64) -> Propagation {
        let mut all = [(1, VarId::ZERO); MOST_TERMS];
        all[..terms.len()].copy_from_slice(terms);
        equal(store, &all, bound)
    }
    match (terms.len(), signs) {
        (3, Signs::Positive) => usual::<S, 3, 1>(store, terms, bound),
        (4, Signs::Positive) => usual::<S, 4, 1>(store, terms, bound),
        (5, Signs::Positive) => usual::<S, 5, 1>(store, terms, bound),
        (3, Signs::LastNegative) => usual::<S, 3, -1>(store, terms, bound),
        (4, Signs::LastNegative) => usual::<S, 4, -1>(store, terms, bound),
        (5, Signs::LastNegative) => usual::<S, 5, -1>(store, terms, bound),
        _ => padded(store, terms, bound),
    }
}

/// The pattern of a sum's coefficients.
#[derive(Clone, Copy, Debug)]
pub(super) enum Signs {
    Positive,
    LastNegative,
    Mixed,
}

impl Signs {
    pub(super) fn of(terms: &[(i64, VarId)]) -> Self {
        match terms.iter().position(|term| term.0 < 0) {
            None => Self::Positive,
            Some(first) if first + 1 == terms.len() => Self::LastNegative,
            Some(_) => Self::Mixed,
        }
    }
}

/// Propagates `sum(terms) == bound` for coefficients of 1 and -1, over domains of any width.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equal_wide<S: Store, const N: usize>(
    store: &mut S,
    terms: &[(i64, VarId); N],
    bound: i64,
) -> Propagation {
    let (mut up, mut down, mut widest) = (bound, -bound, 0);
    let mut spans = [(0, 0); N];
    for index in 0..N {
        let (lo, hi) = store.bounds(terms[index].1);
        spans[index] = (lo, hi);
        up -= if terms[index].0 > 0 { lo } else { -hi };
        down += if terms[index].0 > 0 { hi } else { -lo };
        widest = widest.max(hi - lo);
    }
    let slack = up.min(down);
    if slack >= widest {
        return Ok(if widest == 0 { Status::Entailed } else { Status::Stable });
    } else if slack < 0 {
        return store.fail(|_| {});
    }
    let mut exact = true;
    for index in 0..N {
        let ((lo, hi), (rise, fall)) = (spans[index], if terms[index].0 > 0 { (up, down) } else { (down, up) });
        if hi - lo > slack {
            exact &= store.squeeze(terms[index].1, lo.max(hi - fall), hi.min(lo + rise))?;
        }
    }
    Ok(if !exact {
        Status::Open
    } else if slack == 0 {
        Status::Entailed
    } else {
        Status::Stable
    })
}
