//! Bare variants in the formula of a relation.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::columns::DeclaredColumn;
use crate::errors::Errors;
use crate::resolve::{Type, is_spelt, spelling};
use crate::syntax::Cursor;

/// `tokens`, with its enum's path before each bare variant of a column.
pub(super) fn with_prefixes(tokens: TokenStream, columns: &[DeclaredColumn], errors: &mut Errors) -> TokenStream {
    let (mut cursor, mut prefixed, mut is_continued) = (Cursor::new(tokens), TokenStream::new(), false);
    while let Some(token) = cursor.peek().cloned() {
        let start = cursor.clone();
        let operator = cursor.operator();
        cursor = cursor.ahead(operator.as_ref().map_or(1, String::len));
        prefixed.extend(match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), with_prefixes(group.stream(), columns, errors));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            TokenTree::Ident(name) if !is_continued && !cursor.at("::") => {
                let prefix = enum_of(&name, columns, errors).into_iter();
                quote!(#(#prefix::)* #name)
            }
            _ => cursor.since(&start),
        });
        is_continued = matches!(operator.as_deref(), Some("::" | "."));
    }
    prefixed
}

/// The enum that has a variant `name`, pointing at `name`, unless a column is called so.
fn enum_of(name: &proc_macro2::Ident, columns: &[DeclaredColumn], errors: &mut Errors) -> Option<TokenStream> {
    if columns.iter().any(|column| spelling(&column.name) == spelling(name)) {
        return None;
    }
    let mut owners = columns.iter().filter(|column| column.variants().iter().any(|variant| is_spelt(name, variant)));
    let owner = owners.next()?;
    let Type::Named { path, .. } = &owner.ty else { return None };
    if owners.any(|other| other.ty.describe() != owner.ty.describe()) {
        errors.at(name, format_args!("`{name}` is a variant of more than one enum here; write its enum before it"));
    }
    let relocate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(name.span()));
        token
    };
    Some(path.to_token_stream().into_iter().map(relocate).collect())
}
