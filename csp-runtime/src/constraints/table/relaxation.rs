//! Linear rows of `table`: what it forbids if that is little, and else a hidden column for each of its rows.

use super::Projection;
use crate::engine::LinearRows;
use crate::model::tape::StoredRows;
use crate::sort;
use crate::store::{Atom, DeclaredBounds, Var};

/// A longer table would take up the relaxation by itself.
const MOST_ROWS: usize = 4096;
/// A wider variable, such as a cost, is tied to the rows by its value. Its values one by one would be too many columns.
const WIDEST_BY_VALUES: u64 = 128;

pub fn relax(xs: &[Var], table: &StoredRows<'_>, rows: &mut LinearRows<'_>) {
    let len = table.iter().len();
    if rows.condition != Atom::TRUE || len > MOST_ROWS || !rows.reserve(len * (xs.len() + 1)) {
        return;
    }
    let projection = Projection::new(rows, xs, false);
    let (xs, mut cells) = (projection.vars(), Vec::new());
    projection.for_each(table, &mut |row| {
        if row.iter().zip(&xs).all(|(&value, &x)| rows.contains(x, value)) {
            cells.extend(row);
        }
    });
    let Some(count) = cells.len().checked_div(xs.len()) else { return };
    if exclude(&xs, &cells, rows).is_some() {
        return;
    }
    let first = rows.hide(count);
    (first..).take(count).for_each(|column| _ = rows.hidden(1, column));
    rows.equals(1);
    for (position, &x) in xs.iter().enumerate() {
        let mut values: Vec<(i64, u32)> = cells.iter().copied().skip(position).step_by(xs.len()).zip(first..).collect();
        let (lo, hi) = rows.bounds(x);
        if hi.abs_diff(lo) > WIDEST_BY_VALUES {
            values.iter().for_each(|&(value, column)| _ = rows.hidden(value, column));
            rows.value(-1, x).equals(0);
            continue;
        }
        sort::unstable(&mut values);
        for same in values.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(_, column)| _ = rows.hidden(1, column));
            rows.truth(-1, x.eq(same[0].0)).equals(0);
        }
    }
}

/// Says what the table forbids, unless that is more than it allows. Such rows need no columns, and show cliques.
fn exclude(xs: &[Var], cells: &[i64], rows: &mut LinearRows<'_>) -> Option<()> {
    let domains: Vec<Vec<i64>> = xs.iter().map(|&x| rows.values(x, WIDEST_BY_VALUES)).collect::<Option<_>>()?;
    let tuples = domains.iter().try_fold(1_usize, |count, values| count.checked_mul(values.len()))?;
    let mut is_allowed = vec![false; Some(tuples).filter(|&tuples| tuples <= 2 * cells.len() / xs.len())?];
    for row in cells.chunks(xs.len()) {
        let digits = row.iter().zip(&domains).map(|(value, all)| (all.partition_point(|it| it < value), all.len()));
        is_allowed[digits.fold(0, |place, (digit, base)| place * base + digit)] = true;
    }
    if let (&[x, y], [firsts, seconds]) = (xs, &*domains) {
        let allowed: Vec<&[bool]> = is_allowed.chunks(seconds.len()).collect();
        for (at, own) in allowed.iter().enumerate().filter(|entry| entry.1.contains(&false)) {
            if allowed[..at].contains(own) {
                continue;
            }
            // The values that this one forbids, and all the values that forbid them too.
            let forbids_all = |other: &[bool]| own.iter().zip(other).all(|(&own, &other)| own || !other);
            firsts.iter().zip(&allowed).filter(|it| forbids_all(it.1)).for_each(|it| _ = rows.truth(1, x.eq(*it.0)));
            seconds.iter().zip(*own).filter(|it| !it.1).for_each(|it| _ = rows.truth(1, y.eq(*it.0)));
            rows.at_most(1);
        }
        return Some(());
    }
    for mut place in (0..tuples).filter(|&place| !is_allowed[place]) {
        for (&x, values) in xs.iter().zip(&domains).rev() {
            rows.truth(1, x.ne(values[place % values.len()]));
            place /= values.len();
        }
        rows.at_least(1);
    }
    Some(())
}
