//! Patterns against exact arithmetic, whose result may lie beyond the type that the patterns have.

use quote::{quote, quote_spanned};
use syn::visit_mut::VisitMut;
use syn::{Pat, parse_quote};

use super::Rewriter;
use crate::emit::tokens::at;
use crate::resolve::{binds_a_name, is_irrefutable};
use crate::syntax::unparenthesised;

/// Whether a pattern takes everything below its type's values, and everything above.
fn open_ends(pattern: &Pat) -> (bool, bool) {
    match pattern {
        Pat::Wild(_) => (true, true),
        Pat::Range(range) => (range.start.is_none(), range.end.is_none()),
        Pat::Paren(inner) => open_ends(&inner.pat),
        Pat::Or(or) => or.cases.iter().map(open_ends).fold((false, false), |a, b| (a.0 || b.0, a.1 || b.1)),
        _ => (false, false),
    }
}

impl Rewriter<'_> {
    /// Rewrites all of a `match` but the bodies of its arms.
    pub fn match_heads(mut self, choice: &mut syn::ExprMatch) {
        let takes_all = choice.arms.iter().any(|arm| arm.guard.is_none() && is_irrefutable(&arm.pat));
        self.subject(&mut choice.expr, choice.arms.iter_mut().map(|arm| &mut arm.pat).collect(), takes_all);
        choice.arms.iter_mut().flat_map(|arm| &mut arm.guard).for_each(|(_, guard)| self.visit_expr_mut(guard));
    }

    /// Rewrites a value and its patterns. `takes_all` if something is left to take a number that fits no pattern's
    /// type.
    ///
    /// A name in a pattern has the Rust type, so where there is one the number must fit.
    pub fn subject(mut self, value: &mut syn::Expr, mut patterns: Vec<&mut Pat>, takes_all: bool) {
        patterns.retain(|pattern| !matches!(pattern, Pat::Wild(_)));
        if takes_all && self.is_exact(value) && !patterns.iter().any(|pattern| binds_a_name(pattern)) {
            for pattern in patterns {
                let (below, above) = open_ends(pattern);
                let ends =
                    [(below, quote!(Below)), (above, quote!(Above))].into_iter().filter(|end| end.0).map(|end| end.1);
                *pattern = parse_quote!((__csp::exact::Fit::Within(#pattern) #(| __csp::exact::Fit::#ends)*));
            }
            let exact = self.exact(value);
            *value = syn::Expr::Verbatim(self.attempt(quote_spanned!(at(&*value)=> #exact.fit())));
            return;
        }
        let syn::Expr::Tuple(mut tuple) = unparenthesised(value).clone() else { return self.visit_expr_mut(value) };
        let is_whole = |it: &syn::PatTuple| {
            it.elems.len() == tuple.elems.len() && !it.elems.iter().any(|it| matches!(it, Pat::Rest(_)))
        };
        let rows = patterns.into_iter().map(|pattern| match pattern {
            Pat::Tuple(row) if is_whole(row) => Some(row.elems.iter_mut()),
            _ => None,
        });
        let Some(mut rows) = rows.collect::<Option<Vec<_>>>() else { return self.visit_expr_mut(value) };
        for part in &mut tuple.elems {
            self.subject(part, rows.iter_mut().filter_map(Iterator::next).collect(), takes_all);
        }
        *value = tuple.into();
    }
}
