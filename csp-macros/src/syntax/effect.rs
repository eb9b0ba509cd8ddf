//! Statements of a model that are plain Rust: items, and what is run for its effect.

use proc_macro2::{Delimiter, TokenStream};

use super::{Cursor, Expr};

const MACROS: [&str; 11] = [
    "assert",
    "assert_eq",
    "assert_ne",
    "debug_assert",
    "debug_assert_eq",
    "debug_assert_ne",
    "print",
    "println",
    "eprint",
    "eprintln",
    "dbg",
];

/// The methods that change a collection.
const METHODS: [&str; 14] = [
    "push",
    "push_back",
    "insert",
    "remove",
    "extend",
    "clear",
    "retain",
    "dedup",
    "reverse",
    "sort",
    "sort_by",
    "sort_by_key",
    "sort_unstable",
    "truncate",
];

/// Whether a statement that starts with `expr` is run for its effect. It takes the rest of an assignment.
pub(super) fn is_effect(expr: &Expr, cursor: &mut Cursor) -> bool {
    if ["+=", "-=", "*="].iter().any(|symbol| cursor.at(symbol)) {
        cursor.until(|cursor| cursor.at(";"));
        return true;
    }
    expr.panic().is_some()
        || expr.macro_name().is_some_and(|name| MACROS.iter().any(|known| name == known))
        || expr.method().is_some_and(|method| method.is_any_of(&METHODS))
}

/// Takes a `use`, a `const` or a `fn`, and gives its head and all of it.
pub(super) fn rust_item(cursor: &mut Cursor) -> syn::Result<(TokenStream, TokenStream)> {
    let start = cursor.clone();
    let is_function = cursor.at("fn") || cursor.ahead(1).at("fn");
    let head = cursor.until(|cursor| cursor.at(";") || is_function && cursor.at_group(Delimiter::Brace));
    cursor.advance();
    let tokens = cursor.since(&start);
    super::rust(&quote::quote_spanned!(start.span()=> { #tokens }))?;
    Ok((head, tokens))
}
