//! The structs with a field for each variable: the solution, the domains and the handles.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

use super::Context;
use super::tokens::{cfgs, documented};
use crate::resolve::{Field, Model};

pub struct Types<'a> {
    model: &'a Model,
    pub solution: Ident,
    pub domains: Ident,
    pub vars: Ident,
}

impl<'a> Types<'a> {
    pub fn new(model: &'a Model) -> Self {
        let name = |suffix: &str| format_ident!("{}{suffix}", model.head.name, span = model.head.name.span());
        Self { model, solution: name("Solution"), domains: name("Domains"), vars: name("Vars") }
    }

    /// The fields, with `leaf` around each variable's type. Only the solution's get attributes that
    /// are neither `doc` nor `cfg`.
    fn fields(&self, leaf: Option<TokenStream>) -> TokenStream {
        let field = |field: &Field| {
            let (name, ty) = (&field.name, field_type(self.model, field, leaf.as_ref()));
            let mut attributes = field.attributes.clone();
            attributes.retain(|attribute| {
                leaf.is_none() || attribute.path().is_ident("doc") || attribute.path().is_ident("cfg")
            });
            let attributes = documented(&attributes, &format!(" The variable `{name}`."));
            quote!(#attributes pub #name: #ty,)
        };
        self.model.fields.iter().map(field).collect()
    }

    pub fn structs(&self, context: &Context<'_>) -> TokenStream {
        let Self { model, solution, domains, vars } = self;
        let (visibility, runtime, cfgs) = (&model.head.visibility, context.runtime, cfgs(&model.head.attributes));
        let doc = |what: &str| format!(" {what} the model `{}`.", model.head.name);
        let (solution_doc, domains_doc, vars_doc) =
            (doc("A solution of"), doc("The domains after propagating"), doc("Handles on the variables of"));
        let (values, sets, handles) = (
            self.fields(None),
            self.fields(Some(quote!(#runtime::Domain))),
            self.fields(Some(quote!(#runtime::Variable))),
        );
        let objective =
            model.maximize.map(|_| quote!(#[doc(hidden)] pub __objective: #runtime::__private::ObjectiveValue,));
        let common = quote! {
            #cfgs
            #[derive(::core::clone::Clone, ::core::fmt::Debug)]
            #[allow(dead_code, non_snake_case, missing_copy_implementations, clippy::all, clippy::pedantic, clippy::nursery)]
        };
        let aliases = model.fields.iter().filter(|field| field.is_foreign).map(|field| {
            let (alias, written, own_cfgs) =
                (element(model, field), &field.element, super::tokens::cfgs(&field.attributes));
            let checked = super::types::checked_value(&quote!(#runtime::__private), written);
            quote! {
                #cfgs #own_cfgs #[cfg(not(doc))] #[allow(dead_code, non_camel_case_types)] type #alias = #checked;
                #cfgs #own_cfgs #[cfg(doc)] #[allow(dead_code, non_camel_case_types)] type #alias = #written;
            }
        });
        quote! {
            #(#aliases)*

            #[doc = #solution_doc]
            #common
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash)]
            #visibility struct #solution { #values #objective }

            #[doc = #domains_doc]
            #common
            #[derive(::core::cmp::PartialEq, ::core::cmp::Eq)]
            #visibility struct #domains { #sets }

            #[doc = #vars_doc]
            #common
            #visibility struct #vars { #handles }
        }
    }

    fn each(&self, code: impl Fn(&Ident) -> TokenStream) -> TokenStream {
        self.model.fields.iter().flat_map(|field| [cfgs(&field.attributes), code(&field.name)]).collect()
    }

    /// A value of the struct `name`, dealt from the local `fields`.
    pub fn read(&self, name: &Ident) -> TokenStream {
        let fields = self.each(|name| quote!(#name: fields.field(),));
        let objective = self.model.maximize.filter(|_| *name == self.solution).map(|maximize| {
            let sign = maximize.then(|| quote!(-));
            quote!(__objective: __csp::ObjectiveValue(#sign cost))
        });
        quote!(#name { #fields #objective })
    }

    pub fn conversions(&self) -> TokenStream {
        let Self { model, solution, domains, .. } = self;
        let (read, sets, write) =
            (self.read(solution), self.read(domains), self.each(|name| quote!(fields.field(&self.#name);)));
        let mut lines = self.each(|name| {
            let label = name.unraw().to_string();
            quote!((#label, &self.#name),)
        });
        let visibility = &model.head.visibility;
        let stored = model.fields.iter().map(|field| {
            let (cfgs, name, ty) = (cfgs(&field.attributes), &field.name, field_type(model, field, None));
            quote!(#cfgs #name: #ty,)
        });
        let mut stored: TokenStream = stored.collect();
        let objective = model.maximize.map(|_| {
            let rename = model
                .fields
                .iter()
                .all(|field| field.name != "objective")
                .then(|| quote!(#[serde(rename = "objective")]));
            stored.extend(quote!(#rename __objective: __csp::ObjectiveValue,));
            lines.extend(quote!(("objective", &self.__objective),));
            quote! {
                impl #solution {
                    /// The value of the objective.
                    #visibility fn objective(&self) -> i64 {
                        self.__objective.0
                    }
                }
            }
        });
        quote! {
            impl __csp::Solution for #solution {
                type Domains = #domains;

                #[inline]
                fn read(fields: &mut __csp::Fields<'_, [i64]>, cost: i64) -> Self {
                    #read
                }

                fn write(&self, fields: &mut __csp::Flattened<'_>) {
                    #write
                }

                fn domains(fields: &mut __csp::Fields<'_, [__csp::IntSet]>) -> #domains {
                    #sets
                }
            }

            __csp::storable!(#solution { #stored });

            impl ::core::fmt::Display for #solution {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __csp::show_fields(f, &[#lines])
                }
            }

            #objective
        }
    }
}

/// The type of a field's values; an alias, if that has yet to be checked.
pub fn element(model: &Model, field: &Field) -> TokenStream {
    if field.is_foreign {
        format_ident!("__{}_{}", model.head.name, field.name).into_token_stream()
    } else {
        field.element.to_token_stream()
    }
}

/// The type of a field, with `leaf` around the variable's own.
fn field_type(model: &Model, field: &Field, leaf: Option<&TokenStream>) -> TokenStream {
    let element = element(model, field);
    let inner = leaf.map_or_else(|| quote!(#element), |leaf| quote!(#leaf<#element>));
    field.lengths.iter().rev().fold(inner, |inner, length| match length.map(Literal::usize_unsuffixed) {
        Some(length) => quote!([#inner; #length]),
        None => quote!(::std::vec::Vec<#inner>),
    })
}
