//! `#[propagate(domain)]` and `#[propagate(constructive)]`.
//!
//! Each hands the runtime the code that posts a constraint as a function, to be run a second time for a submodel.

use proc_macro2::TokenStream;
use quote::quote;

use super::families::Link;
use super::post::Poster;
use crate::plan::linear::is_view;
use crate::resolve::{Expr, Fold, Kind, Propagate};

fn function(post: &TokenStream) -> TokenStream {
    quote!(|families, goal, data, builder| __csp::Ok(#post))
}

impl Poster {
    /// Posts the whole of a statement, or the body of a named constraint.
    pub fn constraint(&mut self, expr: &Expr, link: Link) -> TokenStream {
        let method = match &*expr.kind {
            _ if expr.is_data => None,
            Kind::Global(global, _) if global.reaches_domain => None,
            _ if self.propagate == Some(Propagate::Domain) => {
                self.note("hyper-arc consistency: a table if it has few solutions, or else a search for supports");
                Some(quote!(domain_consistent))
            }
            // The function's struct sees only the variables that stand for its arguments.
            Kind::Holds(_, arguments) if !arguments.iter().all(is_view) => {
                self.note("a search for supports, once at most two variables are open");
                Some(quote!(arc_consistent))
            }
            _ => None,
        };
        let Some(method) = method else { return self.truth(expr, link) };
        let post = function(&self.truth(expr, Link::Always));
        quote!(builder.#method(families, goal, data, #post)?)
    }

    /// Posts `expr` if it is a disjunction that is to be constructive.
    pub fn constructive(&mut self, expr: &Expr, link: Link) -> Option<TokenStream> {
        if self.propagate != Some(Propagate::Constructive) || link == Link::Iff || expr.is_data {
            return None;
        }
        let mut disjunct = |this: &mut Self, expr: &Expr| {
            let post = function(&this.truth(expr, Link::Always));
            quote!(disjuncts.post(families, data, builder, #post)?;)
        };
        let steps = match &*expr.kind {
            Kind::Or(operands) => {
                let mut step = |operand: &Expr| match operand.is_data {
                    true => quote!(if data.flag() {
                        disjuncts.push(__csp::Atom::TRUE);
                        break;
                    }),
                    false => disjunct(self, operand),
                };
                let steps: TokenStream = operands.iter().map(&mut step).collect();
                if operands.iter().any(|operand| operand.is_data) { quote!(loop { #steps break; }) } else { steps }
            }
            Kind::Fold(Fold::Any, list) => self.each(
                list,
                &mut disjunct,
                &|_| quote!(disjuncts.push(builder.atom(x));),
                &quote!(disjuncts.push(__csp::Atom::constant(number != 0));),
            ),
            _ => return None,
        };
        self.note("a constructive disjunction: the union of each disjunct's own fixpoint");
        Some(quote!({ let mut disjuncts = __csp::Disjuncts::new(goal); #steps builder.constructive(disjuncts) }))
    }
}
