//! A `relation` item: a type that models can call, over a static table and its rules.

use proc_macro2::{Literal, Span, TokenStream};
use quote::quote;

use super::Context;
use super::constraint::callable;
use super::families::Families;
use crate::plan::cover::Block;
use crate::plan::relation::{EncodedRules, RelationPlan};
use crate::resolve::{Propagate, Relation};
use crate::table::{Column, ColumnKind, Table};

const MINIMAL_DOC: &str = " Every minimal membership rule. Conclusions with the same premise count as one rule.";
const REMAINING_DOC: &str = " The minimal membership rules that are left after removing the redundant ones.";

pub fn emit(item: &Relation, plan: &RelationPlan, context: &Context<'_>) -> TokenStream {
    let listings = match &plan.rules {
        Ok(rules) => listings(item, rules),
        Err(reason) => refusals(item, reason),
    };
    match &item.table {
        Ok(table) => {
            let definition = definition(item, table, plan, context);
            callable((&item.head, "constraint"), &item.parameters, &quote!(#definition #listings), context)
        }
        // Its type comes from the constraint that stands in for it.
        Err(_) => context.scope(&item.head, &listings),
    }
}

fn definition(item: &Relation, table: &Table, plan: &RelationPlan, context: &Context<'_>) -> TokenStream {
    let (name, columns) = (&item.head.name, table.columns.iter().map(column));
    let (rows, entry_length) = (Literal::byte_string(&plan.rows), plan.entry_length);
    let scheduled = match (&item.schedules, &plan.rules) {
        (Some((which, _)), Ok(EncodedRules { stability: Some(stability), .. })) => {
            let rules = if *which == Propagate::AllRules { quote!(__MINIMAL) } else { quote!(__REMAINING) };
            let stability = Literal::byte_string(stability);
            quote!(::core::option::Option::Some((#rules, #stability)))
        }
        _ => quote!(::core::option::Option::None),
    };
    let checks = item.qualified.iter().filter(|_| !context.stub).map(|(variant, ty)| quote!(const _: #ty = #variant;));
    let filter = plan.blocks.as_deref().filter(|_| !context.stub).map(filter);
    let mut families = Families::default();
    let post = quote!(__TABLE.post(goal, arguments, builder)?);
    let post = context.rules.definition(name, item.parameters.len(), &mut families, post);
    let finish = families.finish();
    quote! {
        #families
        #(#checks)*

        static __TABLE: __csp::RelationTable = __csp::RelationTable::new(&[#(#columns),*], #rows, #entry_length, #scheduled) #filter;

        impl __csp::Definition for #name {
            type Families = __Families;
            type Kind = bool;

            fn record(_: &mut __csp::Recorder, lengths: &[usize]) -> __csp::Result<()> {
                __csp::Recorder::single_values(lengths)
            }

            fn post(
                families: &mut __Families,
                goal: __csp::Goal,
                arguments: &[__csp::Vec<__csp::Var>],
                _: &mut __csp::Reader<'_>,
                builder: &mut __csp::Builder,
            ) -> __csp::Result<__csp::Atom> {
                __csp::Ok(#post)
            }

            fn finish(families: &mut __Families, builder: &mut __csp::Builder) -> __csp::Result<()> {
                #finish
                __csp::Ok(())
            }

            fn holds(arguments: &[__csp::Vec<i128>], _: &mut __csp::Reader<'_>) -> __csp::Result<bool> {
                __csp::Ok(__TABLE.contains(arguments))
            }
        }
    }
}

/// Gives the table a function that keeps the values of each block that meets every domain.
fn filter(blocks: &[Block]) -> TokenStream {
    let literal = |set: u128| {
        let digits = format!("{set:032x}").into_bytes();
        let groups: Vec<_> =
            digits.chunks(4).map(String::from_utf8_lossy).skip_while(|group| group == "0000").collect();
        syn::LitInt::new(&format!("0x{}", groups.join("_")), Span::call_site())
    };
    let steps = blocks.iter().map(|block| {
        let (sets, all) = (block.iter().copied().map(literal), literal(block.iter().sum()));
        quote!(kept |= #all & ::core::primitive::u128::from(#((domains & #sets != 0))&*).wrapping_neg();)
    });
    quote! {
        .compiled({
            #[allow(unused_parens, clippy::double_parens, clippy::too_many_lines)]
            fn __filter(domains: ::core::primitive::u128) -> ::core::primitive::u128 {
                let mut kept = 0;
                #(#steps)*
                kept & domains
            }
            __filter
        })
    }
}

fn column(Column { name, kind, first, last }: &Column) -> TokenStream {
    let labels = match kind {
        ColumnKind::Integer => TokenStream::new(),
        ColumnKind::Bool => quote!("false", "true"),
        ColumnKind::Enum { variants } => quote!(#(#variants),*),
    };
    let name = name.to_string();
    quote!(__csp::Column { name: #name, first: #first, last: #last, labels: &[#labels] })
}

fn listings(item: &Relation, rules: &EncodedRules) -> TokenStream {
    let (name, minimal) = (&item.head.name, Literal::byte_string(&rules.minimal));
    let remaining = rules.remaining.as_deref().map(Literal::byte_string);
    let remaining = remaining.map_or_else(|| quote!(__MINIMAL), |bytes| quote!(#bytes));
    quote! {
        static __MINIMAL: &[u8] = #minimal;
        static __REMAINING: &[u8] = #remaining;

        impl #name {
            #[doc = #MINIMAL_DOC]
            #[must_use]
            pub fn minimal_rules() -> __csp::MembershipRules {
                __TABLE.listing(__MINIMAL)
            }

            #[doc = #REMAINING_DOC]
            #[must_use]
            pub fn rules() -> __csp::MembershipRules {
                __TABLE.listing(__REMAINING)
            }
        }
    }
}

/// The same functions with a bound that never holds, so that a call is an error that gives `reason`.
fn refusals(item: &Relation, reason: &str) -> TokenStream {
    let name = &item.head.name;
    let message = format!("`{name}` has no generated rules, because {reason}").replace('{', "{{").replace('}', "}}");
    let functions = [quote!(minimal_rules), quote!(rules)].map(|function| {
        quote! {
            #[doc(hidden)]
            pub fn #function<'a>() -> __csp::MembershipRules where &'a Self: HasGeneratedRules {
                <&'a Self as HasGeneratedRules>::rules()
            }
        }
    });
    quote! {
        #[diagnostic::on_unimplemented(message = #message, label = "no rules were generated")]
        #[doc(hidden)]
        pub trait HasGeneratedRules {
            fn rules() -> __csp::MembershipRules;
        }

        impl #name { #(#functions)* }
    }
}
