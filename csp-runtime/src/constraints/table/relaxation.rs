//! Linear rows of `table`: a hidden column for each of its rows.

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
