//! A `constraint` item: a type that models of any block can call.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::evaluator::Evaluator;
use super::families::Link;
use super::post::Poster;
use super::tokens::documented;
use super::{Context, record, rules, types};
use crate::resolve::{Block, Constraint, Expr, Parameter, Propagate};
use crate::syntax::Head;

pub fn emit(item: &Constraint, block: &Block, context: &Context<'_>) -> TokenStream {
    let name = &item.head.name;
    let stub = Expr::invalid(name);
    let (body, assertions) = if context.stub { (&stub, &[][..]) } else { (&item.body, &item.assertions[..]) };
    let mut poster = Poster { line: name.span().start().line, propagate: item.propagate, ..Poster::new(context) };
    let by_rules =
        (item.propagate == Some(Propagate::Rules) && !context.stub).then(|| rules::by_rules(item, block, &mut poster));
    let post = by_rules.flatten().unwrap_or_else(|| poster.constraint(body, Link::Always));
    let post = context.rules.definition(name, item.parameters.len(), &mut poster.families, post);
    let (holds, record) = (Evaluator::Solution.truth(body), record::expr(body));
    let (families, finish, assertions) = (&poster.families, poster.families.finish(), types::assertions(assertions));
    let bindings = item.parameters.iter().enumerate().map(|(position, Parameter { name, is_list, .. })| {
        if *is_list {
            quote!(let #name = arguments[#position];)
        } else {
            quote!(let #name = arguments[#position].only()?;)
        }
    });
    let definition = quote! {
        #assertions
        #families

        #[diagnostic::do_not_recommend]
        impl __csp::Definition for #name {
            type Families = __Families;

            fn record(data: &mut __csp::Recorder, lengths: &[usize]) -> __csp::Result<()> {
                let arguments = __csp::arguments(lengths);
                #(#bindings)*
                #record
                __csp::Ok(())
            }

            fn post(
                families: &mut __Families,
                goal: __csp::Goal,
                arguments: &[__csp::Vec<__csp::Var>],
                data: &mut __csp::Reader<'_>,
                builder: &mut __csp::Builder,
            ) -> __csp::Result<__csp::Atom> {
                builder.with_arguments(arguments, |builder| __csp::Ok(#post))
            }

            fn finish(families: &mut __Families, builder: &mut __csp::Builder) -> __csp::Result<()> {
                #finish
                __csp::Ok(())
            }

            fn holds(arguments: &[__csp::Vec<i128>], data: &mut __csp::Reader<'_>) -> __csp::Result<bool> {
                let values = &mut __csp::Values::of_arguments(arguments);
                __csp::Ok(#holds)
            }
        }
    };
    callable(&item.head, &item.parameters, &definition, context)
}

/// The type of a named constraint with its signature, around its implementation of `Definition`.
pub fn callable(head: &Head, parameters: &[Parameter], definition: &TokenStream, context: &Context<'_>) -> TokenStream {
    let (name, visibility, count) = (&head.name, &head.visibility, Literal::usize_unsuffixed(parameters.len()));
    let signature = parameters.iter().enumerate().map(|(position, Parameter { ty, is_list, .. })| {
        let (position, kind) = (Literal::usize_unsuffixed(position), types::kind(ty));
        quote!(#[diagnostic::do_not_recommend] impl __csp::Parameter<#position, #is_list> for #name { type Kind = #kind; })
    });
    let scope = context.scope(head, &quote!(impl __csp::Takes<#count> for #name {} #(#signature)* #definition));
    let attributes = documented(&head.attributes, &format!(" The constraint `{name}`, for use in `csp!` blocks."));
    quote! {
        #attributes
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #[allow(dead_code, non_camel_case_types)]
        #visibility struct #name {}

        #scope
    }
}
