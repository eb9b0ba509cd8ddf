//! A program of rules as an implementation of the runtime's `RuleSet`.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use super::join::{join_from, with_arguments};
use super::narrow::{because_guaranteed, guaranteed, reduce};
use super::rewrite::rewrite;
use super::values::local;
use super::values::{read_bounds, var};
use crate::plan::rules::{Action, Predicate, Program, Standing, Strength};

/// Implements it on `name` for `program`, which has all the rules of the types in `includes`.
pub fn rule_set<'a>(name: &Ident, program: &Program, includes: impl Iterator<Item = &'a Ident>) -> TokenStream {
    let arities = program.predicates.iter().map(|predicate| predicate.arity);
    // `false` has no variable to wait on.
    let narrows = program.derivations().any(|derivation| {
        let may_wait = program.predicates[derivation.predicate].strength.is_some() && derivation.strongest.is_none();
        may_wait || !derivation.subsumed && !derivation.arguments.is_empty()
    });
    let numbers = 0..program.predicates.len();
    let joins = numbers.clone().filter(|&index| program.is_premise(index)).map(|index| {
        let triggered = program.joins.iter().flat_map(|join| {
            let triggers = (0..join.premises.len()).filter(|&at| join.premises[at].predicate == index);
            triggers.map(move |at| join_from(join, at)).map(move |loops| match join.rule {
                Some(rule) => quote!(if facts.by(#rule) #loops),
                None => quote!(facts.restating(fact); #loops),
            })
        });
        quote!(#index => { #(#triggered)* })
    });
    let narrowings = numbers.filter(|&index| program.is_derived(index)).map(|index| {
        let body = narrowing(&program.predicates[index]);
        quote!(#index => { #body })
    });
    let forms = program.predicates.iter().map(|predicate| match predicate.action {
        Action::Reduce(_) => predicate.member().map_or_else(|| predicate.formula.to_string(), |member| member.form()),
        Action::Release(_) => String::new(),
    });
    let rules = program.rules.iter().map(|Standing { name, may_rest, rewrites, feeds }| {
        quote!(__csp::rules::Rule { name: #name, may_rest: #may_rest, rewrites: #rewrites, feeds: &[#(#feeds),*] })
    });
    let strengths = program.predicates.iter().enumerate().filter_map(|(index, predicate)| {
        let Strength { position, sign } = predicate.strength?;
        Some(quote!(__csp::rules::Strength { predicate: #index, position: #position, sign: #sign }))
    });
    let rewrites = program.rewritings.iter().map(|rewriting| rewrite(name, program, rewriting));
    quote! {
        impl __csp::rules::RuleSet for #name {
            const ARITIES: &'static [usize] = &[#(#arities),*];
            const FORMS: &'static [&'static str] = &[#(#forms),*];
            const NARROWS: bool = #narrows;
            const RULES: &'static [__csp::rules::Rule] = &[#(#rules),*];
            const STRENGTHS: &'static [__csp::rules::Strength] = &[#(#strengths),*];
            const REWRITES: &'static [__csp::rules::Rewrite] = &[#(#rewrites),*];

            fn includes() -> ::std::vec::Vec<::core::any::TypeId> {
                ::std::vec![#(::core::any::TypeId::of::<#includes>()),*]
            }

            fn join(facts: &mut __csp::rules::Facts, fact: __csp::rules::Fact) {
                match facts.predicate(fact) { #(#joins)* _ => {} }
            }

            fn narrow<__Store: __csp::Store>(facts: &mut __csp::rules::Facts, fact: __csp::rules::Fact, store: &mut __Store) -> __csp::Step {
                match facts.predicate(fact) { #(#narrowings)* _ => {} }
                __csp::Ok(())
            }
        }
    }
}

fn narrowing(predicate: &Predicate) -> TokenStream {
    let vars = (0..predicate.arity).map(var);
    let body = match &predicate.action {
        Action::Reduce(reductions) => reduce(reductions, &quote!(facts.explain(fact, why);), false),
        Action::Release(derivations) => {
            let terms = (0..predicate.arity).map(|name| local("term", name));
            let tests = predicate.formula.conjuncts().into_iter().map(guaranteed);
            let met = because_guaranteed(&predicate.formula);
            let derive = |predicate, tuple, duty| quote!(facts.derive_given(#predicate, #tuple, #duty, fact, &*store, |why| { #met }););
            let released = derivations.iter().map(|derivation| with_arguments(derivation, derive));
            quote!(if true #(&& #tests)* { let [#(#terms),*] = facts.arguments(fact); #(#released)* })
        }
    };
    let bounds = read_bounds(predicate.arity);
    quote!(let [#(#vars),*] = facts.vars(fact); #bounds #body)
}
