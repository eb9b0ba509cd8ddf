//! The body of a named constraint, a function or a closure, as one expression. Statements become logic, so that a call
//! can be negated or counted like any other constraint.

use proc_macro2::TokenStream;
use quote::quote;

use super::expr::connective;
use super::{Condition, Expr, Fold, Kind, List, Local, Place, Resolver, Type, Value};
use crate::syntax::{self, Arm, Body, LetCondition, Statement, StatementKind as Written};

impl Resolver<'_> {
    pub fn body(&mut self, body: &Body) -> Expr {
        self.scoped(|this| match &body.value {
            None => this.all_hold(&body.statements, &body.tokens, true),
            Some(value) => {
                let mut locals = Vec::new();
                body.statements.iter().for_each(|statement| this.inner_let(statement, &mut locals));
                let value = this.value(value);
                this.after(locals, value)
            }
        })
    }

    /// That all of `statements` hold. `is_decided` unless the innermost condition around them is on variables.
    fn all_hold(&mut self, statements: &[Statement], tokens: &TokenStream, is_decided: bool) -> Expr {
        self.scoped(|this| {
            // Each `let` begins another group, which the one before it ends in.
            let mut groups: Vec<(Vec<Local>, Vec<Expr>)> = vec![Default::default()];
            for statement in statements {
                if let Some(attribute) = statement.attributes.iter().find(|it| !it.path().is_ident("doc")) {
                    let message = "the statements of a named constraint take no attributes; \
                         put this on the constraint, or on its call";
                    this.errors.at(attribute, message);
                }
                let is_binding = matches!(statement.kind, Written::Let { .. } | Written::Effect);
                if is_binding && groups.last().is_some_and(|group| !group.1.is_empty()) {
                    groups.push(Default::default());
                }
                let Some((locals, truths)) = groups.last_mut() else { continue };
                match &statement.kind {
                    Written::Let { .. } => this.inner_let(statement, locals),
                    Written::Effect => {
                        let effect = this
                            .effect(&statement.head, !is_decided)
                            .map(|rust| (syn::parse_quote!(_), None, Value::Rust(rust)));
                        locals.extend(effect.map(|effect| Local::Let(Box::new(effect))));
                    }
                    _ => truths.push(this.statement_holds(statement, is_decided)),
                }
            }
            let all = groups.into_iter().rfold(None, |rest, (locals, mut truths)| {
                truths.extend(rest);
                let all = if truths.is_empty() {
                    Expr::truth(true, tokens.clone())
                } else if truths.iter().any(|truth| truth.is_data) {
                    // Unlike an operand of `&&`, a statement that is false does not end the evaluation of data.
                    let items = truths.into_iter().map(super::Item::One).collect();
                    this.fold(Fold::All, List { items, ty: Type::Bool, tokens: tokens.clone() }, tokens)
                } else {
                    connective(false, truths, tokens.clone())
                };
                Some(this.after(locals, all))
            });
            all.unwrap_or_else(|| Expr::truth(true, tokens.clone()))
        })
    }

    fn inner_let(&mut self, statement: &Statement, locals: &mut Vec<Local>) {
        let Written::Let { pattern, ty, tokens, value, otherwise } = &statement.kind else { return };
        if otherwise.is_some() {
            self.errors.at(&statement.head, "here a `let` takes no `else`; use `if let`");
        }
        if let Some(captures) = self.define_closure(pattern, tokens) {
            return locals.push(Local::Closure(captures));
        }
        let value = self.evaluate((tokens, value.as_ref()), (ty.as_deref(), false), locals);
        let last = locals.len().checked_sub(1).filter(|_| matches!(value, super::lets::Evaluated::Local(..)));
        self.name(pattern, value, locals);
        if let Some(Local::Let(bound)) = last.map(|last| &locals[last]) {
            self.note_closure(pattern, tokens, &bound.2);
        }
    }

    fn statement_holds(&mut self, statement: &Statement, is_decided: bool) -> Expr {
        let tokens = &statement.head;
        let block = |this: &mut Self, body: &Vec<Statement>, is_decided: bool| this.all_hold(body, tokens, is_decided);
        let mut truth = match &statement.kind {
            Written::Constraint(written) => return self.boolean(written),
            Written::For { pattern, iterator, body } => {
                let is_decided = !self.is_decided(iterator);
                let each = [syntax::Clause::For(Box::new(pattern.clone()), iterator.clone())];
                let truths = self.generate(&each, |this| List::of(block(this, body, is_decided)));
                self.fold(Fold::All, truths, tokens)
            }
            Written::If { condition, then, .. } if matches!(condition.kind, syntax::ExprKind::Bool(true)) => {
                block(self, then, is_decided)
            }
            Written::If { condition, then, otherwise } => match condition.let_condition() {
                Some(LetCondition { pattern, value, guard }) => {
                    self.arms_hold(&value, Arm::either(pattern, guard, then.clone(), otherwise.clone()), tokens)
                }
                None => {
                    let condition = match self.condition(condition) {
                        Condition::Expr(condition) => condition,
                        Condition::Rust(rust) => {
                            Expr::new(Kind::Place(Place::of(rust)), Type::Bool, condition.tokens.clone())
                        }
                    };
                    let [then, otherwise] = [then, otherwise].map(|branch| block(self, branch, condition.is_data));
                    Expr::new(Kind::If(condition, then, otherwise), Type::Bool, tokens.clone())
                }
            },
            Written::Match { value, arms } => self.arms_hold(value, arms.clone(), tokens),
            Written::Invalid(names) => {
                names.iter().for_each(|name| self.bind(name, super::Binding::Invalid));
                Expr::invalid(tokens)
            }
            Written::Var(declaration) => {
                declaration.names.iter().for_each(|name| self.bind(name, super::Binding::Invalid));
                self.invalid(
                    tokens,
                    "a named constraint has no variables of its own; make it a `model`, and use that as a part",
                )
            }
            Written::Jump(keyword) => {
                self.invalid(quote!(#keyword), format_args!("a named constraint has no `{keyword}`; use `if`"))
            }
            _ => self.invalid(
                tokens,
                "a named constraint takes only constraints, `let`, `for`, `if` and `match`; this belongs in the model",
            ),
        };
        self.expect(&mut truth, &Type::Bool);
        truth
    }

    fn arms_hold(&mut self, value: &syntax::Expr, mut arms: Vec<Arm<Vec<Statement>>>, tokens: &TokenStream) -> Expr {
        arms.iter_mut().for_each(|arm| self.read_pattern(&mut arm.pattern));
        self.choice(value, &arms, tokens, &|this, body, is_decided| this.all_hold(body, tokens, is_decided))
    }
}
