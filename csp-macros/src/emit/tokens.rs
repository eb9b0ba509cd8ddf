//! Small pieces of Rust that every part of the output needs.

use proc_macro2::{Delimiter, Literal, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};

/// A span that points at the user's tokens, but belongs to the macro as far as names and lints go.
pub fn at(tokens: impl ToTokens) -> Span {
    tokens
        .into_token_stream()
        .into_iter()
        .next()
        .map_or_else(Span::call_site, |token| Span::call_site().located_at(token.span()))
}

/// An expression without the parentheses around it, for a place that needs none.
pub fn bare(expr: TokenStream) -> TokenStream {
    inside(expr, Delimiter::Parenthesis)
}

/// The contents of a block, for the end of another; any other expression as it is.
pub fn unblocked(expr: TokenStream) -> TokenStream {
    inside(expr, Delimiter::Brace)
}

fn inside(tokens: TokenStream, delimiter: Delimiter) -> TokenStream {
    let mut trees = tokens.clone().into_iter();
    match (trees.next(), trees.next()) {
        (Some(TokenTree::Group(group)), None) if group.delimiter() == delimiter => group.stream(),
        _ => tokens,
    }
}

pub fn literal(value: i128) -> TokenStream {
    let magnitude = Literal::u128_unsuffixed(value.unsigned_abs());
    if value < 0 { quote!(-#magnitude) } else { quote!(#magnitude) }
}

/// The `cfg` attributes among these, which must go on everything that comes of their item.
pub fn cfgs(attributes: &[syn::Attribute]) -> TokenStream {
    attributes.iter().filter(|attribute| attribute.path().is_ident("cfg")).map(ToTokens::to_token_stream).collect()
}

/// These attributes, with `fallback` as the doc comment if they have none.
pub fn documented(attributes: &[syn::Attribute], fallback: &str) -> TokenStream {
    let fallback =
        (!attributes.iter().any(|attribute| attribute.path().is_ident("doc"))).then(|| quote!(#[doc = #fallback]));
    quote!(#fallback #(#attributes)*)
}
