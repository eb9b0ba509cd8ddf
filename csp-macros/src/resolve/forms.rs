//! What the form of an expression shows, before any name is looked up.

use proc_macro2::{TokenStream, TokenTree};

use crate::syntax::{self, ExprKind};

/// Whether it is plainly floating point, whose arithmetic is left to Rust.
pub(super) fn is_float(expr: &syntax::Expr) -> bool {
    match &expr.kind {
        ExprKind::Neg(inner) | ExprKind::Postfix(inner, _) => is_float(inner),
        ExprKind::Chain(first, rest) => is_float(first) || rest.iter().any(|link| is_float(&link.2)),
        ExprKind::Path(path) => path.segments.iter().any(|segment| is_float_type(&segment.ident)),
        ExprKind::Rust => ends_in_float(&expr.tokens),
        _ => false,
    }
}

fn is_float_type(name: &proc_macro2::Ident) -> bool {
    name == "f32" || name == "f64"
}

/// Whether the tokens are a float literal, or a cast to a float.
fn ends_in_float(tokens: &TokenStream) -> bool {
    match tokens.clone().into_iter().last() {
        Some(TokenTree::Group(group)) => ends_in_float(&group.stream()),
        Some(TokenTree::Literal(literal)) => matches!(syn::Lit::new(literal), syn::Lit::Float(_)),
        Some(TokenTree::Ident(name)) => is_float_type(&name),
        _ => false,
    }
}

/// Whether it holds a generator or `in`, which Rust does not have; with `calls`, any built-in function.
pub(super) fn has_own_form(expr: &syntax::Expr, calls: bool) -> bool {
    let any = |exprs: &[&syntax::Expr]| exprs.iter().any(|expr| has_own_form(expr, calls));
    match &expr.kind {
        ExprKind::In(..) | ExprKind::Generator(..) => true,
        ExprKind::Neg(a) | ExprKind::Not(a) => any(&[a]),
        ExprKind::Rust => match expr.cast() {
            Some((operand, _)) => has_own_form(&operand, false),
            None => expr.tuple().is_some() && expr.is_not_rust(),
        },
        ExprKind::Compare(_, a, b, equals) => equals.is_some() || any(&[a, b]),
        ExprKind::If(a, b, c) => any(&[a, b, c]),
        ExprKind::Chain(first, rest) => any(&[first]) || rest.iter().any(|link| any(&[&link.2])),
        ExprKind::Array(items) => items.iter().any(|item| any(&[item])),
        ExprKind::Postfix(root, suffixes) => match (root.name(), suffixes.as_slice()) {
            (Some(name), [syntax::Suffix::Call(group)])
                if super::globals::FUNCTIONS.iter().any(|function| name == function) =>
            {
                calls
                    || syntax::Cursor::inside(group, 0)
                        .list()
                        .is_ok_and(|arguments| arguments.iter().any(|argument| any(&[argument])))
            }
            (Some(name), [syntax::Suffix::Call(_)]) if name == "count_distinct" => expr.is_not_rust(),
            _ => false,
        },
        _ => false,
    }
}
