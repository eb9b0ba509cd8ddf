//! Comparisons of whole tuples and arrays, which Rust orders lexicographically.

use proc_macro2::TokenStream;

use super::expr::connective;
use super::globals::GLOBALS;
use super::operand::Operand;
use super::{Argument, Expr, Kind, List, Local, Resolver, Type};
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
        let calls: Vec<bool> =
            a.iter().zip(&b).flat_map(<[_; 2]>::from).map(|it| matches!(it.ty, Type::Called(_))).collect();
        a.iter_mut().zip(&mut b).for_each(|(a, b)| _ = self.unify(a, b));
        let mut locals = Vec::new();
        let [a, b] =
            [a, b].map(|parts| parts.into_iter().map(|it| self.bind_operand(it, &mut locals)).collect::<Vec<_>>());
        // Like any comparison, it is false unless all of it is defined.
        let values = a.iter().zip(&b).flat_map(<[_; 2]>::from);
        let partial = values.zip(calls).filter(|(value, _)| value.is_partial() && comparison == Comparison::Ne);
        let mut is_defined = |(it, is_call): (&Operand, bool)| match *it.get().kind {
            Kind::Shared(shared) if is_call => Expr::new(Kind::Defined(shared), Type::Bool, tokens.clone()),
            _ => self.compared(Comparison::Eq, it.get(), it.get(), tokens.clone()),
        };
        let mut tests: Vec<_> = partial.map(&mut is_defined).collect();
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
        let calls = [&a, &b].map(|list| matches!(list.ty, Type::Called(_)));
        let ty = a.ty.compared(&b.ty);
        self.expect_items(&mut a, &ty);
        self.expect_items(&mut b, &ty);
        let boolean = |kind| Expr::new(kind, Type::Bool, tokens.clone());
        let at_most = |a: List, b: List| boolean(Kind::Global(lex_le, vec![Argument::List(a), Argument::List(b)]));
        // Calls of another block are asked apart whether they are defined, so that those of constraints leave the same
        // fingerprint as any other Boolean.
        let (mut locals, is_partial) = (Vec::new(), a.is_partial() && !calls[0] || b.is_partial() && !calls[1]);
        let is_once = matches!(comparison, Comparison::Le | Comparison::Ge)
            || matches!(comparison, Comparison::Lt | Comparison::Gt) && !is_partial && calls == [false; 2];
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
        let called = locals.iter().zip(calls).filter_map(|local| match local {
            (Local::Shared(shared), true) => Some(boolean(Kind::Defined(shared.clone()))),
            _ => None,
        });
        let test = if calls == [false; 2] { test } else { join(false, called.chain([test]).collect()) };
        Some(self.after(locals, test))
    }
}
