//! `holds(f(x, y))`.

use proc_macro2::TokenStream;

use super::{Expr, Kind, Resolver, Type};
use crate::syntax::{self, Cursor, ExprKind, Suffix};

impl Resolver<'_> {
    /// The constraint `holds(call)`, whose tokens are `tokens`.
    pub fn holds(&mut self, call: &syntax::Expr, tokens: TokenStream) -> Expr {
        const EXPECTED: &str = "expected a call of a function, as in `holds(f(x, y))`";
        let ExprKind::Postfix(root, suffixes) = &call.kind else { return self.invalid(call, EXPECTED) };
        let (ExprKind::Path(function), [Suffix::Call(group)]) = (&root.kind, suffixes.as_slice()) else {
            return self.invalid(call, EXPECTED);
        };
        if let Some(name) = function.get_ident() {
            if self.lookup(name).is_some() {
                return self
                    .invalid(name, format!("`{name}` must be a `fn` item: it is called after `new` has returned"));
            }
            if self.names.signatures.contains_key(&super::spelling(name)) {
                return self.invalid(name, format!("`{name}` is a constraint already; call it without `holds`"));
            }
        }
        let Some(arguments) = self.errors.keep(Cursor::inside(group, 0).list()) else { return Expr::invalid(call) };
        let arguments = arguments.iter().map(|argument| self.value(argument)).collect();
        Expr::new(Kind::Holds(function.clone(), arguments), Type::Bool, tokens)
    }
}
