//! The statements for objectives, soft constraints and their penalty.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::evaluator::Evaluator;
use super::families::Link;
use super::post::scoped;
use super::record;
use super::statement::Statements;
use super::tokens::unblocked;
use crate::resolve::Expr;

impl Statements<'_> {
    pub(super) fn objective(&mut self, site: usize, maximize: bool, members: &[Expr]) -> TokenStream {
        let ints = members.iter().map(|member| Evaluator::Solution.int(member));
        self.read(site, quote!({ #(#ints;)* true }), |poster| {
            let posted = if let [value] = members {
                let value = poster.partial(value);
                quote!(let (value, defined) = #value; builder.optimize(value, defined, #maximize);)
            } else {
                let xs: Vec<_> = members.iter().map(|member| poster.var(member)).collect();
                let members = scoped(&quote!([#(#xs),*].to_vec()));
                quote!(let (members, defined) = #members; builder.optimize_in_order(members, defined, #maximize);)
            };
            poster.note("the objective");
            posted
        });
        let (site, count) = (Literal::usize_unsuffixed(site), members.len());
        let begin = if count == 1 { quote!(data.auxiliary(#site);) } else { quote!(data.priorities(#site, #count);) };
        [begin].into_iter().chain(members.iter().map(record::expr)).collect()
    }

    /// A soft constraint, whose weight is in the local `weight`.
    pub(super) fn soft(&mut self, site: usize, expr: &Expr, weight: &Ident) -> TokenStream {
        let truth = Evaluator::Solution.truth(expr);
        let holds = quote!({ let (weight, truth) = (data.number(), #truth); values.weigh(weight, truth, data); true });
        self.read(site, holds, |poster| {
            let truth = unblocked(poster.constraint(expr, Link::Iff));
            poster.note("soft: its truth is a term of the penalty");
            quote! {
                let weight = builder.number(data);
                let truth = { let goal = __csp::Goal::Reified; #truth };
                builder.soften(goal, weight, truth);
            }
        });
        let (site, record) = (Literal::usize_unsuffixed(site), record::expr(expr));
        quote!(data.soft(#site, #weight)?; #record)
    }

    /// Binds `name` to the penalty, now that all soft constraints are stated.
    pub(super) fn penalty(&mut self, site: usize, name: &Ident, was_early: bool) -> TokenStream {
        self.read(
            site,
            quote!({
                values.name_penalty(data);
                true
            }),
            |poster| {
                poster.note("a linear constraint of any length, by bounds");
                quote!(builder.name_penalty(data, #was_early)?;)
            },
        );
        let site = Literal::usize_unsuffixed(site);
        quote!(data.penalty(#site); let #name: __csp::Ref = data.name(&[])?;)
    }

    /// The same before that, for the objective alone, of which `check` needs no value.
    pub(super) fn early_penalty(&mut self, site: usize, name: &Ident) -> TokenStream {
        self.read(site, quote!(values.name(&[__csp::Int::Value(0)])), |_| quote!(builder.name_early_penalty();));
        let site = Literal::usize_unsuffixed(site);
        quote!(data.auxiliary(#site); let #name: __csp::Ref = data.name(&[])?;)
    }

    /// Minimises the penalty `name`.
    pub(super) fn least_penalty(&mut self, site: usize, name: &Ident) -> TokenStream {
        self.read(site, quote!({ data.flag(); data.reference(); true }), |poster| {
            poster.note("the objective");
            quote!(let (is_part, penalty) = (data.flag(), builder.var(data.reference())); builder.minimize_penalty(is_part, penalty);)
        });
        let site = Literal::usize_unsuffixed(site);
        quote!(data.least_penalty(#site); data.reference(#name);)
    }
}
