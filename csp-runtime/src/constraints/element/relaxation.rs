//! Linear rows of arrays that variables index.

use super::lookup::Constants;
use crate::engine::LinearRows;
use crate::store::{Atom, DeclaredBounds, Var};

/// An index with more values would take up the relaxation by itself.
const WIDEST_INDEX: u64 = 4096;
/// The most cells of variables that each get a row. Such rows say little until the index is all but fixed.
const MOST_CONDITIONAL: usize = 16;
/// The most cells of a grid that each get a hidden column.
const MOST_HIDDEN: usize = 1024;

/// The values of `index` among `len` positions.
fn positions(index: Var, len: usize, rows: &LinearRows<'_>) -> Option<Vec<i64>> {
    let mut values = rows.values(index, WIDEST_INDEX)?;
    values.retain(|&at| 0 <= at && at < len as i64);
    Some(values)
}

pub fn constants(index: Var, table: &Constants, result: Var, rows: &mut LinearRows<'_>) {
    let Some(positions) = positions(index, table.len(), rows).filter(|all| rows.reserve(all.len())) else { return };
    positions.iter().for_each(|&at| _ = rows.truth(table.at(at), index.eq(at)));
    rows.value(-1, result).equals(0);
}

pub fn variables(index: Var, cells: &[Var], result: Var, rows: &mut LinearRows<'_>) {
    let Some(positions) = positions(index, cells.len(), rows).filter(|all| rows.reserve(2 * all.len())) else { return };
    rows.is_stated = false;
    for sign in [1, -1] {
        let signed = |x: Var| if sign > 0 { x } else { -x };
        for &at in &positions {
            rows.truth(rows.bounds(signed(cells[at as usize])).0, index.eq(at));
        }
        rows.value(-1, signed(result)).at_most(0);
    }
    if positions.len() <= MOST_CONDITIONAL {
        rows.is_stated = true;
        for at in positions {
            rows.condition = index.eq(at);
            rows.value(1, result).value(-1, cells[at as usize]).equals(0);
        }
        rows.condition = Atom::TRUE;
    }
}

/// `result == table[row][column]`, where each row has `width` cells.
pub fn grid([row, column]: [Var; 2], width: usize, table: &Constants, result: Var, rows: &mut LinearRows<'_>) {
    let Some((is, js)) = positions(row, table.len() / width, rows).zip(positions(column, width, rows)) else { return };
    let (cell, cells) = (|i: i64, j: i64| table.at(i * width as i64 + j), is.len() * js.len());
    if cells <= MOST_HIDDEN && rows.reserve(3 * cells) {
        let first = rows.hide(cells);
        let hidden = |a: usize, b: usize| first + (a * js.len() + b) as u32;
        for (a, &i) in is.iter().enumerate() {
            (0..js.len()).for_each(|b| _ = rows.hidden(1, hidden(a, b)));
            rows.truth(-1, row.eq(i)).equals(0);
        }
        for (b, &j) in js.iter().enumerate() {
            (0..is.len()).for_each(|a| _ = rows.hidden(1, hidden(a, b)));
            rows.truth(-1, column.eq(j)).equals(0);
        }
        for (a, &i) in is.iter().enumerate() {
            js.iter().enumerate().for_each(|(b, &j)| _ = rows.hidden(cell(i, j), hidden(a, b)));
        }
        rows.value(-1, result).equals(0);
    }
}
