//! A `let` inside an expression, and the argument of a closure, which is bound in the same way.

use std::rc::Rc;

use proc_macro2::{Ident, TokenStream};
use syn::parse_quote;

use super::{Binding, Expr, Item, Kind, Local, Resolver, Root, Rust, Type, Value};
use crate::syntax::{self, ExprKind};

/// A value that has been evaluated, and has yet to get the names of a pattern.
pub enum Evaluated {
    /// It is in this local.
    Local(Ident, Binding),
    /// It is an operand, or has a mistake.
    Operand(Binding),
    Tuple(Vec<Evaluated>),
}

impl Resolver<'_> {
    /// Evaluates what a `let` with the type `ty` would bind into `locals`. `is_argument` if it is that of a closure.
    pub fn evaluate(
        &mut self,
        (tokens, parsed): (&TokenStream, Result<&syntax::Expr, &syn::Error>),
        (ty, is_argument): (Option<&syn::Type>, bool),
        locals: &mut Vec<Local>,
    ) -> Evaluated {
        // A name that stands for an operand needs nothing more.
        if let Some(matched @ Binding::Matched { .. }) = parsed.ok().and_then(|it| self.lookup(it.direct().name()?))
            && !matches!(matched, Binding::Matched { value, .. } if value.is_look_up())
        {
            return Evaluated::Operand(matched.clone());
        }
        let (mut value, mut shape) = self.bound_value(tokens, parsed, self.sites.len() - 1);
        self.settle_let(&mut value, &mut shape, ty);
        if let (Value::Rust(rust), Ok(ExprKind::Chain(..) | ExprKind::Neg(_))) = (&value, parsed.map(|it| &it.kind))
            && is_argument
        {
            value = Value::Exact(rust.clone());
        }
        self.evaluated(value, shape, (ty, is_argument), locals)
    }

    fn evaluated(
        &mut self,
        value: Value,
        shape: Binding,
        (ty, is_argument): (Option<&syn::Type>, bool),
        locals: &mut Vec<Local>,
    ) -> Evaluated {
        let (name, ty) = (self.local_name(), ty.filter(|_| matches!(shape, Binding::Data)).cloned());
        let operand = match (value, &shape) {
            (_, Binding::Invalid) => return Evaluated::Operand(shape),
            (Value::Tuple(values), Binding::Tuple(shapes)) => {
                let parts = values.into_iter().zip(shapes.clone());
                return Evaluated::Tuple(
                    parts.map(|(value, shape)| self.evaluated(value, shape, (None, is_argument), locals)).collect(),
                );
            }
            (Value::Named { list, is_list: true, .. }, _) => {
                locals.push(Local::Named(name.clone(), list));
                return Evaluated::Local(name, shape);
            }
            (Value::Named { mut list, .. }, _) => match list.items.pop() {
                Some(Item::One(value)) => value,
                _ => return Evaluated::Operand(Binding::Invalid),
            },
            (Value::Alias(own, place), Binding::Variables { ty, rank: 0, .. }) if is_argument => {
                let tokens = if let Root::Variable { name, .. } = &place.root {
                    quote::quote!(#name)
                } else {
                    TokenStream::new()
                };
                Expr { locals: own, ..Expr::new(Kind::Place(place), Type::clone(ty), tokens) }
            }
            (value, _) => {
                locals.push(Local::Let(Box::new((parse_quote!(#name), ty, value))));
                return Evaluated::Local(name, shape);
            }
        };
        // As an operand, a short sum stays a part of the linear constraints that use it.
        Evaluated::Operand(Binding::Matched { value: Rc::new(self.bind_operand(operand, locals)), depth: 0 })
    }

    /// Gives a value the names of `pattern`.
    pub fn name(&mut self, pattern: &syn::Pat, value: Evaluated, locals: &mut Vec<Local>) {
        let mut pattern = pattern.clone();
        match (value, &pattern) {
            (Evaluated::Local(name, shape), _) => {
                self.bind_pattern(&mut pattern, shape);
                locals.push(Local::Let(Box::new((pattern, None, Value::Rust(Rust::generated(parse_quote!(#name)))))));
            }
            (Evaluated::Tuple(parts), syn::Pat::Tuple(tuple)) if parts.len() == tuple.elems.len() => {
                tuple.elems.iter().zip(parts).for_each(|(pattern, part)| self.name(pattern, part, locals));
            }
            (Evaluated::Tuple(_), _) => self.bind_pattern(&mut pattern, Binding::Tuple(Vec::new())),
            (Evaluated::Operand(shape), _) => self.bind_pattern(&mut pattern, shape),
        }
    }
}
