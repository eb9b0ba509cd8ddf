//! `a[i]`, so that a bad index is a fault.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

use super::{Reading, Rewriter};
use crate::emit::tokens::at;
use crate::syntax::{is_arithmetic, unparenthesised};

/// The name that a place starts from.
fn root(expr: &syn::Expr) -> Option<&syn::Path> {
    match unparenthesised(expr) {
        syn::Expr::Path(path) => Some(&path.path),
        syn::Expr::Index(inner) => root(&inner.expr),
        syn::Expr::Field(inner) => root(&inner.base),
        syn::Expr::MethodCall(call) if call.method == "values" => root(&call.receiver),
        _ => None,
    }
}

/// Whether they are one use of a name. Another use in the same expression may refer to something else.
fn is_same_token(a: &Ident, b: &Ident) -> bool {
    a == b && format!("{:?}", a.span()) == format!("{:?}", b.span())
}

/// Whether the macro has written it, for an index or a slice of the language's.
fn is_generated(index: &syn::Expr) -> bool {
    match index {
        syn::Expr::Range(range) => range.start.iter().chain(&range.end).any(|end| is_generated(end)),
        _ => matches!(index, syn::Expr::Verbatim(_)),
    }
}

impl Rewriter<'_> {
    /// The checked form of `expr`, if it indexes.
    pub(super) fn index(self, expr: &syn::Expr) -> Option<TokenStream> {
        let syn::Expr::Index(index) = expr else { return None };
        if crate::resolve::is_keyed(index) {
            let key = Self { reading: Reading::Exact, ..self }.value(&index.index);
            return Some(self.attempt(keyed(&self.value(&index.expr), &key)));
        }
        let root = root(&index.expr);
        let name = root.and_then(syn::Path::get_ident);
        let of_variables = name.is_some_and(|name| self.arrays.iter().any(|array| is_same_token(array, name)));
        // The check only lends the item, and ends the life of a temporary with the statement.
        let is_safe = root.is_some() && !self.is_enclosed || self.reading == Reading::Exact && !self.is_receiver;
        (is_safe && !self.in_closure || of_variables || is_generated(&index.index))
            .then(|| self.checked(&self.value(&index.expr), &index.index, of_variables))
    }

    pub(super) fn checked(self, base: &TokenStream, index: &syn::Expr, of_variables: bool) -> TokenStream {
        match index {
            syn::Expr::Range(range) => {
                let closed =
                    matches!(range.limits, syn::RangeLimits::Closed(_)).then(|| quote!(+ __csp::Int::Value(1)));
                let start = range.start.as_ref().map(|start| self.integer(start));
                let end = range.end.as_ref().map(|end| self.integer(end)).map(|end| quote!(#end #closed));
                slice(base, start, end, of_variables)
            }
            _ if of_variables => {
                let position = self.integer(index);
                self.attempt(quote!(#base.at(#position)))
            }
            syn::Expr::Binary(binary) if is_arithmetic(binary) => element(base, self.integer(index)),
            key => element(base, Self { reading: Reading::Exact, ..self }.value(key)),
        }
    }

    /// The `Int` of `expr`, whose operands may differ in type.
    fn integer(self, expr: &syn::Expr) -> TokenStream {
        match unparenthesised(expr) {
            syn::Expr::Verbatim(int) => quote!((#int)),
            syn::Expr::Binary(binary) if is_arithmetic(binary) => {
                let (left, operator, right) = (self.integer(&binary.left), binary.op, self.integer(&binary.right));
                quote!((#left #operator #right))
            }
            _ => {
                let leaf = Self { reading: Reading::Exact, ..self }.numbers(expr);
                quote_spanned!(at(expr)=> __csp::number::<__csp::Any, _>(&(#leaf)))
            }
        }
    }
}

/// The `Result` of `map[key]` on variables.
pub fn keyed(map: &TokenStream, key: &TokenStream) -> TokenStream {
    let find = Ident::new("find", at(key));
    quote_spanned!(at(key)=> __csp::keyed!(#map, #key, #find))
}

pub fn optional(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| quote!(__csp::None), |value| quote!(__csp::Some(#value)))
}

/// `container[index]` on data. The indexing is spelled out here so that a type error points at the user's tokens.
fn element(container: impl ToTokens, index: impl ToTokens) -> TokenStream {
    let root = container.to_token_stream().into_iter().last().map(|token| token.into_token_stream());
    let (items, key) = (Ident::new("items", at(&root)), Ident::new("at", at(&index)));
    quote_spanned!(at(&root)=> __csp::index!(#container, #index, |#items, #key| #items[#key]))
}

pub fn slice(
    base: &TokenStream,
    start: Option<TokenStream>,
    end: Option<TokenStream>,
    of_variables: bool,
) -> TokenStream {
    let is_open = end.is_none();
    let (start, end) = (optional(start), optional(end));
    match (of_variables, is_open) {
        (true, _) => quote!(#base.slice(#start, #end)?),
        (false, true) => element(base, quote!(__csp::Int::bound(#start)?..)),
        (false, false) => element(base, quote!(__csp::Int::bound(#start)?..__csp::Int::bound(#end)?)),
    }
}
