//! An enum with `#[derive(Finite)]`.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::Enum;
use crate::syntax::Head;

/// The enum, and the path of the runtime crate.
pub fn derived_enum(input: TokenStream) -> syn::Result<(Enum, TokenStream)> {
    const NO_ENUM: &str =
        "only an enum can derive `Finite`; for a struct of variables, declare a `model` and use it as a part";
    let item = match syn::parse2(input)? {
        syn::Item::Enum(item) => item,
        syn::Item::Struct(item) => return Err(syn::Error::new_spanned(item.ident, NO_ENUM)),
        other => return Err(syn::Error::new_spanned(other, NO_ENUM)),
    };
    if !item.generics.params.is_empty() {
        return Err(syn::Error::new_spanned(item.generics, "an enum that derives `Finite` cannot be generic"));
    }
    let mut runtime = quote!(::csp_runtime);
    for attribute in item.attrs.iter().filter(|attribute| attribute.path().is_ident("finite")) {
        let path = attribute.parse_args_with(|input: syn::parse::ParseStream<'_>| {
            input.parse::<syn::Token![crate]>()?;
            input.parse::<syn::Token![=]>()?;
            input.parse::<syn::Path>()
        });
        let mistake = |_| syn::Error::new_spanned(attribute, "expected `#[finite(crate = name)]`");
        runtime = path.map_err(mistake)?.into_token_stream();
    }
    let head = Head { attributes: Vec::new(), visibility: item.vis, name: item.ident };
    Ok((Enum { head, variants: item.variants.into_iter().collect() }, runtime))
}
