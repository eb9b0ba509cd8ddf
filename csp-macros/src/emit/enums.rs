//! An enum whose variants variables can take.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use syn::punctuated::Punctuated;

use super::Context;
use super::tokens::documented;
use super::variants::{answer, is_free_as_macro};
use crate::resolve::{Enum, spelling};

/// What every enum derives, with its module in `core`.
const DERIVED: [(&str, &str); 8] = [
    ("clone", "Clone"),
    ("marker", "Copy"),
    ("fmt", "Debug"),
    ("cmp", "PartialEq"),
    ("cmp", "Eq"),
    ("cmp", "PartialOrd"),
    ("cmp", "Ord"),
    ("hash", "Hash"),
];

/// The traits that the user derives already.
fn derived_by_user(attributes: &[syn::Attribute]) -> Vec<String> {
    let lists = attributes.iter().filter(|attribute| attribute.path().is_ident("derive"));
    let paths = lists
        .filter_map(|list| list.parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated).ok())
        .flatten();
    paths.filter_map(|path| Some(path.segments.last()?.ident.to_string())).collect()
}

pub fn emit(item: &Enum, context: &Context<'_>) -> TokenStream {
    let (name, visibility) = (&item.head.name, &item.head.visibility);
    let taken = derived_by_user(&item.head.attributes);
    let derives = DERIVED.iter().filter(|entry| !taken.iter().any(|name| name == entry.1)).map(|(module, name)| {
        let (module, name) = (format_ident!("{module}"), format_ident!("{name}"));
        quote!(::core::#module::#name)
    });
    // With errors in the block, a variant may come twice.
    let mut variants: Vec<&syn::Variant> = Vec::new();
    for variant in &item.variants {
        if !variants.iter().any(|earlier| spelling(&earlier.ident) == spelling(&variant.ident)) {
            variants.push(variant);
        }
    }
    let declared = variants.iter().map(|variant| {
        let (attributes, ident) =
            (documented(&variant.attrs, &format!(" The value `{}`.", variant.ident)), &variant.ident);
        let discriminant = variant.discriminant.as_ref().map(|(equals, value)| quote!(#equals #value));
        quote!(#attributes #ident #discriminant)
    });
    let idents: Vec<_> = variants.iter().map(|variant| &variant.ident).collect();
    let attributes = documented(&item.head.attributes, &format!(" The values that a `{name}` variable can take."));
    let (scope, answer) = (context.scope(&item.head, &traits(name, &idents)), answer(&item.head, &idents));
    quote! {
        #[derive(#(#derives),*)]
        #attributes
        #[allow(dead_code)]
        #visibility enum #name { #(#declared),* }

        #scope
        #answer
    }
}

/// What `#[derive(Finite)]` adds to the user's own enum.
pub fn derive_finite(Enum { head, variants }: &Enum, context: &Context<'_>) -> TokenStream {
    let idents: Vec<_> = variants.iter().filter(|_| !context.stub).map(|variant| &variant.ident).collect();
    let answer = is_free_as_macro(&head.name).then(|| answer(head, &idents));
    context.private(&traits(&head.name, &idents)).into_iter().chain(answer.into_iter().flatten()).collect()
}

/// The implementations that let variables take these variants. There are none only after a mistake.
fn traits(name: &Ident, variants: &[&Ident]) -> TokenStream {
    let (labels, positions) =
        (variants.iter().map(ToString::to_string), (0..variants.len()).map(Literal::usize_unsuffixed));
    let (text, count) = (name.to_string(), Literal::usize_unsuffixed(variants.len()));
    let rest = variants.is_empty().then(|| quote!(_ => 0));
    quote! {
        #[diagnostic::do_not_recommend]
        impl __csp::Scalar for #name {
            type Kind = Self;

            #[inline]
            fn int(&self) -> __csp::Int {
                __csp::Int::Value(match *self { #(Self::#variants => #positions,)* #rest })
            }
        }

        #[diagnostic::do_not_recommend]
        impl __csp::Value for #name {
            const TYPE: __csp::ValueType = __csp::ValueType { name: #text, min: 0, max: #count - 1, labels: &[#(#labels),*] };

            #[inline]
            fn from_int(value: i64) -> Self {
                <Self as __csp::Finite>::ALL[value as usize]
            }
        }

        impl __csp::Finite for #name {
            const ALL: &'static [Self] = &[#(Self::#variants),*];
        }

        #[diagnostic::do_not_recommend]
        impl __csp::Members for #name {
            type Kind = Self;
            type Total = Self;

            fn add_to(&self, runs: &mut __csp::Runs) -> __csp::Result<()> {
                runs.value(__csp::Scalar::int(self))
            }
        }
    }
}
