//! Optional variables. Each is a Boolean for whether it has a value, and that value, which is otherwise undefined.

use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::{quote, quote_spanned};

use super::compound::Held;
use super::expr::connective;
use super::operand::Operand;
use super::{Binding, Compound, Expr, Kind, Local, Place, Resolver, Rust, Type};
use crate::syntax::{self, Closure, Comparison, Cursor, ExprKind, Method, Suffix};

/// An optional variable that has been evaluated. At an index that is out of range it is neither `None` nor `Some`.
pub struct Optional {
    held: Held,
    pub ty: Type,
    pub tokens: TokenStream,
}

/// A side of a comparison with an optional variable.
enum Side {
    Variable(Optional),
    None,
    Some(Operand),
    /// An `Option` of data: whether it has a value, and that value.
    Data(Rust, Rust),
}

impl Optional {
    pub fn is_indexed(&self) -> bool {
        self.held.is_indexed()
    }

    fn has_value(&self) -> Expr {
        self.held.variable(&quote!(has_value), Type::Bool, false)
    }

    pub fn value(&self) -> Expr {
        self.held.variable(&quote!(value), self.ty.clone(), true)
    }

    fn boolean(&self, kind: Kind) -> Expr {
        Expr::new(kind, Type::Bool, self.tokens.clone())
    }

    pub fn is_some(&self) -> Expr {
        connective(false, vec![self.has_value()], self.tokens.clone())
    }

    pub fn is_none(&self) -> Expr {
        let no = Expr::number(0, self.tokens.clone());
        self.boolean(if self.is_indexed() {
            Kind::Compare(Comparison::Eq, self.has_value(), no)
        } else {
            Kind::Not(self.has_value())
        })
    }

    /// That its index is in range, unless that is sure.
    fn exists(&self) -> Option<Expr> {
        let yes = Expr::number(1, self.tokens.clone());
        self.is_indexed().then(|| self.boolean(Kind::Compare(Comparison::Le, self.has_value(), yes)))
    }
}

impl Resolver<'_> {
    pub fn is_optional(&self, expr: &syntax::Expr) -> bool {
        matches!(self.single_compound(expr).as_deref(), Some(Compound::Optional(_)))
    }

    /// Evaluates the optional variable that `expr` is into `locals`; `None` after a mistake.
    pub fn optional(&mut self, expr: &syntax::Expr, locals: &mut Vec<Local>) -> Option<Optional> {
        let item = self.single_compound(expr)?;
        let Compound::Optional(ty) = &*item else { return None };
        Some(Optional { held: self.hold(expr, locals)?, ty: ty.clone(), tokens: expr.tokens.clone() })
    }

    /// The call `method` on an optional variable.
    pub fn optional_method(&mut self, method: &Method, tokens: &TokenStream) -> Option<Expr> {
        const METHODS: [&str; 9] = [
            "is_some",
            "is_none",
            "unwrap",
            "expect",
            "unwrap_or",
            "unwrap_or_default",
            "map_or",
            "is_some_and",
            "is_none_or",
        ];
        if !method.is_any_of(&METHODS) || !self.is_optional(&method.receiver) {
            return None;
        }
        let mut locals = Vec::new();
        let result = self.optional(&method.receiver, &mut locals).map(|it| self.applied_to(&it, method, tokens));
        let result = result.and_then(|result| self.errors.keep(result)).unwrap_or_else(|| Expr::invalid(tokens));
        Some(self.after(locals, Expr { tokens: tokens.clone(), ..result }))
    }

    fn applied_to(&mut self, it: &Optional, method: &Method, tokens: &TokenStream) -> syn::Result<Expr> {
        let (name, arguments) = (method.name.to_string(), Cursor::inside(&method.arguments, 0));
        if ["is_some", "is_none", "unwrap", "unwrap_or_default"].contains(&name.as_str()) {
            arguments.expect_end()?;
        }
        let (mut then, mut otherwise) = match name.as_str() {
            "is_some" => return Ok(it.is_some()),
            "is_none" => return Ok(it.is_none()),
            "unwrap" | "expect" => return Ok(it.value()),
            "is_some_and" | "is_none_or" => {
                let mut test = self.with_value(it, method.closure()?);
                self.expect(&mut test, &Type::Bool);
                let passes = connective(false, vec![it.is_some(), test], tokens.clone());
                return Ok(if name == "is_some_and" {
                    passes
                } else {
                    connective(true, vec![it.is_none(), passes], tokens.clone())
                });
            }
            "unwrap_or" => (it.value(), self.value(&arguments.whole(Cursor::expr)?)),
            "map_or" => {
                let (otherwise, closure) = method.value_and_closure()?;
                let otherwise = self.value(&otherwise);
                (self.with_value(it, closure), otherwise)
            }
            _ if matches!(it.ty, Type::Named { .. }) => {
                return Err(syn::Error::new_spanned(&method.name, "name the value, as in `unwrap_or(0)`"));
            }
            _ => (it.value(), Expr::invalid(tokens)),
        };
        let ty = match (&then.ty, &otherwise.ty) {
            (Type::Bool, Type::Unknown) => Type::Bool,
            (a, b) => Type::shared([a, b].into_iter()),
        };
        self.expect(&mut then, &ty);
        self.expect(&mut otherwise, &ty);
        let choose =
            |condition, then, otherwise| Expr::new(Kind::If(condition, then, otherwise), ty.clone(), tokens.clone());
        if let Some(exists) = it.exists() {
            let mut undefined = Expr::undefined(tokens.clone());
            self.expect(&mut undefined, &ty);
            otherwise = choose(exists, otherwise, undefined);
        }
        Ok(choose(it.is_some(), then, otherwise))
    }

    /// What a closure gives for the value.
    fn with_value(&mut self, it: &Optional, Closure { pattern, body }: Closure) -> Expr {
        self.scoped(|this| {
            let mut locals = Vec::new();
            let value = Rc::new(this.bind_operand(it.value(), &mut locals));
            this.bind_pattern(&mut pattern.clone(), Binding::Matched { value, depth: this.bindings.len() });
            let result = this.value(&body);
            this.after(locals, result)
        })
    }

    /// `a` compared with `b`, if one is an optional variable.
    pub fn compare_optionals(
        &mut self,
        comparison: Comparison,
        sides: [&syntax::Expr; 2],
        tokens: &TokenStream,
    ) -> Option<Expr> {
        if !sides.iter().any(|side| self.is_optional(side)) {
            return None;
        } else if !matches!(comparison, Comparison::Eq | Comparison::Ne) {
            return Some(self.invalid(
                tokens,
                "an optional variable takes `==` and `!=`; \
                 to order its value, use `if let Some(..)` or `unwrap_or(..)`",
            ));
        }
        let mut locals = Vec::new();
        let is_choice = |side: &&syntax::Expr| matches!(side.kind, ExprKind::If(..)) && self.is_beyond_rust(side);
        let test = if let Some(choice) = sides.iter().position(is_choice) {
            self.optional(sides[1 - choice], &mut locals)
                .map(|it| self.against_written(comparison, &it, sides[choice], tokens))
        } else {
            match sides.map(|side| self.side(side, &mut locals)) {
                [Some(Side::Variable(it)), Some(other)] | [Some(other), Some(Side::Variable(it))] => {
                    Some(self.against(comparison, &it, other, tokens))
                }
                _ => None,
            }
        };
        Some(self.after(locals, test.unwrap_or_else(|| Expr::invalid(tokens))))
    }

    /// `it` compared with an `Option` that may be an `if`.
    fn against_written(
        &mut self,
        comparison: Comparison,
        it: &Optional,
        other: &syntax::Expr,
        tokens: &TokenStream,
    ) -> Expr {
        if let ExprKind::If(condition, then, otherwise) = &other.kind {
            let condition = self.boolean(condition);
            let [then, otherwise] =
                [then, otherwise].map(|branch| self.against_written(comparison, it, branch, tokens));
            return Expr::new(Kind::If(condition, then, otherwise), Type::Bool, tokens.clone());
        }
        let mut locals = Vec::new();
        let test = self.side(other, &mut locals).map(|other| self.against(comparison, it, other, tokens));
        self.after(locals, test.unwrap_or_else(|| Expr::invalid(tokens)))
    }

    fn against(&mut self, comparison: Comparison, it: &Optional, other: Side, tokens: &TokenStream) -> Expr {
        let mut equals = |value: Expr| self.comparison(Comparison::Eq, it.value(), value, tokens.clone());
        let data = |rust, ty| Expr::new(Kind::Place(Place::of(rust)), ty, tokens.clone());
        // Like any comparison, `!=` is false unless both sides are defined.
        let (equal, defined) = match other {
            Side::None => (it.is_none(), None),
            Side::Some(value) => {
                let defined =
                    value.is_partial().then(|| it.boolean(Kind::Compare(Comparison::Eq, value.get(), value.get())));
                (equals(value.get()), defined)
            }
            Side::Data(is_some, value) => (
                it.boolean(Kind::If(data(is_some, Type::Bool), equals(data(value, Type::Unknown)), it.is_none())),
                None,
            ),
            Side::Variable(other) => {
                let neither = connective(false, vec![it.is_none(), other.is_none()], tokens.clone());
                (connective(true, vec![neither, equals(other.value())], tokens.clone()), other.exists())
            }
        };
        let test = match comparison {
            Comparison::Eq => equal,
            _ => {
                let tests = it.exists().into_iter().chain(defined).chain([it.boolean(Kind::Not(equal))]);
                connective(false, tests.collect(), tokens.clone())
            }
        };
        Expr { tokens: tokens.clone(), ..test }
    }

    fn side(&mut self, expr: &syntax::Expr, locals: &mut Vec<Local>) -> Option<Side> {
        let is = |expr: &syntax::Expr, name: &str| match &expr.kind {
            ExprKind::Path(path) => path.segments.last().is_some_and(|last| last.ident == name),
            _ => false,
        };
        match &expr.direct().kind {
            _ if self.is_optional(expr) => self.optional(expr, locals).map(Side::Variable),
            _ if is(expr.direct(), "None") => Some(Side::None),
            ExprKind::Postfix(root, suffixes) if is(root, "Some") && suffixes.len() == 1 => {
                let Suffix::Call(group) = &suffixes[0] else { return None };
                let value = self.errors.keep(Cursor::inside(group, 0).whole(Cursor::expr))?;
                let value = self.value(&value);
                Some(Side::Some(self.bind_operand(value, locals)))
            }
            kind if self.is_beyond_rust(expr) || matches!(kind, ExprKind::Int(_) | ExprKind::Bool(_)) => {
                let errors = self.errors.len();
                self.value(expr);
                if self.errors.len() == errors && !matches!(self.shape_of(expr), Some(Binding::Invalid)) {
                    self.errors.at(expr, "this is compared with an optional variable; write `Some(..)` around it");
                }
                None
            }
            _ => {
                let (name, span) = (self.local_name(), Span::call_site().located_at(first_span(&expr.tokens)));
                locals.push(Local::Borrowed(name.clone(), Place::of(self.rust(&expr.tokens))));
                let name = proc_macro2::Ident::new(&name.to_string(), span);
                let option = quote_spanned!(span=> __csp::Maybe::maybe(#name));
                let rust = |tokens| Rust::generated(syn::Expr::Verbatim(tokens));
                Some(Side::Data(rust(quote!(#option.is_some())), rust(quote!(#option.unwrap()))))
            }
        }
    }
}

fn first_span(tokens: &TokenStream) -> Span {
    tokens.clone().into_iter().next().map_or_else(Span::call_site, |token| token.span())
}
