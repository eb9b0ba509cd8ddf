//! Types as tokens, and the checks that are left to the Rust compiler.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::tokens::at;
use crate::resolve::{Assertion, OVERRIDABLE, Target, Type};

/// The runtime's kind for a type.
pub fn kind(ty: &Type) -> TokenStream {
    match ty {
        Type::Int => quote!(__csp::Number),
        Type::Bool => quote!(bool),
        Type::Named { path, local: true } => quote!(#path),
        Type::Named { path, local: false } => {
            let checked = checked_value(&quote!(__csp), path);
            quote_spanned!(at(path)=> <#checked as __csp::Scalar>::Kind)
        }
        Type::Called(callees) => callees.first().map_or_else(|| quote!(bool), |callee| quote!(__csp::Gives<#callee>)),
        Type::Unknown => quote!(__csp::Any),
    }
}

/// The type of a handle on variables `rank` deep.
pub fn layout(rank: usize) -> TokenStream {
    (0..rank).fold(quote!(__csp::Ref), |inner, _| quote!(__csp::Array<#inner>))
}

/// `ty`, if a variable can have it. If not, the one error about that silences those of its uses.
pub fn checked_value(support: &TokenStream, ty: impl ToTokens) -> TokenStream {
    quote!(#support::Checked<#ty, { #support::is_value::<#ty>() }>)
}

/// The alias for a path that should be a constraint, checked in the same way.
fn checked_callee(Target { path, alias, .. }: &Target, hint: &str) -> TokenStream {
    let Some(alias) = alias else { return TokenStream::new() };
    if path.segments.iter().any(|segment| !segment.arguments.is_none()) {
        return quote!(type #alias = __csp::Checked<#path, { __csp::is_constraint::<#path>() }>;);
    }
    let [named, slot, known, check] =
        ["Named", "Slot", "Known", "Check"].map(|suffix| format_ident!("{}{suffix}", alias));
    let found = quote_spanned!(alias.span()=> <#slot as __csp::Alias>::Type);
    // This function lets the import succeed whatever there is. Without a type, the name is left to the enum outside.
    let fallback = path.get_ident().filter(|name| !["self", "Self", "super", "crate"].iter().any(|it| name == it));
    let fallback = fallback
        .map(|name| Ident::new_raw(&syn::ext::IdentExt::unraw(name).to_string(), Span::call_site()))
        .into_iter();
    let name = crate::syntax::text(path.to_token_stream());
    let message = format!("there is no constraint or function `{name}` that takes variables{hint}");
    let message = message.replace('{', "{{").replace('}', "}}");
    let built_in = path.get_ident().map(crate::resolve::spelling).filter(|name| OVERRIDABLE.contains(&name.as_str()));
    let outside = built_in.map_or(quote!(enum #named {}), |name| {
        let name = format_ident!("{name}");
        quote!(use __csp::overridable::#name as #named;)
    });
    quote! {
        #outside
        enum #slot {}
        const _: () = {
            #(fn #fallback() {})*
            use #path as #named;
            impl __csp::Alias for #slot { type Type = #named; }
        };

        #[diagnostic::on_unimplemented(
            message = #message,
            label = "expected a `constraint`, a `function` or a `relation` of a `csp!` block",
            note = "an ordinary function of variables goes inside `holds(..)`"
        )]
        trait #known {}
        #[diagnostic::do_not_recommend]
        impl<T: __csp::Definition> #known for T {}
        const fn #check<T: #known>() -> bool { true }
        type #alias = __csp::Checked<#found, { #check::<#found>() }>;
    }
}

/// A type, as if it were written at `place`.
pub fn moved(ty: impl ToTokens, place: &TokenStream) -> TokenStream {
    quote_spanned!(at(place)=> __csp::Checked<#ty, true>)
}

/// The arms of a `match` without their bodies.
pub fn empty_arms(arms: &[(syn::Pat, bool)]) -> TokenStream {
    let arm = |(pattern, is_guarded): &(syn::Pat, bool)| {
        let guard = is_guarded.then(|| quote!(if true));
        quote!(#pattern #guard => {})
    };
    // With a last arm from elsewhere, the compiler does not suggest an edit inside the macro.
    arms.iter().map(arm).chain([quote_spanned!(Span::mixed_site()=> _ if false => {})]).collect()
}

/// A `match` for Rust to check. The patterns tell it the types that the macro does not know.
fn exhaustive(types: &[Type], arms: &[(syn::Pat, bool)], tokens: &TokenStream) -> TokenStream {
    let is_blank = |position: usize| {
        arms.iter().all(|arm| match &arm.0 {
            syn::Pat::Tuple(tuple) => tuple.elems.get(position).is_some_and(crate::resolve::is_irrefutable),
            _ => false,
        })
    };
    let types = types.iter().enumerate().map(|(position, ty)| match ty {
        Type::Bool => quote!(bool),
        Type::Named { path, .. } => quote!(#path),
        _ if is_blank(position) => quote!(()),
        _ => quote!(_),
    });
    let (value, arms) = (format_ident!("value", span = at(tokens)), empty_arms(arms));
    quote!(#[allow(overflowing_literals)] let _ = |#value: (#(#types),*)| match #value { #arms };)
}

pub fn assertions(assertions: &[Assertion]) -> TokenStream {
    let (mut aliases, mut checks) = (TokenStream::new(), TokenStream::new());
    for assertion in assertions {
        match assertion {
            Assertion::Callee(target, hint) => aliases.extend(checked_callee(target, hint)),
            Assertion::Truth(callee, tokens) => {
                let found = moved(quote!(__csp::Gives<#callee>), tokens);
                checks.extend(quote!(__csp::is_truth::<#found>();));
            }
            Assertion::Fits { expected, found, tokens } => {
                let expected = if matches!(expected, Type::Called(_)) { &Type::Int } else { expected };
                let (expected, found) = (kind(expected), moved(kind(found), tokens));
                checks.extend(quote!(__csp::fits::<#expected, #found>();));
            }
            Assertion::Exhaustive { types, arms, tokens } => checks.extend(exhaustive(types, arms, tokens)),
            Assertion::BuiltIn(name) => checks.extend(confirm_built_in(name)),
            // With a pattern after it, a constant is an error and not a test.
            Assertion::Binds(name, None) => checks.extend(quote!(let #name @ _ = ();)),
            Assertion::Binds(name, Some(user)) => checks.extend(quote!({ let #name = (); let () = #user; })),
            Assertion::Arity { callee, count } => checks.extend(quote!(__csp::takes::<#callee, #count>();)),
            Assertion::Argument { callee, count, position, is_list, found, tokens } => {
                let callee =
                    quote_spanned!(at(tokens)=> __csp::Checked<#callee, { __csp::takes::<#callee, #count>() }>);
                let shape = quote!(__csp::has_parameter::<#callee, #position, #is_list>());
                let callee = quote!(__csp::Checked<#callee, { #shape }>);
                let found = moved(kind(found), tokens);
                checks.extend(quote_spanned!(at(tokens)=> __csp::accepts::<#callee, #position, #is_list, #found>();));
            }
        }
    }
    if checks.is_empty() { aliases } else { quote!(#aliases const _: () = { #checks };) }
}

/// A statement that confirms that `name` is no constraint.
fn confirm_built_in(name: &Ident) -> TokenStream {
    let message = format!("`{name}` is built in; import this constraint under another name");
    let own = Ident::new(&name.to_string(), Span::call_site());
    let check = quote_spanned!(at(name)=> ::core::assert!(!__csp::Named::<__Imported>::IS_CONSTRAINT, #message));
    // The function lets the import succeed whatever there is, and without a type the enum shows through.
    quote!({
        use __csp::NoConstraint as _;
        enum __Imported {}
        { fn #own() {} use #own as __Imported; #check; }
    })
}
