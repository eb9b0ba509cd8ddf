//! A `match` with variables in it, which becomes a chain of `if`s.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::bound::bindings_in;
use super::expr::connective;
use super::scope::Surroundings;
use super::{Binding, Case, Condition, Expr, Kind, Resolver, Statement, StatementKind, Type};
use crate::syntax::{self, Arm, ExprKind, NESTING_LIMIT, text};

impl Resolver<'_> {
    /// Whether only the language can give `expr`, a `match`, a meaning.
    pub fn is_own_match(&self, expr: &syntax::Expr) -> bool {
        let has_variable = |arm: &Arm<syntax::Expr>| {
            let bound = bindings_in(&arm.pattern);
            arm.guard.iter().chain([&arm.body]).any(|part| self.holds_other_than(&part.tokens, &bound))
        };
        match expr.matching() {
            Some(Ok(written)) => {
                self.is_beyond_rust(&written.value) || written.arms.iter().any(has_variable) || expr.is_not_rust()
            }
            // Rust has more forms, and reports the variables in them.
            _ => false,
        }
    }

    /// A `match` as an expression.
    pub fn match_value(&mut self, mut written: syntax::Match, tokens: &TokenStream) -> Expr {
        written.arms.iter_mut().for_each(|arm| self.read_pattern(&mut arm.pattern));
        if written.arms.iter().any(|arm| bindings_in(&arm.pattern).is_empty() && self.is_row(&arm.body)) {
            return self.chosen_row(tokens);
        }
        self.choice(&written.value, &written.arms, tokens, &|this, body, is_decided| match body.panic() {
            Some(name) if !is_decided => {
                this.invalid(&name, format_args!("every arm needs a value here, which `{name}!` does not have"))
            }
            // A panic is Rust's where data picks it, but needs a type.
            Some(_) => this.value(&syntax::Expr {
                kind: ExprKind::Rust,
                tokens: quote!({ let never: __csp::Never = #body; never }),
            }),
            None => this.value(body),
        })
    }

    /// The value of the first of `arms` that `value` matches. `resolve` is told whether data picks the arm.
    pub fn choice<Body>(
        &mut self,
        value: &syntax::Expr,
        arms: &[Arm<Body>],
        tokens: &TokenStream,
        resolve: &dyn Fn(&mut Self, &Body, bool) -> Expr,
    ) -> Expr {
        let (mut arms, is_total, locals) = if self.is_beyond_rust(value) || arms.len() > NESTING_LIMIT {
            let subject = self.subject(value, arms);
            let arms = arms.iter().take(NESTING_LIMIT);
            let arms =
                arms.map(|arm| self.scoped(|this| (this.applies(&subject, arm), resolve(this, &arm.body, false))));
            (arms.collect(), !subject.is_partial, subject.locals)
        } else {
            (self.arms_on_data(value, arms, resolve), false, Vec::new())
        };
        let ty = Type::shared(arms.iter().map(|arm| &arm.1.ty));
        let mut last = match arms.pop_if(|arm| is_total || arm.0.literal() == Some(1)) {
            Some((_, value)) => value,
            // No arm matches an undefined value.
            None => Expr::undefined(tokens.clone()),
        };
        self.expect(&mut last, &ty);
        let plain = |value: &Expr| value.literal().filter(|_| value.locals.is_empty());
        let chain = arms.into_iter().rev().fold(last, |otherwise, (condition, mut then)| {
            self.expect(&mut then, &ty);
            match (&ty, plain(&then), plain(&otherwise)) {
                (Type::Bool, Some(1), Some(0)) if !matches!(*condition.kind, Kind::Case(_)) => {
                    Expr { tokens: tokens.clone(), ..connective(false, vec![condition], tokens.clone()) }
                }
                _ => Expr::new(Kind::If(condition, then, otherwise), ty.clone(), tokens.clone()),
            }
        });
        self.after(locals, chain)
    }

    /// The condition and the value of each arm, where data picks one of them.
    fn arms_on_data<Body>(
        &mut self,
        value: &syntax::Expr,
        arms: &[Arm<Body>],
        resolve: &dyn Fn(&mut Self, &Body, bool) -> Expr,
    ) -> Vec<(Expr, Expr)> {
        let mut subject = Some(self.rust(&value.tokens));
        let resolve = |Arm { pattern, guard, body }: &Arm<Body>| {
            self.scoped(|this| {
                bindings_in(pattern).iter().for_each(|name| this.bind(name, Binding::Data));
                let guard = guard.as_ref().map(|guard| this.rust(&guard.tokens));
                let case = Case { subject: subject.take(), pattern: pattern.clone(), guard };
                let condition = Expr::new(Kind::Case(Box::new(case)), Type::Bool, pattern.to_token_stream());
                (condition, resolve(this, body, true))
            })
        };
        arms.iter().map(resolve).collect()
    }

    /// A `match` on variables as a statement at `site`.
    pub fn match_statement(
        &mut self,
        value: &syntax::Expr,
        mut arms: Vec<Arm<Vec<syntax::Statement>>>,
        site: usize,
        around: Surroundings,
    ) -> StatementKind {
        arms.iter_mut().for_each(|arm| self.read_pattern(&mut arm.pattern));
        let subject = self.subject(value, &arms);
        let inside = around.guarded();
        let mut resolved = Vec::new();
        for arm in arms.into_iter().take(NESTING_LIMIT) {
            let (site, pattern) = (self.copy_site(site), &arm.pattern);
            let guard =
                arm.guard.as_ref().map(|guard| format!(" if {}", text(guard.tokens.clone()))).unwrap_or_default();
            self.sites[site].text += &format!(" {{ {}{guard} }}", text(pattern.to_token_stream()));
            resolved.push(self.scoped(|this| (site, this.applies(&subject, &arm), this.statements(arm.body, inside))));
        }
        let statement = |site, kind| vec![Statement::plain(site, kind)];
        let last = match resolved.pop_if(|arm| !subject.is_partial || arm.1.literal() == Some(1)) {
            Some((.., body)) => body,
            None => {
                let expr = Expr::truth(false, value.tokens.clone());
                let (site, mut inside) = (self.copy_site(site), inside);
                let weight = self.weigh(None, site, &mut inside);
                let kind =
                    StatementKind::Constraint { expr, weight: inside.softness.local(), propagate: None, guarded: true };
                vec![Statement { weight, ..Statement::plain(site, kind) }]
            }
        };
        let body = resolved.into_iter().rev().fold(last, |otherwise, (site, condition, then)| {
            let kind = if condition.is_data {
                StatementKind::If { condition: Condition::Expr(condition), then, otherwise }
            } else {
                StatementKind::Implication { condition, then, otherwise }
            };
            statement(site, kind)
        });
        self.complete(&subject.locals);
        StatementKind::Subject { locals: subject.locals, body }
    }
}
