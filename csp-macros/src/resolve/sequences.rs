//! Comparisons of whole tuples and arrays, which Rust orders lexicographically.

use proc_macro2::TokenStream;

use super::expr::connective;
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
        let has_variable = self.may_hold_variable(tokens);
        if let Some((left, right)) = a.tuple().zip(b.tuple()) {
            let is_own = has_variable || a.is_not_rust() || b.is_not_rust();
            return is_own.then(|| self.compare_tuples(comparison, &left, &right, tokens));
        }
        // Beside a list, data may be one value, as in `xs == 0`, and that is a mistake.
        (has_variable && self.is_list(a) && self.is_list(b)).then(|| self.compare_lists(comparison, a, b, tokens))?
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
            let message = if self.may_hold_variable(tokens) {
                "tuples of variables take `==` and `!=`; to order them, write `[a, b] < [c, d]`"
            } else {
                "tuples with a generator or `in` take `==` and `!=`; to order them, name their parts with `let` first"
            };
            return self.invalid(tokens, message);
        }
        let (mut a, mut b): (Vec<_>, Vec<_>) = a.iter().zip(b).map(|(a, b)| (self.value(a), self.value(b))).unzip();
        // A function may be undefined, which would change the tape of a model that has a constraint here.
        a.iter_mut()
            .chain(&mut b)
            .filter(|it| matches!(it.ty, Type::Called(_)))
            .for_each(|it| self.expect(it, &Type::Bool));
        a.iter_mut().zip(&mut b).for_each(|(a, b)| _ = self.unify(a, b));
        let mut locals = Vec::new();
        let [a, b] =
            [a, b].map(|parts| parts.into_iter().map(|it| self.bind_operand(it, &mut locals)).collect::<Vec<_>>());
        // Like any comparison, it is false unless all of it is defined.
        let values = a.iter().zip(&b).flat_map(<[_; 2]>::from);
        let partial = values.filter(|value| value.is_partial() && comparison == Comparison::Ne);
        let mut tests: Vec<_> =
            partial.map(|it| self.compared(Comparison::Eq, it.get(), it.get(), tokens.clone())).collect();
        let parts = a.iter().zip(&b).map(|(a, b)| self.compared(comparison, a.get(), b.get(), tokens.clone()));
        tests.push(connective(comparison == Comparison::Ne, parts.collect(), tokens.clone()));
        self.after(locals, connective(false, tests, tokens.clone()))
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
        [&mut a, &mut b]
            .into_iter()
            .filter(|it| matches!(it.ty, Type::Called(_)))
            .for_each(|it| self.expect_items(it, &Type::Bool));
        let ty = a.ty.compared(&b.ty);
        self.expect_items(&mut a, &ty);
        self.expect_items(&mut b, &ty);
        let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
        let at_most = |a: List, b: List| boolean(Kind::Global(lex_le, vec![Argument::List(a), Argument::List(b)]));
        let (mut locals, is_partial) = (Vec::new(), a.is_partial() || b.is_partial());
        let is_once = matches!(comparison, Comparison::Le | Comparison::Ge)
            || matches!(comparison, Comparison::Lt | Comparison::Gt) && !is_partial;
        if is_once {
            let swaps = matches!(comparison, Comparison::Ge | Comparison::Lt);
            if swaps && self.order_shows(&a.tokens, &b.tokens) {
                a = self.bind_list(a, &mut locals)();
            }
            let test = if swaps { at_most(b, a) } else { at_most(a, b) };
            let is_strict = matches!(comparison, Comparison::Lt | Comparison::Gt);
            return Some(self.after(locals, if is_strict { boolean(Kind::Not(test)) } else { test }));
        }
        let (a, b) = (self.bind_list(a, &mut locals), self.bind_list(b, &mut locals));
        let join = |is_or, operands| connective(is_or, operands, tokens.clone());
        // The negation alone would hold where an item is undefined.
        let below = |a: &dyn Fn() -> List, b: &dyn Fn() -> List| match boolean(Kind::Not(at_most(b(), a()))) {
            below if is_partial => join(false, vec![at_most(a(), b()), below]),
            below => below,
        };
        let test = match comparison {
            Comparison::Lt => below(&a, &b),
            Comparison::Gt => below(&b, &a),
            Comparison::Ne => join(true, vec![below(&a, &b), below(&b, &a)]),
            _ => join(false, vec![at_most(a(), b()), at_most(b(), a())]),
        };
        Some(self.after(locals, test))
    }
}
