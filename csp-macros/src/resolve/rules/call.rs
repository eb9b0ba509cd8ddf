//! A call in a rule.

use proc_macro2::Group;
use syn::Result;

use crate::syntax::{Cursor, Expr, ExprKind, Suffix};

/// The path, the brackets and the arguments of a call.
pub(super) fn as_call(expr: &Expr) -> Option<Result<(&syn::Path, &Group, Vec<Expr>)>> {
    let ExprKind::Postfix(root, suffixes) = &expr.kind else { return None };
    let (ExprKind::Path(path), [Suffix::Call(group)]) = (&root.kind, &suffixes[..]) else { return None };
    Some(Cursor::inside(group, 0).list().map(|arguments| (path, group, arguments)))
}
