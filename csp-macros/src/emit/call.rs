//! A call of a named constraint or a function in `new`, where its arguments may be data of any type.

use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::evaluator::Evaluator;
use super::rust;
use super::tokens::at;
use crate::resolve::{Item, List, Target, Type};

/// The leaf that the callee may take as it is, if the argument at `position` is one.
fn leaf(target: &Target, position: usize, argument: &List) -> Option<TokenStream> {
    let leaf = match (target.data.iter().find(|data| data.0 == position), &argument.items[..], &argument.ty) {
        (Some((_, data)), ..) => rust::exact_value(data),
        (_, [Item::Many(place, _)], Type::Unknown) if target.alias.is_some() && place.is_data() => rust::numbers(place),
        _ => return None,
    };
    Some(quote_spanned!(at(&argument.tokens)=> (#leaf).__lent()))
}

/// Evaluates the arguments in turn, and then `call`. That is given the array of what `list` makes of each list and
/// `data` of each leaf, and a closure that records the callee's body.
fn after_arguments(
    (target, arguments): (&Target, &[List]),
    list: impl Fn(&List) -> TokenStream,
    data: impl Fn(usize, &Ident) -> TokenStream,
    call: impl FnOnce(TokenStream, TokenStream) -> TokenStream,
) -> TokenStream {
    let callee = target.checked();
    let leaves: Vec<_> = arguments.iter().enumerate().map(|(position, it)| leaf(target, position, it)).collect();
    if leaves.iter().all(Option::is_none) && target.alias.is_none() {
        let lists = arguments.iter().map(list);
        return call(quote!([#(#lists),*]), quote!(<#callee as __csp::Definition>::record));
    }
    let name =
        |prefix: &str, position: usize| format_ident!("{prefix}{position}", span = at(&arguments[position].tokens));
    let passed = (0..arguments.len()).map(|position| match (&leaves[position], name("leaf", position)) {
        (Some(_), leaf) => quote!(#leaf),
        (None, leaf) => quote_spanned!(leaf.span()=> ()),
    });
    let lists = (0..arguments.len()).map(|position| name("list", position));
    let body = call(quote!([#(#lists),*]), quote!(|data, lengths| <#callee>::__record(data, lengths, (#(#passed,)*))));
    let body = leaves.iter().enumerate().rfold(body, |body, (position, leaf)| {
        let (local, lent) = (name("list", position), name("leaf", position));
        let value = if leaf.is_some() { data(position, &lent) } else { list(&arguments[position]) };
        // A `match` keeps the temporaries of the leaf alive.
        let body = quote!(let #local = #value; #body);
        leaf.as_ref().map_or(body.clone(), |leaf| quote!(match #leaf { #lent => { #body } }))
    });
    quote!(use __csp::{Lend as _, TakesValues as _, WithoutData as _}; #body)
}

/// Writes the arguments of a call, and the data of its body. `counted` writes a list, and gives its length.
pub fn record(target: &Target, arguments: &[List], counted: fn(&List) -> TokenStream) -> TokenStream {
    let callee = target.checked();
    let pass = |position: usize, leaf: &Ident| quote_spanned!(leaf.span()=> __csp::Slot::<#callee, #position>::new().pass(data, #leaf)?);
    let call = |lengths, record| quote!(let lengths = #lengths; data.call(&lengths, #record)?;);
    let body = after_arguments((target, arguments), counted, pass, call);
    quote!({ #body })
}

/// The `Int` of a call of a function of this block on data alone.
pub fn on_data(target: &Target, arguments: &[List]) -> TokenStream {
    let callee = target.checked();
    let call = |lists, record| quote!(__csp::call_on_data::<#callee>(&#lists, #record)?);
    let body =
        after_arguments((target, arguments), |list| Evaluator::Data.list(list), |_, _| quote!(__csp::Vec::new()), call);
    quote!(({ #body }))
}
