//! Operands that a form uses twice, or out of turn. Each is evaluated once, into locals, and then referred to.
//!
//! An [`Expr`] cannot be cloned, so this is the only way to use one twice.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::globals::built_in_names;
use super::{Expr, Kind, Place, Step, Type};

/// An expression that evaluates nothing: its leaves are literals and locals.
pub struct Operand(pub(super) Expr);

impl Operand {
    /// One more use of it.
    pub fn get(&self) -> Expr {
        again(&self.0)
    }

    pub fn ty(&self) -> &Type {
        &self.0.ty
    }

    pub fn is_partial(&self) -> bool {
        self.0.is_partial
    }

    pub fn is_data(&self) -> bool {
        self.0.is_data
    }

    pub fn is_look_up(&self) -> bool {
        self.0.is_look_up()
    }

    pub fn tokens(&self) -> &TokenStream {
        &self.0.tokens
    }
}

fn again(expr: &Expr) -> Expr {
    let kind = match &*expr.kind {
        Kind::Literal(value) => Kind::Literal(*value),
        Kind::Local(name, value) => Kind::Local(name.clone(), value.clone()),
        Kind::Shared(shared) => Kind::Shared(shared.clone()),
        Kind::Place(place) => Kind::Place(place_again(place)),
        Kind::Element(place, indices) => Kind::Element(place_again(place), indices.iter().map(again).collect()),
        Kind::Sum(terms) => Kind::Sum(terms.iter().map(|(minus, term)| (*minus, again(term))).collect()),
        Kind::Binary(arithmetic, a, b) => Kind::Binary(*arithmetic, again(a), again(b)),
        Kind::Abs(inner) => Kind::Abs(again(inner)),
        _ => unreachable!("an operand has no other form"),
    };
    let Expr { is_data, is_partial, .. } = *expr;
    Expr { is_data, is_partial, ..Expr::new(kind, expr.ty.clone(), expr.tokens.clone()) }
}

/// The place of a look-up that [`super::Resolver::bind_operand`] has been through.
pub fn place_again(place: &Place) -> Place {
    let step = |step: &Step| match step {
        Step::At(index) => Step::At(again(index)),
        Step::Slice(start, end) => Step::Slice(start.as_ref().map(again), end.as_ref().map(again)),
        Step::Key(key) => Step::Key(again(key)),
        Step::Flag(value) => Step::Flag(again(value)),
        Step::Each => Step::Each,
        Step::Last => Step::Last,
        Step::Member(tokens) => Step::Member(tokens.clone()),
        Step::Cast(ty) => Step::Cast(ty.clone()),
        Step::Compare { .. } | Step::Matches(..) => unreachable!("a test ends a look-up"),
    };
    Place { root: place.root.clone(), steps: place.steps.iter().map(step).collect() }
}

/// Whether evaluating these tokens may do more than read: they hold a block, a macro or a call that is not ours.
pub fn has_effect(tokens: &TokenStream) -> bool {
    const READS: [&str; 9] = ["len", "is_empty", "iter", "in", "if", "match", "for", "else", "as"];
    let mut before = None;
    tokens.clone().into_iter().any(|token| {
        let is_effect = match (&before, &token) {
            (Some(TokenTree::Ident(name)), TokenTree::Group(group)) if group.delimiter() == Delimiter::Parenthesis => {
                !READS.into_iter().chain(built_in_names()).any(|known| name == known)
            }
            (Some(TokenTree::Group(_)), TokenTree::Group(group)) => group.delimiter() == Delimiter::Parenthesis,
            (Some(TokenTree::Ident(name)), TokenTree::Punct(punct)) => {
                punct.as_char() == '!' && punct.spacing() == proc_macro2::Spacing::Alone && name != "if"
            }
            (Some(TokenTree::Punct(end)), TokenTree::Group(group)) if end.as_char() == '>' => {
                end.spacing() == proc_macro2::Spacing::Alone && group.stream().is_empty()
            }
            (_, TokenTree::Punct(punct)) => punct.as_char() == ';',
            _ => false,
        };
        let is_effect = is_effect || matches!(&token, TokenTree::Group(group) if has_effect(&group.stream()));
        before = Some(token);
        is_effect
    })
}

/// Whether there is a `mut` among these tokens.
pub fn has_mut(tokens: &TokenStream) -> bool {
    tokens.clone().into_iter().any(|token| match token {
        TokenTree::Group(group) => has_mut(&group.stream()),
        TokenTree::Ident(word) => word == "mut",
        _ => false,
    })
}
