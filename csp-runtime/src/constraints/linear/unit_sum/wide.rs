//! Sums in which a variable is wider than a word.

use crate::engine::{Propagation, Status};
use crate::store::{Domains, Failure, Plain, VarId};

/// Propagates `sum(terms) == bound` for coefficients of 1 and -1, over domains of any width.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn equal_wide<const N: usize>(store: &mut Plain, terms: &[(i64, VarId); N], bound: i64) -> Propagation {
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

#[inline(never)]
pub(super) fn wide_addition(store: &mut Plain, x: VarId, y: VarId, z: VarId, constant: i64) -> Propagation {
    equal_wide(store, &[(1, x), (1, y), (-1, z)], constant)
}
