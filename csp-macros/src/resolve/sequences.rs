//! Comparisons of whole tuples and arrays, which Rust orders lexicographically.

use proc_macro2::TokenStream;

use super::expr::{compared, connective, negated};
use super::globals::GLOBALS;
use super::{Argument, Expr, Kind, List, Resolver, Type};
use crate::syntax::{self, Comparison};

impl Resolver<'_> {
    /// `a` compared with `b`, if they have variables and are not single values.
    pub fn compare_sequences(
        &mut self,
        comparison: Comparison,
        (a, b): (&syntax::Expr, &syntax::Expr),
        tokens: &TokenStream,
    ) -> Option<Expr> {
        if !self.may_hold_variable(tokens) {
            return None;
        }
        if let Some((left, right)) = a.tuple().zip(b.tuple()) {
            return Some(self.compare_tuples(comparison, &left, &right, tokens));
        }
        // Beside a list, data may be one value, as in `xs == 0`, and that is a mistake.
        (self.is_list(a) && self.is_list(b)).then(|| self.compare_lists(comparison, a, b, tokens))?
    }

    fn compare_tuples(
        &mut self,
        comparison: Comparison,
        a: &[syntax::Expr],
        b: &[syntax::Expr],
        tokens: &TokenStream,
    ) -> Expr {
        if a.len() != b.len() {
            return self.invalid(tokens, format_args!("these tuples have {} and {} parts", a.len(), b.len()));
        }
        if !matches!(comparison, Comparison::Eq | Comparison::Ne) {
            return self
                .invalid(tokens, "tuples of variables take `==` and `!=`; to order them, write `[a, b] < [c, d]`");
        }
        let mut pairs: Vec<_> = a.iter().zip(b).map(|(a, b)| (self.value(a), self.value(b))).collect();
        pairs.iter_mut().for_each(|(a, b)| _ = self.unify(a, b));
        let each = |comparison, (a, b): &(Expr, Expr)| compared(comparison, a.clone(), b.clone(), tokens.clone());
        let parts = pairs.iter().map(|pair| each(comparison, pair)).collect();
        let whole = connective(comparison == Comparison::Ne, parts, tokens.clone());
        let values = pairs.into_iter().flat_map(<[Expr; 2]>::from);
        let partial = values.filter(|value| value.is_partial && comparison == Comparison::Ne);
        // Like any comparison, it is false unless all of it is defined.
        let defined = partial.map(|value| each(Comparison::Eq, &(value.clone(), value)));
        connective(false, defined.chain([whole]).collect(), tokens.clone())
    }

    fn compare_lists(
        &mut self,
        comparison: Comparison,
        a: &syntax::Expr,
        b: &syntax::Expr,
        tokens: &TokenStream,
    ) -> Option<Expr> {
        let lex_le = GLOBALS.iter().find(|global| global.name == "lex_le")?;
        let (mut a, mut b) = (self.list(a), self.list(b));
        let ty = a.ty.compared(&b.ty);
        self.expect_items(&mut a, &ty);
        self.expect_items(&mut b, &ty);
        let at_most = |a: &List, b: &List| {
            let arguments = vec![Argument::List(a.clone()), Argument::List(b.clone())];
            Expr::new(Kind::Global(lex_le, arguments), Type::Bool, tokens.clone())
        };
        let join = |is_or, operands| connective(is_or, operands, tokens.clone());
        // The negation alone would hold where an item is undefined.
        let below = |a: &List, b: &List| match negated(at_most(b, a), tokens.clone()) {
            below if a.is_partial() || b.is_partial() => join(false, vec![at_most(a, b), below]),
            below => below,
        };
        Some(match comparison {
            Comparison::Le => at_most(&a, &b),
            Comparison::Ge => at_most(&b, &a),
            Comparison::Lt => below(&a, &b),
            Comparison::Gt => below(&b, &a),
            Comparison::Eq => join(false, vec![at_most(&a, &b), at_most(&b, &a)]),
            Comparison::Ne => join(true, vec![below(&a, &b), below(&b, &a)]),
        })
    }
}
