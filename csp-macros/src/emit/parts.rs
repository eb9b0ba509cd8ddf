//! What lets a model be a part of another, and what that other needs of its parts.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

use super::solution::{Types, element, key};
use super::tokens::cfgs;
use crate::resolve::{Field, Layer, Leaf, Model};

/// The local that keeps a field in `new`, where the user may hide its name.
pub fn local(field: usize) -> Ident {
    format_ident!("field{field}")
}

/// The type of that local.
pub fn storage(model: &Model, field: &Field) -> TokenStream {
    let (element, key) = (element(model, field), key(model, field));
    let leaf = match field.leaf {
        Leaf::Value => (quote!(__csp::Ref), true),
        Leaf::Optional => (quote!(__csp::Optional), true),
        Leaf::Set => (quote!(__csp::Subset<#element>), false),
        Leaf::Part => (quote!(<#element as __csp::Part>::Storage), false),
    };
    let around = |(inner, is_rectangle), layer: &Layer| match layer {
        Layer::Array(_) if is_rectangle => (quote!(__csp::Array<#inner>), true),
        Layer::Array(_) | Layer::Rows => (quote!(__csp::Vec<#inner>), false),
        Layer::Map(_) => (quote!(__csp::Keyed<#key, #inner>), false),
    };
    field.layers.iter().rfold(leaf, around).0
}

/// The type of each model that is a part.
pub fn models(model: &Model) -> impl Iterator<Item = TokenStream> {
    model.parts.iter().map(|&field| element(model, &model.fields[field]))
}

/// The first site of one of those. The sites of each follow the model's own.
pub fn first_site(model: &Model, part: usize) -> TokenStream {
    let (own, earlier) = (Literal::usize_unsuffixed(model.sites.len()), models(model).take(part));
    quote!(#own #(+ <#earlier as __csp::Part>::SITES)*)
}

/// The type that recording a model gives, and that value.
pub fn recorded(model: &Model, is_stub: bool) -> (TokenStream, TokenStream) {
    let fields = model.fields.iter().enumerate().map(|(position, field)| {
        let (cfgs, name, local) = (cfgs(&field.attributes), &field.name, local(position));
        quote!(#cfgs #name: #local,)
    });
    match (model.may_be_part(), is_stub) {
        (false, _) => (quote!(()), quote!(())),
        (true, false) => (quote!(__Storage), quote!(__Storage { #(#fields)* })),
        (true, true) => (quote!(__Storage), quote!(::core::unreachable!())),
    }
}

/// The items that let `model` be a part.
pub fn part(model: &Model, types: &Types<'_>) -> TokenStream {
    if !model.may_be_part() {
        return TokenStream::new();
    }
    let each = |code: &dyn Fn(&Ident, TokenStream) -> TokenStream| -> TokenStream {
        model
            .fields
            .iter()
            .flat_map(|field| [cfgs(&field.attributes), code(&field.name, storage(model, field))])
            .collect()
    };
    let stored = each(&|name, ty| quote!(#name: #ty,));
    let handles = each(&|name, ty| quote!(pub #name: <#ty as __csp::Storage>::Handle<'a>,));
    let lent = each(&|name, _| quote!(#name: __csp::Storage::handle(&self.#name),));
    let (name, vars, sites) = (&model.head.name, &types.vars, first_site(model, model.parts.len()));
    let (fields, hidden) = (
        types.as_fields(),
        quote! {
            #[doc(hidden)]
            #[allow(missing_debug_implementations, missing_copy_implementations, unnameable_types, unreachable_pub)]
        },
    );
    quote! {
        #hidden
        pub struct __Storage { #stored }

        #hidden
        #[derive(::core::clone::Clone, ::core::marker::Copy)]
        pub struct __Handles<'a> { #handles __storage: ::core::marker::PhantomData<&'a ()> }

        impl __csp::Storage for __Storage {
            type Handle<'a> = __Handles<'a>;

            #[inline]
            fn handle(&self) -> __Handles<'_> {
                __Handles { #lent __storage: ::core::marker::PhantomData }
            }
        }

        impl __csp::Part for #name {
            type Vars = #vars;
            type Storage = __Storage;
            type Statements = __Families;

            const SOURCE: &'static __csp::Source = &__SOURCE;
            const SITES: u32 = #sites;
        }

        #fields
    }
}
