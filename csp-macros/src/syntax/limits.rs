//! Limits on the size of the input, which keep the stack shallow.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// How deep brackets, operators and `else if`s may nest. It keeps every stage's recursion shallow.
pub const NESTING_LIMIT: usize = 64;

/// How many tokens a piece of plain Rust may have without a `,` or a `;`, for `syn` makes a deep tree of a long chain.
pub const CHAIN_LIMIT: usize = 400;

pub fn too_deep(span: proc_macro2::Span) -> syn::Error {
    syn::Error::new(span, format!("this is nested more than {NESTING_LIMIT} deep; name its parts with `let`"))
}

/// Bounds the depth of brackets, of generics and of runs of prefix operators, for `syn` recurses on all three.
pub fn check_depth(tokens: TokenStream) -> syn::Result<()> {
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
