//! The Rust value that a `let` binds or a `for` runs over.

use proc_macro2::TokenStream;
use quote::quote;

use super::evaluator::Evaluator;
use super::rust;
use crate::resolve::{Captures, List, Type, Value};

/// Gives the code for a [`Value::Named`], from its site, its list and whether it is a list.
pub type Name<'a> = &'a mut dyn FnMut(usize, &List, bool) -> TokenStream;

/// `ty` is the type that is written for it.
pub fn value(whole: &Value, ty: Option<&syn::Type>, name: Name<'_>) -> TokenStream {
    match whole {
        Value::Rust(rust) => rust::bound(rust, ty.is_some()),
        Value::Exact(rust) => rust::exact_value(rust),
        Value::Number(expr) if matches!(expr.ty, Type::Bool) => Evaluator::Data.truth(expr),
        Value::Number(expr) => {
            let own = if let Type::Named { path, .. } = &expr.ty { quote!(#path) } else { quote!(i64) };
            let (int, ty) = (Evaluator::Data.int(expr), ty.map_or(own, |ty| quote!(#ty)));
            quote!(#int.to::<#ty>()?)
        }
        Value::Numbers(list) => {
            let item = match (&list.ty, ty) {
                (_, Some(_)) => quote!(_),
                (Type::Bool, _) => quote!(bool),
                (Type::Named { path, .. }, _) => quote!(#path),
                _ => quote!(i64),
            };
            let list = Evaluator::Data.list(list);
            quote!(__csp::Int::to_vec::<#item>(&#list)?)
        }
        Value::Alias(locals, place) => rust::after(locals, rust::place(place)),
        Value::Array(values) | Value::Tuple(values) => {
            let values: Vec<_> = values.iter().map(|item| value(item, None, name)).collect();
            if matches!(whole, Value::Array(_)) { quote!([#(#values),*]) } else { quote!((#(#values),*)) }
        }
        Value::Named { site, list, is_list } => name(*site, list, *is_list),
    }
}

/// The statements that stand where a closure of variables is defined.
pub fn closure(captures: &Captures, cfgs: &TokenStream) -> TokenStream {
    let (names, locals): (Vec<_>, Vec<_>) = captures.kept.borrow().iter().cloned().unzip();
    let own = captures.rust.as_ref().filter(|_| captures.is_called_by_rust.get()).map(|(pattern, closure)| {
        let closure = rust::bound(closure, false);
        quote!(#cfgs let #pattern = #closure;)
    });
    quote!(#(#cfgs let #locals = __csp::lend!(#names);)* #own)
}
