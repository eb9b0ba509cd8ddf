//! What a `match` on variables matches. It is evaluated once, before any arm.

use std::rc::Rc;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::visit_mut::{self, VisitMut};

use super::bound::{bindings_in, is_capitalised, is_irrefutable};
use super::forms::has_own_form;
use super::operand::Operand;
use super::optional::Optional;
use super::{Assertion, Expr, Kind, Local, Place, Resolver, Type};
use crate::syntax::{self, Arm, ExprKind, NESTING_LIMIT};

/// What is known of a `match` on variables before its arms are resolved.
pub struct Subject {
    pub value: Part,
    pub locals: Vec<Local>,
    /// Whether it has an error, so that nothing is said of the patterns.
    pub is_invalid: bool,
    /// Whether it may match no arm, as where it is undefined.
    pub is_partial: bool,
    /// The arms, if they are to be checked against each item of a look-up.
    pub unchecked: Vec<(syn::Pat, bool)>,
}

/// The subject, or a part of its tuple.
pub enum Part {
    Tuple(Vec<Part>),
    /// What the language tests: variables, or data that comes to a number.
    Value(Rc<Operand>),
    /// What Rust tests: data of any type, perhaps at a variable index.
    Rust(Rc<Operand>),
    /// An optional variable, with its value.
    Optional(Box<Optional>, Rc<Operand>),
}

impl Resolver<'_> {
    /// Checks the value of a `match`, and that its arms leave nothing out.
    pub fn subject<Body>(&mut self, written: &syntax::Expr, arms: &[Arm<Body>]) -> Subject {
        let (errors, mut locals) = (self.errors.len(), Vec::new());
        let value = self.part(written, arms, true, &mut locals);
        let parts = if let Part::Tuple(parts) = &value { parts.as_slice() } else { std::slice::from_ref(&value) };
        let variables = parts.iter().map(|part| match part {
            Part::Value(operand) | Part::Rust(operand) if !operand.is_data() => Some(operand),
            _ => None,
        });
        let types = variables.clone().zip(parts).enumerate().map(|(position, (operand, part))| match part {
            Part::Optional(it, _) => option_of(&it.ty, arms, (parts.len() > 1).then_some(position)),
            _ => operand.map_or(Type::Unknown, |it| it.ty().clone()),
        });
        let types: Vec<_> = types.collect();
        let is_open = !arms.iter().any(|arm| arm.guard.is_none() && is_irrefutable(&arm.pattern));
        // Rust checks the arms against the type of the patterns, and a number may lie beyond that.
        let is_partial = variables.flatten().any(|part| part.is_partial())
            || is_open && parts.iter().any(|part| matches!(part, Part::Value(value) if value.is_partial()))
            || is_open
                && parts
                    .iter()
                    .any(|part| matches!(part, Part::Optional(it, _) if it.is_indexed() || matches!(it.ty, Type::Int)))
            || is_open && types.iter().any(|ty| matches!(ty, Type::Int));
        let mut unchecked = Vec::new();
        if let Some(arm) = arms.get(NESTING_LIMIT) {
            let message = format!("a `match` on variables has at most {NESTING_LIMIT} arms; index an array instead");
            self.errors.at(&arm.pattern, message);
        } else if is_open && self.errors.len() == errors {
            if arms.is_empty() || matches!(types[..], [Type::Int]) {
                self.errors.at(written, "this `match` needs a last arm `_ => ..`, for the values that are left");
            }
            if matches!(value, Part::Rust(_)) {
                unchecked = arms.iter().map(|arm| (arm.pattern.clone(), arm.guard.is_some())).collect();
            } else {
                let arms = arms.iter().map(|arm| (without_references(&arm.pattern), arm.guard.is_some())).collect();
                self.assertions.push(Assertion::Exhaustive { types, arms, tokens: written.tokens.clone() });
            }
        }
        Subject { value, locals, is_invalid: self.errors.len() > errors, is_partial, unchecked }
    }

    fn part<Body>(
        &mut self,
        written: &syntax::Expr,
        arms: &[Arm<Body>],
        is_whole: bool,
        locals: &mut Vec<Local>,
    ) -> Part {
        let has_variable = self.may_hold_variable(&written.tokens);
        if let Some(parts) = written.tuple().filter(|_| is_whole || !has_variable) {
            return Part::Tuple(parts.iter().map(|part| self.part(part, arms, false, locals)).collect());
        }
        if self.is_optional(written) {
            let Some(optional) = self.optional(written, locals) else {
                return Part::Value(Rc::new(Operand(Expr::invalid(written))));
            };
            let value = Rc::new(self.bind_operand(optional.value(), locals));
            return Part::Optional(optional.into(), value);
        }
        let mut value = if has_variable || written.is_not_rust() || is_number(written, arms) {
            self.value(written)
        } else {
            Expr::new(Kind::Place(Place::of(self.rust(&written.tokens))), Type::Unknown, written.tokens.clone())
        };
        if matches!(value.ty, Type::Called(_)) {
            let is_truth = arms
                .iter()
                .any(|arm| ["true", "false"].iter().any(|it| arm.pattern.to_token_stream().to_string().contains(it)));
            self.expect(&mut value, if is_truth { &Type::Bool } else { &Type::Int });
        }
        let is_leaf = matches!((&*value.kind, &value.ty), (Kind::Place(place), Type::Unknown) if place.is_data())
            && !value.binds_names();
        let is_rust = is_leaf || value.is_look_up() && self.is_look_up(written);
        let operand = Rc::new(self.bind_subject(value, locals));
        if is_rust { Part::Rust(operand) } else { Part::Value(operand) }
    }
}

/// The type that Rust is to check the patterns of an optional variable against, which is at `position` in a tuple.
fn option_of<Body>(ty: &Type, arms: &[Arm<Body>], position: Option<usize>) -> Type {
    let says_nothing = |arm: &Arm<Body>| {
        let pattern = match (&arm.pattern, position) {
            (syn::Pat::Tuple(tuple), Some(position)) => tuple.elems.get(position).unwrap_or(&arm.pattern),
            (pattern, _) => pattern,
        };
        !has_value_pattern(pattern.to_token_stream())
    };
    let inner = match ty {
        Type::Bool => quote!(bool),
        Type::Named { path, .. } => quote!(#path),
        _ if arms.iter().all(says_nothing) => quote!(()),
        _ => quote!(_),
    };
    Type::Named { path: syn::parse_quote!(::core::option::Option<#inner>), local: true }
}

/// Whether a pattern of an `Option` holds a literal or a constant, from which Rust can tell the type inside.
fn has_value_pattern(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_value_pattern(group.stream()),
        TokenTree::Ident(name) => {
            name == "true"
                || name == "false"
                || is_capitalised(&name) && !["Some", "None", "Option"].iter().any(|it| name == it)
        }
        other => matches!(other, TokenTree::Literal(_)),
    })
}

/// Whether data beside a variable is to be read as a constraint would read it, and so with exact arithmetic.
fn is_number<Body>(data: &syntax::Expr, arms: &[Arm<Body>]) -> bool {
    let is_computed = matches!(data.kind, ExprKind::Chain(..) | ExprKind::Neg(_)) || has_own_form(data, true);
    let is_named = arms.iter().any(|arm| !bindings_in(&arm.pattern).is_empty());
    let takes_others = arms.iter().any(|arm| has_other_literal(arm.pattern.to_token_stream()));
    (is_computed || is_named) && !takes_others && !matches!(data.kind, ExprKind::Range { .. })
}

/// Whether they hold a literal that is no integer.
fn has_other_literal(tokens: TokenStream) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Group(group) => has_other_literal(group.stream()),
        TokenTree::Literal(literal) => !matches!(syn::Lit::new(literal), syn::Lit::Int(_)),
        _ => false,
    })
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
