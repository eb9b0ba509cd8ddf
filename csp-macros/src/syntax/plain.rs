//! Parses plain Rust.

use proc_macro2::{TokenStream, TokenTree};

use super::limits::CHAIN_LIMIT;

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
pub fn explained(error: syn::Error) -> syn::Error {
    let form = match error.span().source_text().as_deref() {
        Some("in") => "`in`",
        // After a statement that lacks its `;`, a `for` is a loop.
        Some("for") if !error.to_string().contains(';') => "generators",
        _ => return error,
    };
    syn::Error::new(error.span(), format!("this is plain Rust, which has no {form}; name that part with `let` first"))
}
