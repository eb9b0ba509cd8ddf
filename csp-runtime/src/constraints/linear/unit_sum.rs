//! Short equalities with coefficients of 1 and -1.
//!
//! Where the variables fit words, the bounds are narrowed on the words themselves, without branches,
//! and each variable that changes is written once.
//!
//! This kernel earns its place on `magic-square`, in the benchmark `same_search`.

use std::hint::select_unpredictable;

use super::propagator::Linear;
use crate::constraints::kernel::Kernel;
use crate::engine::{Propagation, Status, Subscriptions};
use crate::store::{Bits, Domains, Events, Failure, Plain, VarId};

/// Each length is compiled by itself, so more would trade build time for sums that are rare.
const MOST_TERMS: usize = 5;

/// A sum of three to five words, of which at most the last is subtracted.
#[derive(Clone, Debug)]
pub struct WordSum {
    vars: [VarId; MOST_TERMS],
    len: u8,
    subtracts: bool,
    bound: i64,
}

impl WordSum {
    /// Whether `terms`, or their negations, can be put in that form.
    pub(crate) fn takes(terms: &[(i64, VarId)]) -> bool {
        let negative = terms.iter().filter(|term| term.0 < 0).count();
        (3..=MOST_TERMS).contains(&terms.len())
            && terms.iter().all(|term| term.0.abs() == 1)
            && negative.min(terms.len() - negative) <= 1
    }

    pub(crate) fn new(Linear { terms, bound, .. }: Linear<'_, i64>) -> Self {
        let sign = terms.iter().map(|term| term.0).sum::<i64>().signum();
        let mut vars = [VarId::ZERO; MOST_TERMS];
        vars.iter_mut().zip(terms).for_each(|(var, term)| *var = term.1);
        let subtracted = terms.iter().position(|term| term.0 != sign);
        vars.swap(subtracted.unwrap_or(terms.len() - 1), terms.len() - 1);
        Self { vars, len: terms.len() as u8, subtracts: subtracted.is_some(), bound: sign * bound }
    }

    #[inline(never)]
    fn narrow_as<const N: usize, const LAST: i64>(&self, store: &mut Plain) -> Propagation {
        let mut terms = [(1, VarId::ZERO); N];
        for (index, term) in terms.iter_mut().enumerate() {
            *term = (if index + 1 == N { LAST } else { 1 }, self.vars[index]);
        }
        equal::<N>(store, &terms, self.bound)
    }
}

impl Kernel for WordSum {
    fn subscribe(&self, on: &mut Subscriptions) {
        self.vars.iter().for_each(|&x| on.on(x.into(), Events::BOUNDS));
    }

    #[inline]
    fn narrow(&mut self, store: &mut Plain) -> Propagation {
        match (self.len, self.subtracts) {
            (3, false) => self.narrow_as::<3, 1>(store),
            (4, false) => self.narrow_as::<4, 1>(store),
            (_, false) => self.narrow_as::<5, 1>(store),
            (3, true) => addition(store, self.vars[0], self.vars[1], self.vars[2], self.bound),
            (4, true) => self.narrow_as::<4, -1>(store),
            (_, true) => self.narrow_as::<5, -1>(store),
        }
    }
}

/// Propagates `sum(terms) == bound` for coefficients of 1 and -1.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn propagate<const N: usize>(store: &mut Plain, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
    if let [(a, x), (b, y), (c, z)] = terms[..]
        && (a != b || b != c)
    {
        let (sign, x, y, z) = if a == b {
            (a, x, y, z)
        } else if a == c {
            (a, x, z, y)
        } else {
            (b, y, z, x)
        };
        addition(store, x, y, z, sign * bound)
    } else if terms.iter().all(|term| store.bits(term.1) != 0) {
        equal(store, terms, bound)
    } else {
        equal_wide(store, terms, bound)
    }
}

/// Propagates `x + y == z + constant`.
#[inline(never)]
fn addition(store: &mut Plain, x: VarId, y: VarId, z: VarId, constant: i64) -> Propagation {
    let ([xs, ys, zs], bases) = store.words_and_bases([x, y, z]);
    if xs == 0 || ys == 0 || zs == 0 {
        return wide_addition(store, x, y, z, constant);
    }
    let (target, is_x_fixed) = (constant - bases[0] - bases[1] + bases[2], xs & (xs - 1) == 0);
    let (fixed, other, others) = (
        select_unpredictable(is_x_fixed, xs, ys),
        select_unpredictable(is_x_fixed, y, x),
        select_unpredictable(is_x_fixed, ys, xs),
    );
    if fixed & fixed.wrapping_sub(1) != 0 {
        return by_bounds(store, &[(1, x), (1, y), (-1, z)], [xs, ys, zs], target);
    }
    // The other two are shifts of each other, so the values that they share give the bounds at once.
    let distance = lowest(fixed) - target;
    let shared = zs & shifted_by(others, distance);
    if shared == 0 {
        return Err(Failure(()));
    }
    let span = span(shared);
    store.keep_some(other, others, others & span.rotate_right(distance as u32));
    store.keep_some(z, zs, zs & span);
    Ok(if shared & (shared - 1) == 0 { Status::Entailed } else { Status::Stable })
}

#[inline(never)]
fn wide_addition(store: &mut Plain, x: VarId, y: VarId, z: VarId, constant: i64) -> Propagation {
    equal_wide(store, &[(1, x), (1, y), (-1, z)], constant)
}

/// Propagates `sum(terms) == bound` on words.
#[cfg_attr(not(debug_assertions), inline(always))]
fn equal<const N: usize>(store: &mut Plain, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
    let (words, bases) = store.words_and_bases(terms.map(|term| term.1));
    let (mut target, mut open) = (bound, 0_u32);
    for index in (0..N).rev() {
        target -= terms[index].0 * bases[index];
        open = open * 2 + u32::from(words[index] & words[index].wrapping_sub(1) != 0);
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
    ((factor, VarId(select_unpredictable(condition, then.0.1.0, otherwise.0.1.0))), select_unpredictable(condition, then.1, otherwise.1))
}

/// Narrows `bits`, which are the words of `terms`, so that their positions add up to `target`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn by_bounds<const N: usize>(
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
            let (lo, hi) = (lowest(bits[index]), i64::from((bits[index] | 1).ilog2()));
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

#[inline]
fn lowest(bits: u64) -> i64 {
    bits.trailing_zeros().into()
}

/// `word` shifted up, or down by a negative `distance`. It does not branch on the sign, which here is hard to predict.
#[inline]
fn shifted_by(word: u64, distance: i64) -> u64 {
    let unwrapped = u64::MAX.wrapping_shl(distance as u32) ^ (distance >> 63) as u64;
    if (-64..64).contains(&distance) { word.rotate_left(distance as u32) & unwrapped } else { 0 }
}

/// All the bits from the first to the last of `bits`, which has some.
#[inline]
fn span(bits: u64) -> u64 {
    (2_u64 << (bits | 1).ilog2()).wrapping_sub(bits & bits.wrapping_neg())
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

/// Propagates `sum(terms) == bound` for coefficients of 1 and -1, over domains of any width.
#[cfg_attr(not(debug_assertions), inline(always))]
fn equal_wide<const N: usize>(store: &mut Plain, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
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
        return Err(Failure(()));
    }
    let mut exact = true;
    for index in 0..N {
        let ((lo, hi), (rise, fall)) = (spans[index], if terms[index].0 > 0 { (up, down) } else { (down, up) });
        if hi - lo > slack {
            let wanted = (lo.max(hi - fall), hi.min(lo + rise));
            exact &= squeeze(store, terms[index].1, wanted)?;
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

/// Tells whether the bounds are exactly those that are wanted. Out of line, for it is called from users' crates.
#[inline(never)]
fn squeeze(store: &mut Plain, x: VarId, wanted: (i64, i64)) -> Result<bool, Failure> {
    Ok(store.squeeze(x, wanted.0, wanted.1)? == wanted)
}
