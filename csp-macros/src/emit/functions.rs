//! `sum(data)` and its kin in plain Rust, where a function of the user's has the first claim to the name.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote, quote_spanned};

use super::tokens::at;

/// The call `name(arguments)`. `is_sliced` if an argument is a slice, which no function takes by value.
/// `is_annotated` if the type of its result is written down. `in_closure` if `?` cannot leave it.
pub fn call(
    name: &Ident,
    arguments: &[syn::Expr],
    is_sliced: bool,
    is_annotated: bool,
    in_closure: bool,
) -> TokenStream {
    let text = name.to_string();
    let locals: Vec<_> =
        arguments.iter().enumerate().map(|(n, it)| format_ident!("argument{n}", span = at(it))).collect();
    let kind = if ["count", "all", "any"].contains(&text.as_str()) { quote!(bool) } else { quote!(__csp::Number) };
    let lists = locals.iter().map(|local| quote_spanned!(local.span()=> function.__totals::<#kind, _>(#local)?));
    let fold = format_ident!("{}", if text == "abs" { "sum" } else { &text });
    let value = quote!(__csp::Totals::of(&[#(#lists),*]).#fold());
    let value = if text == "abs" { quote!(#value.abs()) } else { value };
    // A literal takes its type from its neighbour.
    let is_typed = |argument: &syn::Expr| !matches!(argument, syn::Expr::Lit(it) if it.lit.suffix().is_empty());
    let typed = arguments.iter().position(is_typed).unwrap_or(0);
    let (typed, span) = (&locals[typed], locals[typed].span());
    let result = match text.as_str() {
        "all" | "any" => quote!(function.__truth(#value)),
        _ if is_annotated => quote!(function.__number(#value)?),
        "count" => quote!(function.__total(&0_usize, function.__fitted(&0_usize, #value)?)),
        // The `?` is kept off the result, whose type may not be settled yet and would fall back to `!`.
        _ => quote_spanned!(span=> function.__total(#typed, function.__fitted(#typed, #value)?)),
    };
    let result = if in_closure { quote!(__csp::exact::or_panic((|| __csp::Ok(#result))())) } else { result };
    let built_in = quote!(match (#(&(#arguments),)*) { (#(#locals,)*) => #result });
    if is_sliced {
        return quote!(({ let function = __csp::BuiltIn; #built_in }));
    }
    // The enum lets the import succeed without a function of that name, and the constant then shows through.
    let (own, callee) = (Ident::new(&text, Span::mixed_site()), format_ident!("__with{}", arguments.len()));
    let call = quote_spanned!(at(name)=> function.#callee()(#(#arguments),*));
    quote!(({
        use __csp::Own as _;
        let function = {
            const __FUNCTION: __csp::BuiltIn = __csp::BuiltIn;
            {
                #[allow(non_camel_case_types)]
                enum #own {}
                use #own as __FUNCTION;
                __FUNCTION
            }
        };
        if function.__is_own() { function.__only_own(); #call } else { function.__only_built_in(); #built_in }
    }))
}
