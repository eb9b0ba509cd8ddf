//! Patterns against variables, each of which comes to a Boolean expression.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::parse_quote;
use syn::visit_mut::{self, VisitMut};

use super::bound::{bindings_in, is_binding, is_capitalised};
use super::expr::connective;
use super::operand::Operand;
use super::spelling::same_hygiene;
use super::subject::{Part, Subject};
use super::{Assertion, Binding, Expr, Kind, Resolver, Step, Type};
use crate::syntax::{self, Arm, Comparison, Cursor, ExprKind, text};

/// Spells out what a name in a pattern is, where the model shows that its case is misleading.
struct Reading<'a, 'b>(&'a Resolver<'b>);

impl VisitMut for Reading<'_, '_> {
    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        visit_mut::visit_pat_mut(self, pattern);
        let syn::Pat::Ident(syn::PatIdent { ident, by_ref: None, mutability: None, subpat: None, .. }) = pattern else {
            return;
        };
        if self.0.constants.contains(&ident.unraw()) {
            *pattern = syn::Pat::Path(parse_quote!(#ident));
        } else if is_capitalised(ident) && self.0.lookup(ident).is_some() {
            // No local can have the name of a constant.
            *pattern = parse_quote!(#ident @ _);
        }
    }
}

impl Resolver<'_> {
    /// Makes plain which names of a pattern it binds.
    pub fn read_pattern(&self, pattern: &mut syn::Pat) {
        Reading(self).visit_pat_mut(pattern);
    }

    /// Whether an arm applies if no earlier one does. It binds the names of the pattern.
    pub fn applies<Body>(&mut self, subject: &Subject, arm: &Arm<Body>) -> Expr {
        let (mut bound, depth) = (Vec::new(), self.bindings.len());
        let errors = self.errors.len();
        let test = (!subject.is_invalid).then(|| self.test(subject, &subject.value, &arm.pattern, &mut bound));
        let Some(test) = test.filter(|_| self.errors.len() == errors) else {
            self.bind_pattern(&mut arm.pattern.clone(), Binding::Invalid);
            return Expr::invalid(&arm.pattern);
        };
        for (name, value) in bound {
            self.assertions.push(Assertion::Binds(name.clone(), None));
            self.bind(&name, Binding::Matched { value, depth });
        }
        let guard = arm.guard.as_ref().map(|guard| self.boolean(guard));
        conjunction([test].into_iter().chain(guard).collect(), arm.pattern.to_token_stream())
    }

    fn test(
        &mut self,
        subject: &Subject,
        part: &Part,
        pattern: &syn::Pat,
        bound: &mut Vec<(Ident, Rc<Operand>)>,
    ) -> Expr {
        let tokens = pattern.to_token_stream();
        let binds = !bindings_in(pattern).is_empty();
        match (pattern, part) {
            (syn::Pat::Wild(_), _) => Expr::truth(true, tokens),
            (syn::Pat::Paren(inner), _) => self.test(subject, part, &inner.pat, bound),
            (syn::Pat::Ident(name), Part::Value(value) | Part::Rust(value)) if is_binding(name) => {
                bound.push((name.ident.clone(), value.clone()));
                name.subpat
                    .as_ref()
                    .map_or_else(|| Expr::truth(true, tokens), |inner| self.test(subject, part, &inner.1, bound))
            }
            (syn::Pat::Or(_), _) if binds => self.invalid(
                pattern,
                "on variables, the alternatives of a pattern bind no names; \
                     a constant needs a capital letter or a path",
            ),
            (_, Part::Rust(value)) if value.is_data() && binds => self.invalid(
                &bindings_in(pattern)[0],
                "beside a variable, a pattern binds no part of data; match that first",
            ),
            (_, Part::Rust(value)) if !binds => {
                let (value, step) = (value.get(), Step::Matches(pattern.clone(), subject.unchecked.clone()));
                match *value.kind {
                    Kind::Place(mut place) => {
                        place.steps.push(step);
                        Expr::new(Kind::Place(place), Type::Bool, tokens)
                    }
                    _ => value.each_item(step, Type::Bool, tokens),
                }
            }
            (syn::Pat::Reference(inner), _) => self.test(subject, part, &inner.pat, bound),
            (syn::Pat::Tuple(tuple), Part::Tuple(parts))
                if tuple.elems.len() == parts.len()
                    && !tuple.elems.iter().any(|part| matches!(part, syn::Pat::Rest(_))) =>
            {
                let tests =
                    parts.iter().zip(&tuple.elems).map(|(part, pattern)| self.test(subject, part, pattern, bound));
                conjunction(tests.collect(), tokens)
            }
            (syn::Pat::Or(or), _) => match (or.cases.iter().map(constant).collect(), part) {
                (Some(values), Part::Value(value) | Part::Rust(value)) => {
                    let set = syntax::Expr { kind: ExprKind::Array(values), tokens: tokens.clone() };
                    self.membership(value.get(), &set, false, tokens)
                }
                _ => connective(true, or.cases.iter().map(|it| self.test(subject, part, it, bound)).collect(), tokens),
            },
            (syn::Pat::TupleStruct(some), Part::Optional(it, value))
                if ends_in(&some.path, "Some") && some.elems.len() == 1 =>
            {
                let inner = self.test(subject, &Part::Value(value.clone()), &some.elems[0], bound);
                conjunction(vec![it.is_some(), inner], tokens)
            }
            (syn::Pat::Ident(none), Part::Optional(it, _)) if none.ident == "None" => it.is_none(),
            (syn::Pat::Path(none), Part::Optional(it, _)) if ends_in(&none.path, "None") => it.is_none(),
            (_, Part::Optional(..)) => self.invalid(pattern, "an optional variable matches `Some(..)`, `None` or `_`"),
            (_, Part::Tuple(parts)) => {
                self.invalid(pattern, format_args!("expected `_`, or a tuple of {} patterns", parts.len()))
            }
            (_, Part::Value(value) | Part::Rust(value)) => match constant(pattern) {
                Some(range @ syntax::Expr { kind: ExprKind::Range { .. }, .. }) => {
                    self.membership(value.get(), &range, false, tokens)
                }
                Some(other) => {
                    let other = self.value(&other);
                    self.comparison(Comparison::Eq, value.get(), other, tokens)
                }
                None => {
                    self.invalid(pattern, "a variable matches a literal, a range, a variant, a constant, a name or `_`")
                }
            },
        }
    }

    /// The value of a name that a pattern has bound, when `depth` names were in scope.
    pub fn matched(&mut self, name: &Ident, value: &Operand, depth: usize) -> Expr {
        let binder = self.position(name).map(|position| &self.bindings[position].name);
        if let Some(binder) = binder.filter(|binder| !same_hygiene(binder, name)) {
            self.assertions.push(Assertion::Binds(binder.clone(), Some(name.clone())));
        }
        // The items of a look-up are reached anew for each use, by the names that they are written with.
        let hider = self.bindings[depth..].iter().find(|entry| {
            value.is_look_up()
                && !matches!(entry.binding, Binding::Matched { .. })
                && mentions(value.tokens(), &entry.name)
        });
        if let Some(hidden) = hider.map(|entry| entry.name.clone()) {
            let value = text(value.tokens().clone());
            let message = format!("`{name}` stands for `{value}`, but this arm has another `{hidden}`; rename it");
            return self.invalid(name, message);
        }
        Expr { tokens: name.to_token_stream(), ..value.get() }
    }
}

fn ends_in(path: &syn::Path, name: &str) -> bool {
    path.segments.last().is_some_and(|last| last.ident == name)
}

fn conjunction(mut operands: Vec<Expr>, tokens: TokenStream) -> Expr {
    operands.retain(|operand| operand.literal() != Some(1) || !operand.locals.is_empty());
    if operands.is_empty() { Expr::truth(true, tokens) } else { connective(false, operands, tokens) }
}

/// A pattern that is a value or a range, as an expression.
fn constant(pattern: &syn::Pat) -> Option<syntax::Expr> {
    let is_constant = matches!(pattern, syn::Pat::Lit(_) | syn::Pat::Range(_) | syn::Pat::Path(_) | syn::Pat::Ident(_));
    Cursor::new(pattern.to_token_stream()).whole(Cursor::expr).ok().filter(|_| is_constant)
}

fn mentions(tokens: &TokenStream, name: &Ident) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(&group.stream(), name),
        TokenTree::Ident(ident) => ident.unraw() == name.unraw() && same_hygiene(&ident, name),
        _ => false,
    })
}
