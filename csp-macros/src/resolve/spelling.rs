//! When two names are the same.

use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;

/// A name without its `r#`, which is no part of it.
pub fn spelling(name: &Ident) -> String {
    name.unraw().to_string()
}

pub fn is_spelt(name: &Ident, text: &str) -> bool {
    spelling(name) == text.strip_prefix("r#").unwrap_or(text)
}

/// Whether two names were written by the same expansion of a macro, or by none.
///
/// Only the `Debug` text of a span shows that. Should it ever stop showing it, names go by their spelling.
pub fn same_hygiene(a: &Ident, b: &Ident) -> bool {
    let context = |name: &Ident| format!("{:?}", name.span().located_at(Span::call_site()));
    context(a) == context(b)
}

/// Whether `name` refers to one of `bound`.
pub fn is_among(name: &Ident, bound: &[Ident]) -> bool {
    bound.iter().any(|other| other.unraw() == name.unraw() && same_hygiene(other, name))
}
