//! An item's propagator families: a struct for each, and the `match` that dispatches to them.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::tokens::literal;
pub use crate::plan::linear::Link;

/// The runtime's `Relation`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Equal,
    NotEqual,
}

impl ToTokens for Relation {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let variant = format_ident!("{self:?}");
        tokens.extend(quote!(__csp::Relation::#variant));
    }
}

#[derive(Default)]
pub struct Families {
    /// The structs and their implementations.
    pub items: TokenStream,
    /// Whether one of them calls a Rust function.
    pub calls_functions: bool,
    /// A field for each family, with its propagator's type.
    own: Vec<(Ident, TokenStream)>,
    /// The named constraints that are called, and the models that are parts.
    nested: Vec<Nested>,
}

/// A field that holds the families of another item.
struct Nested {
    field: Ident,
    ty: TokenStream,
    /// The function that lets them finish.
    finish: TokenStream,
}

impl Families {
    /// A name for the next struct, and one for its field.
    pub fn fresh(&self, line: usize) -> (Ident, Ident) {
        let prefix = format!("line{line}");
        let earlier = self
            .own
            .iter()
            .filter(|entry| entry.0 == prefix || entry.0.to_string().starts_with(&format!("{prefix}_")))
            .count();
        match earlier {
            0 => (format_ident!("__Line{line}"), format_ident!("{prefix}")),
            _ => (format_ident!("__Line{line}Part{earlier}"), format_ident!("{prefix}_{earlier}")),
        }
    }

    /// Adds a family of `propagator`s.
    pub fn add(&mut self, field: &Ident, propagator: TokenStream) {
        self.own.push((field.clone(), propagator));
    }

    /// The field with the families of a named constraint.
    pub fn callee(&mut self, path: &syn::Path) -> Ident {
        self.nest(quote!(<#path as __csp::Definition>::Families), quote!(<#path as __csp::Definition>::finish))
    }

    /// The field with those of a part.
    pub fn part(&mut self, model: &TokenStream) -> Ident {
        self.nest(quote!(<#model as __csp::Part>::Statements), quote!(__csp::Statements::finish))
    }

    fn nest(&mut self, ty: TokenStream, finish: TokenStream) -> Ident {
        if let Some(known) = self.nested.iter().find(|known| known.ty.to_string() == ty.to_string()) {
            return known.field.clone();
        }
        let field = format_ident!("callee{}", self.nested.len());
        self.nested.push(Nested { field: field.clone(), ty, finish });
        field
    }

    /// Adds a struct for a linear constraint, and gives its field.
    pub fn linear(
        &mut self,
        line: usize,
        text: &str,
        coefficients: &[Option<i64>],
        relation: Relation,
        link: Link,
    ) -> Ident {
        let (name, field) = self.fresh(line);
        let count = Literal::usize_unsuffixed(coefficients.len());
        let (mut fields, mut kept, mut terms) = (Vec::new(), Vec::new(), Vec::new());
        for (index, coefficient) in coefficients.iter().enumerate() {
            let (a, x, index) =
                (format_ident!("a{index}"), format_ident!("x{index}"), Literal::usize_unsuffixed(index));
            if coefficient.is_none() {
                fields.push(quote!(#a: i64));
                kept.push(quote!(#a: row.terms[#index].0));
            }
            fields.push(quote!(#x: __csp::VarId));
            kept.push(quote!(#x: row.terms[#index].1));
            let coefficient = coefficient.map_or_else(|| quote!(self.#a), |value| literal(value.into()));
            terms.push(quote!((#coefficient, self.#x)));
        }
        let control = if link == Link::Always { quote!(__csp::Atom::TRUE) } else { quote!(self.control) };
        if link != Link::Always {
            fields.push(quote!(control: __csp::Atom));
            kept.push(quote!(control: row.control));
        }
        let (link, doc) = (format_ident!("{link:?}"), format!(" `{text}`"));
        self.items.extend(quote! {
            #[doc = #doc]
            #[derive(Clone)]
            struct #name { #(#fields,)* bound: i64 }

            impl __csp::Shape<#count> for #name {
                const RELATION: __csp::Relation = #relation;
                const LINK: __csp::Link = __csp::Link::#link;

                fn new(row: __csp::Row<#count>) -> Self {
                    Self { #(#kept,)* bound: row.bound }
                }

                #[inline]
                fn row(&self) -> __csp::Row<#count> {
                    __csp::Row { terms: [#(#terms),*], bound: self.bound, control: #control }
                }

                #[inline]
                fn propagate<S: __csp::Store>(&self, store: &mut S) -> __csp::Propagation {
                    self.row().propagate(store, Self::RELATION, Self::LINK)
                }
            }
        });
        self.add(&field, quote!(__csp::Shaped<#name, #count>));
        field
    }

    /// Lets every callee finish; `families` and `builder` are in scope.
    pub fn finish(&self) -> TokenStream {
        self.nested
            .iter()
            .map(|Nested { field, finish, .. }| quote!(#finish(&mut families.#field, builder)?;))
            .collect()
    }
}

impl ToTokens for Families {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let (mut fields, mut fresh, mut arms, mut picks) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        for (number, (field, propagator)) in self.own.iter().enumerate() {
            let number = Literal::usize_unsuffixed(number);
            fields.push(quote!(#field: __csp::Family<#propagator>));
            fresh.push(quote!(#field: __csp::Family::new(first + #number)));
            arms.push(quote!(#number => self.#field.visit(index, visitor)));
            picks.push(quote!(#number => &mut self.#field));
        }
        let mut count = Literal::usize_unsuffixed(self.own.len()).to_token_stream();
        for Nested { field, ty, .. } in &self.nested {
            let end = quote!(#count + <#ty as __csp::Families>::COUNT);
            fields.push(quote!(#field: #ty));
            fresh.push(quote!(#field: __csp::Families::new(first + #count)));
            arms.push(quote!(_ if family < #end => __csp::Families::visit(&mut self.#field, family - (#count), index, visitor)));
            picks.push(quote!(_ if family < #end => __csp::Families::family(&mut self.#field, family - (#count))));
            count = end;
        }
        let (items, own) = (&self.items, self.calls_functions);
        let calls = (own || !self.nested.is_empty()).then(|| {
            let types = self.nested.iter().map(|nested| &nested.ty);
            quote!(const CALLS_FUNCTIONS: bool = #own #(|| <#types as __csp::Families>::CALLS_FUNCTIONS)*;)
        });
        tokens.extend(quote! {
            #items

            #[doc(hidden)]
            #[derive(Clone)]
            #[allow(missing_debug_implementations, missing_copy_implementations, unnameable_types, unreachable_pub)]
            pub struct __Families { #(#fields),* }

            impl __csp::Families for __Families {
                const COUNT: u32 = #count;
                #calls

                fn new(first: u32) -> Self {
                    Self { #(#fresh),* }
                }

                fn family(&mut self, family: u32) -> &mut dyn ::core::any::Any {
                    match family {
                        #(#picks,)*
                        _ => ::core::unreachable!(),
                    }
                }

                #[inline]
                fn visit<V: __csp::Visitor>(&mut self, family: u32, index: u32, visitor: V) -> V::Output {
                    match family {
                        #(#arms,)*
                        _ => ::core::unreachable!(),
                    }
                }
            }
        });
    }
}
