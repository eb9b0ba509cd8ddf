//! The structs with a field for each variable: the solution, the domains and the handles.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

use super::Context;
use super::tokens::{cfgs, documented};
use crate::resolve::{Block, Field, Layer, Leaf, Model, Objective};

/// The field that holds the objective. Its name is all that the compiler says of a struct literal that lacks it.
const OBJECTIVE: &str = "__set_by_the_solver__use_prefer_to_suggest_values";

pub struct Types<'a> {
    model: &'a Model,
    block: &'a Block,
    pub solution: Ident,
    pub domains: Ident,
    pub vars: Ident,
}

/// One of the three structs.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Of {
    Values,
    Domains,
    Handles,
}

impl<'a> Types<'a> {
    pub fn new(model: &'a Model, block: &'a Block) -> Self {
        let name = |suffix: &str| format_ident!("{}{suffix}", model.head.name, span = model.head.name.span());
        Self { model, block, solution: name("Solution"), domains: name("Domains"), vars: name("Vars") }
    }

    /// Only the solution's fields get attributes that are neither `doc` nor `cfg`.
    fn fields(&self, of: Of, runtime: &TokenStream) -> TokenStream {
        let field = |field: &Field| {
            let (name, ty) = (&field.name, field_type(self.model, field, of, &quote!(#runtime::__private)));
            let mut attributes = field.attributes.clone();
            attributes.retain(|attribute| {
                of == Of::Values || attribute.path().is_ident("doc") || attribute.path().is_ident("cfg")
            });
            let attributes = documented(&attributes, &format!(" The variable `{name}`."));
            quote!(#attributes pub #name: #ty,)
        };
        self.model.fields.iter().map(field).collect()
    }

    /// The name and the type of the value of the objective, if there is one.
    fn objective(&self) -> Option<(Ident, TokenStream)> {
        let ty = match self.model.objective? {
            Objective::Tuple(count) => {
                let members = std::iter::repeat_n(quote!(i64), count);
                quote!((#(#members),*))
            }
            Objective::One { .. } | Objective::Penalty => quote!(i64),
        };
        Some((format_ident!("{OBJECTIVE}"), ty))
    }

    /// The types of the fields that may lack a trait, since they hold a type of the user's.
    fn open_types(&self) -> Vec<TokenStream> {
        let is_asked = |field: &Field| {
            let written = field.element.to_token_stream().to_string();
            self.block.foreign_enums.iter().any(|item| item.path.to_token_stream().to_string() == written)
        };
        let is_open =
            |field: &&Field| !field.is_removed && (field.is_foreign || field.key().is_some() || is_asked(field));
        let open = self.model.fields.iter().filter(is_open);
        open.map(|field| field_type(self.model, field, Of::Values, &quote!(__csp))).collect()
    }

    pub fn structs(&self, context: &Context<'_>) -> TokenStream {
        let Self { model, solution, domains, vars, .. } = self;
        let (visibility, runtime, cfgs) = (&model.head.visibility, context.runtime, cfgs(&model.head.attributes));
        let doc = |what: &str| format!(" {what} the model `{}`.", model.head.name);
        let (solution_doc, domains_doc, vars_doc) =
            (doc("A solution of"), doc("The domains after propagating"), doc("Handles on the variables of"));
        let [values, sets, handles] = [Of::Values, Of::Domains, Of::Handles].map(|of| self.fields(of, runtime));
        let objective = self
            .objective()
            .map(|(name, ty)| quote!(#[doc(hidden)] pub #name: #runtime::__private::ObjectiveValue<#ty>,));
        let common = quote! {
            #cfgs
            #[derive(::core::clone::Clone)]
            #[allow(dead_code, non_snake_case, missing_copy_implementations, private_interfaces, clippy::all, clippy::pedantic, clippy::nursery)]
        };
        let comparisons = self.open_types().is_empty().then(|| {
            quote!(#[derive(::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord, ::core::hash::Hash)])
        });
        let aliases = model.fields.iter().map(|field| aliases(model, field, &quote!(#runtime::__private)));
        quote! {
            #(#aliases)*

            #[doc = #solution_doc]
            #common
            #comparisons
            #visibility struct #solution { #values #objective }

            #[doc = #domains_doc]
            #common
            #[derive(::core::fmt::Debug, ::core::cmp::PartialEq, ::core::cmp::Eq)]
            #visibility struct #domains { #sets }

            #[doc = #vars_doc]
            #common
            #[derive(::core::fmt::Debug)]
            #visibility struct #vars { #handles }
        }
    }

    fn each(&self, code: impl Fn(&Field) -> TokenStream) -> TokenStream {
        self.model.fields.iter().flat_map(|field| [cfgs(&field.attributes), code(field)]).collect()
    }

    /// A value of the struct `name`, dealt from the local `fields`, with this value of the objective.
    pub fn read(&self, name: &Ident, objective: Option<TokenStream>) -> TokenStream {
        let fields = self.each(|Field { name, .. }| quote!(#name: fields.field(),));
        let objective =
            self.objective().zip(objective).map(|((name, _), value)| quote!(#name: __csp::ObjectiveValue(#value)));
        quote!(#name { #fields #objective })
    }

    /// The implementations that let the structs be the fields of a part.
    pub fn as_fields(&self) -> TokenStream {
        let Self { solution, domains, vars, .. } = self;
        let sources = [quote!([i64]), quote!([__csp::IntSet]), quote!(())];
        let (names, values) = ([solution, domains, vars], self.read(solution, Some(quote!(fields.objective()))));
        let read = [values, self.read(domains, None), self.read(vars, None)];
        quote! {
            #(impl __csp::Field<#sources> for #names {
                #[inline]
                fn field(fields: &mut __csp::Fields<'_, #sources>) -> Self { #read }
            })*

            impl __csp::Flatten for #solution {
                #[inline]
                fn field(&self, fields: &mut __csp::Flattened<'_>) {
                    __csp::Solution::write(self, fields);
                }
            }
        }
    }

    pub fn conversions(&self) -> TokenStream {
        let Self { model, solution, domains, .. } = self;
        let value = model.objective.map(|objective| match objective {
            Objective::One { maximize: true } => quote!(-cost),
            Objective::One { maximize: false } | Objective::Penalty => quote!(cost),
            Objective::Tuple(count) => {
                let members = std::iter::repeat_n(quote!(fields.objective()), count);
                quote!((#(#members),*))
            }
        });
        let (read, sets) = (self.read(solution, value), self.read(domains, None));
        let (write, traits) =
            (self.each(|Field { name, .. }| quote!(fields.field(&self.#name);)), self.standard_traits());
        let (visibility, objective) = (&model.head.visibility, self.objective());
        let objective = objective.map(|(name, ty)| {
            quote! {
                impl #solution {
                    /// The value of the objective.
                    #visibility fn objective(&self) -> #ty {
                        self.#name.0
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

            #traits
            #objective
        }
    }

    /// How a solution is printed, compared and stored.
    fn standard_traits(&self) -> TokenStream {
        let (model, solution, open) = (self.model, &self.solution, self.open_types());
        let lines = self.each(|Field { name, .. }| {
            let label = name.unraw().to_string();
            quote!((#label, &self.#name),)
        });
        let mut stored = self.each(|field| {
            let (name, ty) = (&field.name, field_type(model, field, Of::Values, &quote!(__csp)));
            quote!(#name: #ty,)
        });
        let comparable = (!open.is_empty()).then(|| {
            let names = self.each(|Field { name, .. }| quote!(#name,));
            quote!(__csp::comparable!(#solution where [#(#open,)*] { #names });)
        });
        let [shown, debugged] =
            ["objective", if model.objective == Some(Objective::Penalty) { "objective" } else { "__objective" }]
                .map(|label| self.objective().map(|(name, _)| quote!((#label, &self.#name),)));
        stored.extend(self.objective().map(|(name, ty)| {
            let label =
                if model.fields.iter().any(|field| field.name == "objective") { "__objective" } else { "objective" };
            quote!(#[serde(rename = #label)] #name: __csp::ObjectiveValue<#ty>,)
        }));
        let text = solution.to_string();
        quote! {
            #comparable
            __csp::storable!(#solution where [#(#open,)*] { #stored });

            impl ::core::fmt::Display for #solution {
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __csp::show_fields(f, &[#lines #shown])
                }
            }

            impl ::core::fmt::Debug for #solution {
                #[inline]
                fn fmt(&self, f: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                    __csp::debug_fields(f, #text, &[#lines #debugged])
                }
            }
        }
    }
}

fn alias(model: &Model, field: &Field, suffix: &str) -> Ident {
    format_ident!("__{suffix}{}_{}", model.head.name, field.name)
}

/// The aliases for the types of a field that have yet to be checked. A mistake in one silences its uses.
fn aliases(model: &Model, field: &Field, support: &TokenStream) -> TokenStream {
    let (around, own) = (cfgs(&model.head.attributes), cfgs(&field.attributes));
    let checked = |suffix: &str, written: &syn::Type, check: TokenStream| {
        let (alias, head) =
            (alias(model, field, suffix), quote!(#around #own #[allow(dead_code, non_camel_case_types)]));
        quote! {
            #head #[cfg(not(doc))] type #alias = #support::Checked<#written, { #support::#check::<#written>() }>;
            #head #[cfg(doc)] type #alias = #written;
        }
    };
    let check = match field.leaf {
        Leaf::Value | Leaf::Optional => quote!(is_value),
        Leaf::Set => quote!(is_member),
        Leaf::Part => quote!(is_model),
    };
    let element = field.is_foreign.then(|| checked("", &field.element, check));
    let key = field.key().map(|key| checked("Key", key, quote!(is_key)));
    quote!(#element #key)
}

/// The type of a field's values, or the model of its parts; an alias, if that has yet to be checked.
pub fn element(model: &Model, field: &Field) -> TokenStream {
    if field.is_foreign { alias(model, field, "").into_token_stream() } else { field.element.to_token_stream() }
}

/// The type of the keys of its maps.
pub fn key(model: &Model, field: &Field) -> TokenStream {
    if field.key().is_some() { alias(model, field, "Key").into_token_stream() } else { quote!(()) }
}

/// The type of a field in one of the structs. `support` is the path of the runtime's private module.
fn field_type(model: &Model, field: &Field, of: Of, support: &TokenStream) -> TokenStream {
    let (element, key) = (element(model, field), key(model, field));
    let single = |ty: TokenStream| match of {
        Of::Values => ty,
        Of::Domains => quote!(#support::Domain<#ty>),
        Of::Handles => quote!(#support::Variable<#ty>),
    };
    let leaf = match (field.leaf, of) {
        (Leaf::Value, _) => single(element),
        (Leaf::Optional, _) => single(quote!(::core::option::Option<#element>)),
        (Leaf::Set, Of::Values) => quote!(::std::collections::BTreeSet<#element>),
        (Leaf::Set, _) => {
            let flag = single(quote!(bool));
            quote!(::std::collections::BTreeMap<#element, #flag>)
        }
        (Leaf::Part, Of::Values) => quote!(<#element as #support::ModelExt>::Solution),
        (Leaf::Part, Of::Domains) => {
            quote!(<<#element as #support::ModelExt>::Solution as #support::Solution>::Domains)
        }
        (Leaf::Part, Of::Handles) => quote!(<#element as #support::Part>::Vars),
    };
    field.layers.iter().rfold(leaf, |inner, layer| match layer {
        Layer::Array(Some(length)) => {
            let length = Literal::usize_unsuffixed(*length);
            quote!([#inner; #length])
        }
        Layer::Array(None) | Layer::Rows => quote!(::std::vec::Vec<#inner>),
        Layer::Map(_) => quote!(::std::collections::BTreeMap<#key, #inner>),
    })
}
