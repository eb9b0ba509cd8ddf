//! What `table` means, by plain evaluation.

use crate::model::tape::StoredRows;
use crate::sort;

/// The rows of a table, in order.
struct SortedRows(Vec<Vec<i128>>);

/// `xs` is one of the rows.
pub fn table(xs: &[i128], rows: &StoredRows<'_>) -> bool {
    if !rows.is_shared() {
        return rows.iter().any(|row| row.eq(xs.iter().copied()));
    }
    let sorted = rows.derived(&[], || {
        let mut sorted: Vec<Vec<i128>> = rows.iter().map(Iterator::collect).collect();
        sort::by(&mut sorted, Vec::lt);
        SortedRows(sorted)
    });
    sorted.0.binary_search_by(|row| row.as_slice().cmp(xs)).is_ok()
}
