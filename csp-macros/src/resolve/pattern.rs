//! Patterns against variables, each of which comes to a Boolean expression.

use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::visit_mut::{self, VisitMut};

use super::expr::connective;
use super::rust::Bound;
use super::{Assertion, Binding, Case, Expr, Kind, Resolver, Step, Type};
use crate::syntax::{self, Arm, Comparison, Cursor, ExprKind, NESTING_LIMIT, text};

/// What is known of a `match` on variables before its arms are resolved.
pub struct Subject<'a> {
    value: &'a syntax::Expr,
    /// Whether it has an error, so that nothing is said of the patterns.
    is_invalid: bool,
    /// Whether it may match no arm, as where it is undefined.
    pub is_partial: bool,
    /// The arms, if they are to be checked against each item of a look-up.
    unchecked: Vec<(syn::Pat, bool)>,
}

impl Resolver<'_> {
    /// Checks the value of a `match`, and that its arms leave nothing out.
    pub fn subject<'a, Body>(&mut self, value: &'a syntax::Expr, arms: &[Arm<Body>]) -> Subject<'a> {
        let (errors, mut is_partial) = (self.errors.len(), false);
        let types: Vec<_> = (value.tuple().unwrap_or_else(|| vec![value.clone()]).iter())
            .map(|part| {
                let part = Some(part).filter(|part| self.may_hold_variable(&part.tokens)).map(|part| self.value(part));
                is_partial |= part.as_ref().is_some_and(|part| part.is_partial);
                part.map_or(Type::Unknown, |part| part.ty)
            })
            .collect();
        let mut unchecked = Vec::new();
        let is_open = !arms.iter().any(|arm| arm.guard.is_none() && is_irrefutable(&arm.pattern));
        // Rust checks the arms against the type of the patterns, and a number may lie beyond that.
        is_partial |= is_open && types.iter().any(|ty| matches!(ty, Type::Int));
        if let Some(arm) = arms.get(NESTING_LIMIT) {
            let message = format!("a `match` on variables has at most {NESTING_LIMIT} arms; index an array instead");
            self.errors.at(&arm.pattern, message);
        } else if is_open && self.errors.len() == errors {
            if arms.is_empty() || matches!(types[..], [Type::Int]) {
                self.errors.at(value, "this `match` needs a last arm `_ => ..`, for the values that are left");
            }
            if matches!(types[..], [Type::Unknown]) && self.is_look_up(value) {
                unchecked = arms.iter().map(|arm| (arm.pattern.clone(), arm.guard.is_some())).collect();
            } else {
                let arms = arms.iter().map(|arm| (without_references(&arm.pattern), arm.guard.is_some())).collect();
                self.assertions.push(Assertion::Exhaustive { types, arms, tokens: value.tokens.clone() });
            }
        }
        Subject { value, is_invalid: self.errors.len() > errors, is_partial, unchecked }
    }

    /// Whether an arm applies if no earlier one does. It binds the names of the pattern.
    pub fn applies<Body>(&mut self, subject: &Subject<'_>, arm: &Arm<Body>) -> Expr {
        let (mut bound, depth) = (Vec::new(), self.bindings.len());
        let errors = self.errors.len();
        let test = (!subject.is_invalid).then(|| self.test(subject, subject.value, &arm.pattern, &mut bound));
        let Some(test) = test.filter(|_| self.errors.len() == errors) else {
            self.bind_pattern(&mut arm.pattern.clone(), Binding::Invalid);
            return Expr::invalid(&arm.pattern);
        };
        for (name, value) in bound {
            self.bind(&name, Binding::Matched { value, depth });
        }
        let guard = arm.guard.as_ref().map(|guard| self.boolean(guard));
        conjunction([test].into_iter().chain(guard).collect(), arm.pattern.to_token_stream())
    }

    fn test(
        &mut self,
        subject: &Subject<'_>,
        value: &syntax::Expr,
        pattern: &syn::Pat,
        bound: &mut Vec<(Ident, syntax::Expr)>,
    ) -> Expr {
        let tokens = pattern.to_token_stream();
        let written = |kind| syntax::Expr { kind, tokens: tokens.clone() };
        match (pattern, value.tuple()) {
            (syn::Pat::Wild(_), _) => Expr::truth(true, tokens),
            (syn::Pat::Paren(inner), _) => self.test(subject, value, &inner.pat, bound),
            (syn::Pat::Ident(name), None) if is_binding(name) => {
                bound.push((name.ident.clone(), value.clone()));
                name.subpat
                    .as_ref()
                    .map_or_else(|| Expr::truth(true, tokens), |inner| self.test(subject, value, &inner.1, bound))
            }
            (syn::Pat::Or(_), _) if !bindings_in(pattern).is_empty() => {
                self.invalid(pattern, "on variables, the alternatives of a pattern bind no names")
            }
            (_, None) if !self.may_hold_variable(&value.tokens) => {
                if let Some(name) = bindings_in(pattern).first() {
                    return self.invalid(name, "beside a variable, a pattern binds no part of data; match that first");
                }
                let case =
                    Case { value: self.rust(&value.tokens), pattern: pattern.clone(), guard: None, all: Vec::new() };
                Expr::new(Kind::Case(Box::new(case)), Type::Bool, tokens)
            }
            (_, None)
                if bindings_in(pattern).is_empty() && self.is_look_up(value) && self.value(value).is_look_up() =>
            {
                self.value(value).each_item(
                    Step::Matches(pattern.clone(), subject.unchecked.clone()),
                    Type::Bool,
                    tokens,
                )
            }
            (syn::Pat::Reference(inner), _) => self.test(subject, value, &inner.pat, bound),
            (syn::Pat::Tuple(tuple), Some(parts))
                if tuple.elems.len() == parts.len()
                    && !tuple.elems.iter().any(|part| matches!(part, syn::Pat::Rest(_))) =>
            {
                let tests =
                    parts.iter().zip(&tuple.elems).map(|(part, pattern)| self.test(subject, part, pattern, bound));
                conjunction(tests.collect(), tokens)
            }
            (syn::Pat::Or(or), parts) => match or.cases.iter().map(constant).collect() {
                Some(values) if parts.is_none() => {
                    self.membership(value, &written(ExprKind::Array(values)), tokens.clone())
                }
                _ => connective(
                    true,
                    or.cases.iter().map(|case| self.test(subject, value, case, bound)).collect(),
                    tokens,
                ),
            },
            (_, Some(parts)) => {
                self.invalid(pattern, format_args!("expected `_`, or a tuple of {} patterns", parts.len()))
            }
            (_, None) => match constant(pattern) {
                Some(range @ syntax::Expr { kind: ExprKind::Range { .. }, .. }) => {
                    self.membership(value, &range, tokens)
                }
                Some(other) => self.boolean(&written(ExprKind::Compare(
                    Comparison::Eq,
                    Box::new(value.clone()),
                    Box::new(other),
                    None,
                ))),
                None => {
                    self.invalid(pattern, "a variable matches a literal, a range, a variant, a constant, a name or `_`")
                }
            },
        }
    }

    /// The value of a name that a pattern has bound, when `depth` names were in scope.
    pub fn matched(&mut self, name: &Ident, value: &syntax::Expr, depth: usize) -> Expr {
        let later = self.bindings.split_off(depth);
        let hides = |entry: &&(String, Binding)| {
            !matches!(entry.1, Binding::Matched { .. }) && mentions(&value.tokens, &entry.0)
        };
        let resolved = match later.iter().find(hides) {
            Some((hidden, _)) => {
                let value = text(value.tokens.clone());
                self.invalid(
                    name,
                    format_args!("`{name}` stands for `{value}`, but this arm has another `{hidden}`; rename it"),
                )
            }
            None => self.value(value),
        };
        self.bindings.extend(later);
        Expr { tokens: name.to_token_stream(), ..resolved }
    }
}

fn conjunction(mut operands: Vec<Expr>, tokens: TokenStream) -> Expr {
    operands.retain(|operand| operand.literal() != Some(1));
    if operands.is_empty() { Expr::truth(true, tokens) } else { connective(false, operands, tokens) }
}

/// By convention a capital starts a constant or a variant.
fn is_binding(name: &syn::PatIdent) -> bool {
    !name.ident.to_string().starts_with(char::is_uppercase)
}

pub fn bindings_in(pattern: &syn::Pat) -> Vec<Ident> {
    let mut bound = Bound::default();
    bound.visit_pat_mut(&mut pattern.clone());
    bound.0
}

pub fn is_irrefutable(pattern: &syn::Pat) -> bool {
    match pattern {
        syn::Pat::Wild(_) => true,
        syn::Pat::Ident(name) => is_binding(name) && name.subpat.is_none(),
        syn::Pat::Reference(inner) => is_irrefutable(&inner.pat),
        syn::Pat::Tuple(tuple) => tuple.elems.iter().all(is_irrefutable),
        _ => false,
    }
}

/// A pattern that is a value or a range, as an expression.
fn constant(pattern: &syn::Pat) -> Option<syntax::Expr> {
    let is_constant = matches!(pattern, syn::Pat::Lit(_) | syn::Pat::Range(_) | syn::Pat::Path(_) | syn::Pat::Ident(_));
    Cursor::new(pattern.to_token_stream()).whole(Cursor::expr).ok().filter(|_| is_constant)
}

fn without_references(pattern: &syn::Pat) -> syn::Pat {
    struct Strip;
    impl VisitMut for Strip {
        fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
            visit_mut::visit_pat_mut(self, pattern);
            if let syn::Pat::Reference(reference) = pattern {
                *pattern = (*reference.pat).clone();
            }
        }
    }
    let mut pattern = pattern.clone();
    Strip.visit_pat_mut(&mut pattern);
    pattern
}

fn mentions(tokens: &TokenStream, name: &str) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => mentions(&group.stream(), name),
        TokenTree::Ident(ident) => ident == name,
        _ => false,
    })
}
