//! How a block learns the variables of a model of another block. It asks as it does for the variants of an enum.
//!
//! ```text
//! model = Name arity objective? soft? { (field shape)* }
//! shape = array shape | map shape | value type | optional type | set type | part model
//! type  = int | bool | any | N
//! ```
//!
//! The arity is a number or `any`. The type `N` is the model's `HasType<N>`.

use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};

use super::tokens::at;
use super::variants::{answering, ask_for_variants, is_free_as_macro};
use crate::resolve::{Binding, Block, Compound, Model, PartShape, Type};

/// Asks the model at `path` for its variables; `block` is the whole input of the macro.
pub fn ask_for_variables(path: &syn::Path, runtime: &TokenStream, block: &TokenStream) -> TokenStream {
    let question = ask_for_variants(path, runtime, block);
    // A type that is no model has no macro, and this says why it needs one.
    quote_spanned!(at(path)=> const _: bool = #runtime::__private::is_model::<#path>(); #question)
}

/// The macro that answers for a model, and the implementations that its answer refers to.
pub fn describe(model: &Model, block: &Block) -> (TokenStream, TokenStream) {
    let name = &model.head.name;
    if !is_free_as_macro(name) {
        return Default::default();
    }
    let mut writer = Writer { model, block, types: Vec::new() };
    let description = writer.model(&model.shape);
    // A field's alias is silent about a mistake in the type.
    let checked =
        |path: &syn::Path| match model.fields.iter().find(|it| !it.is_removed && text(&it.element) == text(path)) {
            Some(field) => super::solution::element(model, field),
            None => quote!(#path),
        };
    let (numbers, types) = ((0..writer.types.len()).map(Literal::usize_unsuffixed), writer.types.iter().map(checked));
    let implementations = quote!(#(impl __csp::HasType<#numbers> for #name { type Type = #types; })*);
    (answering(&model.head, "model", &quote!([#description])), implementations)
}

fn text(tokens: impl ToTokens) -> String {
    tokens.into_token_stream().to_string()
}

struct Writer<'a> {
    model: &'a Model,
    block: &'a Block,
    types: Vec<syn::Path>,
}

impl Writer<'_> {
    fn model(&mut self, PartShape { name, fields, arity, has_objective, has_soft }: &PartShape) -> TokenStream {
        let name = format_ident!("{name}");
        let arity = arity.map_or_else(|| quote!(any), |arity| Literal::usize_unsuffixed(arity).into_token_stream());
        let (objective, soft) = (has_objective.then(|| quote!(objective)), has_soft.then(|| quote!(soft)));
        let fields = fields.iter().filter(|_| !has_objective);
        let (names, shapes): (Vec<_>, Vec<_>) = fields.map(|(name, shape)| (name, self.shape(shape))).unzip();
        quote!(#name #arity #objective #soft { #(#names #shapes)* })
    }

    fn shape(&mut self, shape: &Binding) -> TokenStream {
        let (word, rest) = match (shape.array_item(), shape.single(), shape) {
            (Some(item), ..) => (quote!(array), self.shape(&item)),
            (_, Some(Compound::Map(value)), _) => (quote!(map), self.shape(value)),
            (_, Some(Compound::Optional(ty)), _) => (quote!(optional), self.ty(ty)),
            (_, Some(Compound::Set(ty)), _) => (quote!(set), self.ty(ty)),
            (_, Some(Compound::Part(part)), _) => (quote!(part), self.model(part)),
            (.., Binding::Variables { ty, .. }) => (quote!(value), self.ty(ty)),
            _ => (quote!(invalid), TokenStream::new()),
        };
        quote!(#word #rest)
    }

    fn ty(&mut self, ty: &Type) -> TokenStream {
        match ty {
            Type::Int => quote!(int),
            Type::Bool => quote!(bool),
            Type::Named { path, .. } if self.is_as_visible(path) => {
                let known = self.types.iter().position(|known| text(known) == text(path));
                self.types.extend(known.is_none().then(|| path.clone()));
                Literal::usize_unsuffixed(known.unwrap_or(self.types.len() - 1)).into_token_stream()
            }
            _ => quote!(any),
        }
    }

    /// Whether a type is sure to be as visible as the model, which an associated type must be.
    fn is_as_visible(&self, path: &syn::Path) -> bool {
        let own = &self.model.head.visibility;
        let is_wide = |other: &syn::Visibility| text(other) == text(own) || matches!(other, syn::Visibility::Public(_));
        matches!(own, syn::Visibility::Inherited)
            || !self.model.has_imports
                && self.block.enums.iter().any(|item| path.is_ident(&item.head.name) && is_wide(&item.head.visibility))
    }
}
