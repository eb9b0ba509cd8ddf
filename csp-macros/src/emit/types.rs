//! Types as tokens, and the checks that are left to the Rust compiler.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::at;
use crate::resolve::{Assertion, Type};

/// The runtime's kind for a type.
pub fn kind(ty: &Type) -> TokenStream {
    match ty {
        Type::Int => quote!(__csp::Number),
        Type::Bool => quote!(bool),
        Type::Named { path, local: true } => quote!(#path),
        Type::Named { path, local: false } => quote_spanned!(at(path)=> <#path as __csp::Scalar>::Kind),
        Type::Unknown => quote!(__csp::Any),
    }
}

/// The type of a handle on variables `rank` deep.
pub fn layout(rank: usize) -> TokenStream {
    (0..rank).fold(quote!(__csp::Ref), |inner, _| quote!(__csp::Array<#inner>))
}

/// The same tokens, pointing at `place`.
fn moved(tokens: TokenStream, place: &TokenStream) -> TokenStream {
    let relocate = |mut token: proc_macro2::TokenTree| {
        token.set_span(token.span().located_at(at(place)));
        token
    };
    tokens.into_iter().map(relocate).collect()
}

pub fn assertions(assertions: &[Assertion]) -> TokenStream {
    let checks = assertions.iter().map(|assertion| match assertion {
        Assertion::Fits { expected, found, tokens } => {
            let (expected, found) = (kind(expected), moved(kind(found), tokens));
            quote!(__csp::fits::<#expected, #found>();)
        }
        Assertion::Arity { callee, count } => quote!(__csp::takes::<#callee, #count>();),
        Assertion::Argument { callee, position, is_list, found, tokens } => {
            let (callee, found) = (moved(quote!(#callee), tokens), moved(kind(found), tokens));
            quote_spanned!(at(tokens)=> __csp::accepts::<#callee, #position, #is_list, #found>();)
        }
    });
    if assertions.is_empty() { TokenStream::new() } else { quote!(const _: () = { #(#checks)* };) }
}
