//! The values of each type of name.

use super::{Formula, Sort, Term};

impl Sort {
    /// Says that `term` is a value of this type.
    pub fn contains(&self, term: Term) -> Formula {
        match self {
            Sort::Bool => Formula::between(term, 0, 1),
            Sort::Enum { variants, .. } if !variants.is_empty() => {
                Formula::between(term, 0, variants.len() as i128 - 1)
            }
            _ => Formula::Const(true),
        }
    }

    /// A value as the user would write it.
    pub fn show(&self, value: i128) -> String {
        let named = match self {
            Sort::Int => None,
            Sort::Bool => Some((value != 0).to_string()),
            Sort::Enum { variants, .. } => usize::try_from(value).ok().and_then(|index| variants.get(index).cloned()),
        };
        named.unwrap_or_else(|| value.to_string())
    }
}
