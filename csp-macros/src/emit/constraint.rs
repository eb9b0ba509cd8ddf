//! A `constraint` or a `function` item: a type that models of any block can call.

use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

use super::evaluator::Evaluator;
use super::families::Link;
use super::post::Poster;
use super::tokens::{bare, cfgs, documented};
use super::{Context, record, rules, types};
use crate::resolve::{Block, Constraint, Expr, Parameter, Propagate};
use crate::syntax::Head;

/// The item, and its lines in the plan of each model of the block.
pub fn emit(item: &Constraint, block: &Block, context: &Context<'_>) -> (TokenStream, String) {
    let name = &item.head.name;
    let stub = Expr::invalid(name);
    let (body, assertions) = if context.stub { (&stub, &[][..]) } else { (&*item.body, &item.assertions[..]) };
    let mut poster = Poster {
        line: name.span().start().line,
        propagate: item.propagate,
        may_be_guarded: true,
        ..Poster::new(context)
    };
    let readings = if item.is_function {
        function(body, &mut poster)
    } else {
        constraint(item, body, block, context, &mut poster)
    };
    let (families, finish, assertions) = (&poster.families, poster.families.finish(), types::assertions(assertions));
    let (record, with_data) = recording(item, body);
    let definition = quote! {
        #assertions
        #families
        #with_data

        #[diagnostic::do_not_recommend]
        impl __csp::Definition for #name {
            type Families = __Families;

            #readings

            fn record(data: &mut __csp::Recorder, lengths: &[usize]) -> __csp::Result<()> {
                #record
            }

            fn finish(families: &mut __Families, builder: &mut __csp::Builder) -> __csp::Result<()> {
                #finish
                __csp::Ok(())
            }
        }
    };
    let (kind, twin) =
        if item.is_function { ("function", twin(item, context)) } else { ("constraint", TokenStream::new()) };
    let plan = poster.notes.iter().fold(format!("{kind} {name}\n"), |plan, note| format!("{plan}    - {note}\n"));
    ([callable((&item.head, kind), &item.parameters, &definition, context), twin].into_iter().collect(), plan)
}

fn constraint(
    item: &Constraint,
    body: &Expr,
    block: &Block,
    context: &Context<'_>,
    poster: &mut Poster,
) -> TokenStream {
    let by_rules =
        (item.propagate == Some(Propagate::Rules) && !context.stub).then(|| rules::by_rules(item, block, poster));
    let post = by_rules.flatten().unwrap_or_else(|| poster.constraint(body, Link::Always));
    let post = context.rules.definition(&item.head.name, item.parameters.len(), &mut poster.families, post);
    let holds = Evaluator::Solution.truth(body);
    quote! {
        type Kind = bool;

        fn post(
            families: &mut __Families,
            goal: __csp::Goal,
            arguments: &[__csp::Vec<__csp::Var>],
            data: &mut __csp::Reader<'_>,
            builder: &mut __csp::Builder,
        ) -> __csp::Result<__csp::Atom> {
            builder.with_arguments(arguments, |builder| __csp::Ok(#post))
        }

        fn holds(arguments: &[__csp::Vec<i128>], data: &mut __csp::Reader<'_>) -> __csp::Result<bool> {
            let values = &mut __csp::Values::of_arguments(arguments);
            __csp::Ok(#holds)
        }
    }
}

fn function(body: &Expr, poster: &mut Poster) -> TokenStream {
    let (value, int) = (poster.returned(body), bare(Evaluator::Solution.int(body)));
    quote! {
        type Kind = __csp::Number;

        fn value(
            families: &mut __Families,
            arguments: &[__csp::Vec<__csp::Var>],
            data: &mut __csp::Reader<'_>,
            builder: &mut __csp::Builder,
        ) -> __csp::Result<__csp::Var> {
            builder.with_arguments(arguments, |builder| __csp::Ok(#value))
        }

        fn evaluate(arguments: &[__csp::Vec<i128>], data: &mut __csp::Reader<'_>) -> __csp::Result<__csp::Int> {
            let values = &mut __csp::Values::of_arguments(arguments);
            __csp::Ok(#int)
        }
    }
}

/// The body of `Definition::record`. If the item takes data, that cannot have it, and `__record` comes with it.
fn recording(item: &Constraint, body: &Expr) -> (TokenStream, TokenStream) {
    let variables = item.parameters.iter().enumerate().filter(|entry| entry.1.data.is_none());
    let bindings = variables.map(|(position, Parameter { name, is_list, .. })| {
        let only = (!is_list).then(|| quote!(.only()?));
        quote!(let #name = arguments[#position] #only;)
    });
    let record = record::expr(body);
    let record = quote!(let arguments = __csp::arguments(lengths); #(#bindings)* #record __csp::Ok(()));
    if item.parameters.iter().all(|parameter| parameter.data.is_none()) {
        return (record, TokenStream::new());
    }
    let parameter = |Parameter { name, data, .. }: &Parameter| match data {
        Some(ty) => (quote!(#name), quote!(#ty)),
        None => (quote!(_), quote!(impl ::core::marker::Sized)),
    };
    let (patterns, types): (Vec<_>, Vec<_>) = item.parameters.iter().map(parameter).unzip();
    let (Head { name, visibility, .. }, text) = (&item.head, item.head.name.to_string());
    let with_data = quote! {
        impl #name {
            #[doc(hidden)]
            #visibility fn __record(data: &mut __csp::Recorder, lengths: &[usize], (#(#patterns,)*): (#(#types,)*)) -> __csp::Result<()> {
                #record
            }
        }
    };
    (quote!(__csp::lacks_data(#text)), with_data)
}

/// A Rust function of the same name. Another block leaves a call on data alone to Rust, which finds this.
fn twin(item: &Constraint, context: &Context<'_>) -> TokenStream {
    let (Head { name, visibility, attributes }, runtime) = (&item.head, context.runtime);
    let (mut parameters, mut lists, mut passed) = (Vec::new(), Vec::new(), Vec::new());
    for (position, parameter) in item.parameters.iter().enumerate() {
        let argument = format_ident!("argument{position}");
        let (ty, list) = match &parameter.data {
            Some(ty) => (quote!(#ty), quote!(__csp::Ok(__csp::Vec::new()))),
            None => (quote!(impl #runtime::__private::Members), quote!(__csp::values_of(&#argument))),
        };
        parameters.push(quote!(#argument: #ty));
        lists.push(list);
        passed.push(argument);
    }
    let cfgs = cfgs(attributes);
    quote! {
        #cfgs
        #[doc(hidden)]
        #[allow(unused, non_snake_case, private_interfaces, clippy::all, clippy::pedantic, clippy::nursery, clippy::restriction)]
        #visibility fn #name(#(#parameters),*) -> #runtime::__private::Returned {
            use #runtime::__private::{self as __csp, WithoutData as _};
            __csp::Returned::of::<#name>(&[#(#lists),*], |data, lengths| <#name>::__record(data, lengths, (#(#passed,)*)))
        }
    }
}

/// The type of a named item of this kind with its signature, around its implementation of `Definition`.
pub fn callable(
    (head, kind): (&Head, &str),
    parameters: &[Parameter],
    definition: &TokenStream,
    context: &Context<'_>,
) -> TokenStream {
    let (name, visibility, count) = (&head.name, &head.visibility, Literal::usize_unsuffixed(parameters.len()));
    let signature = parameters.iter().enumerate().map(|(position, Parameter { ty, is_list, data, .. })| {
        let (position, kind) = (Literal::usize_unsuffixed(position), types::kind(ty));
        match data {
            Some(_) => quote!(impl __csp::TakesData<#position> for #name {}),
            None => quote!(#[diagnostic::do_not_recommend] impl __csp::Parameter<#position, #is_list> for #name { type Kind = #kind; }),
        }
    });
    let scope = context.scope(head, &quote!(impl __csp::Takes<#count> for #name {} #(#signature)* #definition));
    let attributes = documented(&head.attributes, &format!(" The {kind} `{name}`, for use in `csp!` blocks."));
    quote! {
        #attributes
        #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
        #[allow(dead_code, non_camel_case_types)]
        #visibility struct #name {}

        #scope
    }
}
