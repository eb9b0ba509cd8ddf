//! From tokens to a tree. Nothing here knows what a name stands for.

mod cursor;
mod digest;
mod effect;
mod expr;
mod forms;
mod item;
mod parser;
mod relation;
mod rule;
mod shapes;
mod statement;
mod text;

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::errors::Errors;
pub use cursor::Cursor;
pub use digest::digest;
pub use expr::*;
pub use forms::{Arm, Closure, Match, Method};
pub use item::*;
pub use parser::Context;
pub use relation::{Column, Entry, ForeignEnum, Relation, RelationBody, Row, cfg_answers, foreign_enums};
pub use shapes::{as_match, is_arithmetic, is_named, needs_a_type, unparenthesised};
pub use statement::*;
pub use text::text;

/// How deep brackets, operators and `else if`s may nest. It keeps every stage's recursion shallow.
pub const NESTING_LIMIT: usize = 64;

/// How many tokens a piece of plain Rust may have without a `,` or a `;`, for `syn` makes a deep tree of a long chain.
const CHAIN_LIMIT: usize = 400;

pub fn too_deep(span: proc_macro2::Span) -> syn::Error {
    syn::Error::new(span, format!("this is nested more than {NESTING_LIMIT} deep; name its parts with `let`"))
}

/// The items of a block.
pub fn parse(tokens: TokenStream, errors: &mut Errors) -> Vec<Item> {
    let is_shallow = errors.keep(check_depth(tokens.clone())).is_some();
    let items = if is_shallow { items(&mut Cursor::new(tokens), errors) } else { Vec::new() };
    // Where the limit is reached, each neighbour reaches it too.
    errors.keep_first(&too_deep(proc_macro2::Span::call_site()).to_string());
    items
}

/// Bounds the depth of brackets, of generics and of runs of prefix operators, for `syn` recurses on all three.
fn check_depth(tokens: TokenStream) -> syn::Result<()> {
    let mut open = vec![(tokens, 0)];
    while let Some((tokens, depth)) = open.pop() {
        let (mut run, mut angles) = (0, 0);
        for token in tokens {
            angles = match &token {
                TokenTree::Punct(punct) if punct.as_char() == '<' => angles + 1,
                TokenTree::Punct(punct) if punct.as_char() != ':' => 0,
                TokenTree::Group(_) | TokenTree::Literal(_) => 0,
                _ => angles,
            };
            run = if matches!(token, TokenTree::Punct(_)) { run + 1 } else { 0 };
            if depth.max(run).max(angles) > NESTING_LIMIT {
                return Err(too_deep(token.span()));
            }
            if let TokenTree::Group(group) = token {
                open.push((group.stream(), depth + usize::from(group.delimiter() != Delimiter::None)));
            }
        }
    }
    Ok(())
}

/// Parses plain Rust, unless it is too long a chain.
pub fn rust(tokens: &TokenStream) -> syn::Result<syn::Expr> {
    let mut open = vec![(tokens.clone(), 0)];
    while let Some((tokens, outer)) = open.pop() {
        let mut run = outer;
        for token in tokens {
            run += 1;
            match token {
                _ if run > CHAIN_LIMIT => {
                    return Err(syn::Error::new(
                        token.span(),
                        "this Rust expression is too long; name its parts with `let`",
                    ));
                }
                TokenTree::Punct(punct) if matches!(punct.as_char(), ',' | ';') => run = outer,
                TokenTree::Group(group) => open.push((group.stream(), run)),
                _ => {}
            }
        }
    }
    syn::parse2(tokens.clone()).map_err(|error| {
        // At the end of its input, `syn` would point at the whole block.
        if error.to_string().starts_with("unexpected end") {
            syn::Error::new_spanned(tokens, error)
        } else {
            explained(error)
        }
    })
}

/// Rust's complaint, or a better one if it has stopped at a generator or at `in`.
fn explained(error: syn::Error) -> syn::Error {
    let form = match error.span().source_text().as_deref() {
        Some("in") => "`in`",
        // After a statement that lacks its `;`, a `for` is a loop.
        Some("for") if !error.to_string().contains(';') => "generators",
        _ => return error,
    };
    syn::Error::new(error.span(), format!("this is plain Rust, which has no {form}; name that part with `let` first"))
}
