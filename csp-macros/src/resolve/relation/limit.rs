//! How large a table the macro makes.

/// The most rows that the macro spells out, from `_`, `|` or a formula.
pub const MAX_ROWS: usize = 1 << 16;

pub fn too_many_rows() -> String {
    format!("it is past the budget for tabulation: it has more than {MAX_ROWS} rows")
}
