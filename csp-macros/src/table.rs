//! A relation once it is resolved: typed columns and explicit rows.

use proc_macro2::Ident;

/// The meaning of a `relation` item, whether it is written as a table or as a formula.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<Column>,
    /// Distinct and ascending, with `_` and `|` spelt out. A Boolean is 0 or 1, and a variant is
    /// its position in its enum.
    pub rows: Vec<Vec<i64>>,
}

/// A parameter of a relation. The relation is false outside `first..=last`.
#[derive(Clone, Debug)]
pub struct Column {
    pub name: Ident,
    pub kind: ColumnKind,
    pub first: i64,
    pub last: i64,
}

/// What the values of a column stand for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ColumnKind {
    Integer,
    Bool,
    Enum { variants: Vec<String> },
}

impl Column {
    /// How many values it has.
    pub fn size(&self) -> u64 {
        (i128::from(self.last) - i128::from(self.first) + 1).clamp(0, u64::MAX.into()) as u64
    }
}
