//! What a `let` binds, and what a `for` runs over.

use proc_macro2::TokenStream;

use super::place::Reached;
use super::{Binding, Item, Kind, List, Local, Resolver, Type, Value};
use crate::syntax::{self, ExprKind};

impl Resolver<'_> {
    /// What a `let` binds. `parsed` is an error if only Rust's grammar may have it.
    pub fn bound_value(
        &mut self,
        tokens: &TokenStream,
        parsed: Result<&syntax::Expr, &syn::Error>,
        site: usize,
    ) -> (Value, Binding) {
        match parsed {
            Ok(expr) if self.is_own_tuple(expr) || self.needs_the_language(expr, false) => self.named(expr, site),
            Err(error) if syntax::rust(tokens).is_err() => {
                self.errors.push(error.clone());
                (Value::Array(Vec::new()), Binding::Invalid)
            }
            _ => {
                let (rust, shape) = self.rust_with_variables(tokens);
                (Value::Rust(rust), shape)
            }
        }
    }

    /// Types the value of a `let` whose leaves leave that open: as it is `written`, or as a Boolean among them is.
    pub fn settle_let(&mut self, value: &mut Value, shape: &mut Binding, written: Option<&syn::Type>) {
        match (value, shape) {
            (Value::Named { list, is_list, .. }, Binding::Variables { ty: ty @ Type::Unknown, .. }) => {
                match written.filter(|written| !*is_list && matches!(written, syn::Type::Path(_))) {
                    Some(written) => *ty = self.names.value_type(written, self.errors),
                    None if list.has_boolean() => *ty = Type::Bool,
                    None => {}
                }
                self.expect_items(list, ty);
            }
            (Value::Named { list, .. }, Binding::Variables { ty: ty @ Type::Called(_), .. }) if written.is_some() => {
                let is_bool = written.and_then(syntax::path_of).is_some_and(|path| path.is_ident("bool"));
                *ty = if is_bool { Type::Bool } else { Type::Int };
                self.expect_items(list, ty);
            }
            (Value::Number(value), _) if written.is_none() && value.has_boolean() => self.expect(value, &Type::Bool),
            (Value::Numbers(list), _) if written.is_none() && list.has_boolean() => {
                self.expect_items(list, &Type::Bool)
            }
            _ => {}
        }
    }

    /// What a `for` runs over.
    pub fn iterator(&mut self, expr: &syntax::Expr, site: usize) -> (Value, Binding) {
        match &expr.kind {
            ExprKind::Indirect(inner) if self.may_hold_variable(&inner.tokens) => self.iterator(inner, site),
            ExprKind::Array(items) if items.iter().any(|item| matches!(item.kind, ExprKind::Generator(..))) => {
                self.named(expr, site)
            }
            ExprKind::Generator(..) => self.named(expr, site),
            _ if self.is_mapped(expr) => self.named(expr, site),
            ExprKind::Array(items)
                if self.may_hold_variable(&expr.tokens)
                    && !items.iter().any(|item| {
                        matches!(item.kind, ExprKind::Rust)
                            && !self.needs_the_language(item, false)
                            && !self.is_own_tuple(item)
                    }) =>
            {
                let (values, shapes) = items.iter().map(|item| self.references(item, site)).unzip();
                (Value::Array(values), Binding::Sequence(Box::new(self.merged(shapes, expr))))
            }
            _ => {
                let (rust, shape) = self.rust_with_variables(&expr.tokens);
                (Value::Rust(rust), shape)
            }
        }
    }

    /// An expression in the language's own grammar: as data if it is, and else as references.
    fn named(&mut self, expr: &syntax::Expr, site: usize) -> (Value, Binding) {
        match self.references(expr, site) {
            (Value::Named { mut list, is_list, .. }, shape) if list.is_data() && !matches!(shape, Binding::Invalid) => {
                let value = match list.items.pop_if(|item| !is_list && matches!(item, Item::One(_))) {
                    Some(Item::One(value)) => Value::Number(value),
                    _ => Value::Numbers(list),
                };
                (value, Binding::Data)
            }
            references => references,
        }
    }

    fn is_own_tuple(&self, expr: &syntax::Expr) -> bool {
        matches!(expr.kind, ExprKind::Rust) && expr.tuple().is_some() && self.is_beyond_rust(expr)
    }

    fn references(&mut self, expr: &syntax::Expr, site: usize) -> (Value, Binding) {
        if let Some(parts) = expr.tuple() {
            let (values, shapes) = parts.iter().map(|part| self.bound_value(&part.tokens, Ok(part), site)).unzip();
            return (Value::Tuple(values), super::rust::combined(shapes));
        }
        if let Some(Binding::Compound { .. }) = self.shape_of(expr) {
            return match self.reach(expr) {
                Reached::Compound(handle) if handle.indices.is_empty() => {
                    (Value::Alias(Vec::new(), handle.place), handle.shape)
                }
                reached => {
                    if matches!(reached, Reached::Compound(_)) {
                        self.errors.at(
                            expr,
                            "what a variable index selects can be named only if it is one value; \
                             name the index, or one variable of the item",
                        );
                    }
                    (Value::Array(Vec::new()), Binding::Invalid)
                }
            };
        }
        let (errors, is_list) = (self.errors.len(), self.is_list(expr));
        let mut list = if !is_list {
            List::of(self.value(expr))
        } else if matches!(expr.kind, ExprKind::Path(_) | ExprKind::Postfix(..) | ExprKind::Indirect(_))
            && self.rank(expr).is_some()
            && !self.is_adapted(expr)
            && !self.is_mapped(expr)
        {
            match self.reach(expr) {
                Reached::Array(place, ty, rank) => {
                    let shape = Binding::variables(ty, rank, place.is_partial());
                    return (Value::Alias(Vec::new(), place), shape);
                }
                _ => List::of(super::Expr::invalid(expr)),
            }
        } else {
            self.list(expr)
        };
        let shape = if self.errors.len() > errors {
            Binding::Invalid
        } else {
            Binding::variables(list.ty.clone(), is_list.into(), list.is_partial())
        };
        let is_alias = |item: &mut Item| match item {
            Item::One(it) => {
                !it.is_data && matches!(*it.kind, Kind::Place(_)) && !it.locals.iter().any(Local::is_posted)
            }
            _ => false,
        };
        if let Some(Item::One(value)) = list.items.pop_if(|item| !is_list && is_alias(item))
            && let Kind::Place(place) = *value.kind
        {
            return (Value::Alias(value.locals, place), shape);
        }
        (Value::Named { site: self.copy_site(site), list, is_list }, shape)
    }
}
