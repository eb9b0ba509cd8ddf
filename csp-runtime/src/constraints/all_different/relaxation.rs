//! Linear rows of `all_different`.

use crate::engine::LinearRows;
use crate::sort;
use crate::store::{DeclaredBounds, Var};

/// Values get rows of their own only while there are no more than this many for each variable. With more, few bind.
const SPARSEST: u64 = 3;

pub fn relax(xs: &[Var], rows: &mut LinearRows<'_>) {
    // Together they are no less than distinct values from their least ones up, and likewise from the top.
    for sign in [1, -1] {
        let mut least: Vec<i64> = xs.iter().map(|&x| rows.bounds(if sign > 0 { x } else { -x }).0).collect();
        sort::unstable(&mut least);
        let (mut last, mut total) = (i128::MIN, 0);
        for value in least {
            last = (last + 1).max(value.into());
            total += last;
        }
        xs.iter().for_each(|&x| _ = rows.value(sign, x));
        rows.at_least(total);
    }
    let ((lo, hi), widths) = (rows.hull(xs), xs.iter().map(|&x| rows.bounds(x).1.abs_diff(rows.bounds(x).0)));
    let size = widths.fold(xs.len() as u64, u64::saturating_add);
    if hi.abs_diff(lo) > SPARSEST.saturating_mul(xs.len() as u64).max(64)
        || !rows.reserve(size.try_into().unwrap_or(usize::MAX))
    {
        return;
    }
    let mut takers: Vec<(i64, Var)> = Vec::new();
    for &x in xs {
        takers.extend(rows.values(x, u64::MAX).into_iter().flatten().map(|value| (value, x)));
    }
    sort::unstable(&mut takers);
    let is_permutation = takers.chunk_by(|a, b| a.0 == b.0).count() == xs.len();
    for same in takers.chunk_by(|a, b| a.0 == b.0) {
        same.iter().for_each(|&(value, x)| _ = rows.truth(1, x.eq(value)));
        if is_permutation { rows.equals(1) } else { rows.at_most(1) }
    }
}
