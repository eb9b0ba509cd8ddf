//! `var` and `let`.

use proc_macro2::{Ident, TokenStream};
use syn::ext::IdentExt;
use syn::parse_quote;

use super::place::Reached;
use super::types::INTEGERS;
use super::{Binding, Field, Item, Kind, List, Resolver, StatementKind, Type, Value, attributes};
use crate::syntax::{self, ExprKind, VarType};

/// The integer types that are small enough to be a domain.
const NARROW: usize = 6;

pub struct Declaration<'a> {
    pub attributes: &'a [syn::Attribute],
    pub names: &'a [Ident],
    pub ty: Option<&'a VarType>,
    pub domain: Option<&'a syntax::Expr>,
    pub definition: Option<&'a syntax::Expr>,
}

impl Resolver<'_> {
    pub fn declaration(&mut self, declaration: &Declaration<'_>) -> StatementKind {
        let Declaration { names, ty: written, domain, definition, .. } = *declaration;
        let lengths: Vec<_> =
            written.iter().flat_map(|ty| &ty.lengths).map(|length| self.data_number(length)).collect();
        let mut values = match (domain, definition) {
            (_, Some(definition)) if !lengths.is_empty() => Some(self.list(definition)),
            (_, Some(definition)) => Some(List::of(self.value(definition))),
            (domain, None) => domain.map(|domain| self.list(domain)),
        };
        let element: syn::Type = match (written, values.as_ref().map(|values| &values.ty)) {
            (Some(written), _) => written.element.clone(),
            (None, _) if values.as_ref().is_some_and(List::has_boolean) => parse_quote!(bool),
            (None, Some(Type::Named { path, .. })) => parse_quote!(#path),
            (None, _) => parse_quote!(i32),
        };
        let ty = self.names.value_type(&element, self.errors);
        if let Some(values) = &mut values {
            self.expect_items(values, &ty);
        }
        match (domain, definition, &values) {
            (Some(domain), Some(_), _) => self
                .errors
                .at(domain, "a defined variable's domain is inferred; restrict it with a constraint of its own"),
            (None, Some(_), _) if names.len() > 1 => {
                self.errors.at(&names[1], "each defined variable needs a `var` of its own")
            }
            (Some(domain), None, Some(values)) if !values.is_data() => _ = self.not_data(&domain.tokens),
            (None, None, _) if written.is_none() => {
                self.errors.at(&names[0], "this variable needs a domain or a type, as in `var x in 1..=9;`")
            }
            (None, None, _)
                if INTEGERS[NARROW..]
                    .iter()
                    .any(|wide| quote::ToTokens::to_token_stream(&element).to_string() == *wide) =>
            {
                self.errors.at(&element, "a type of more than 32 bits needs a domain, as in `in 0..=1000`");
            }
            _ => {}
        }
        let literal_lengths = written.iter().flat_map(|ty| &ty.lengths).map(|length| match length.kind {
            ExprKind::Int(length) => usize::try_from(length).ok(),
            _ => None,
        });
        let literal_lengths: Vec<_> = literal_lengths.collect();
        let first = self.fields.len();
        for name in names {
            let is_taken = self
                .fields
                .iter()
                .any(|field| field.name.unraw() == name.unraw() && !attributes::is_conditional(&field.attributes));
            if is_taken && !self.is_removed {
                self.errors.at(name, format_args!("the variable `{name}` is declared twice"));
            } else if !matches!(ty, Type::Unknown) {
                let attributes = declaration.attributes.to_vec();
                self.fields.push(Field {
                    attributes,
                    name: name.clone(),
                    element: element.clone(),
                    is_foreign: matches!(ty, Type::Named { local: false, .. }),
                    lengths: literal_lengths.clone(),
                });
            }
            self.bind(
                name,
                if matches!(ty, Type::Unknown) {
                    Binding::Invalid
                } else {
                    Binding::variables(ty.clone(), lengths.len(), false)
                },
            );
        }
        match values {
            Some(value) if definition.is_some() => StatementKind::Define { field: first, lengths, value },
            domain => StatementKind::Declare { fields: (first..self.fields.len()).collect(), lengths, domain },
        }
    }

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
        let is_alias =
            |item: &mut Item| matches!(item, Item::One(it) if !it.is_data && matches!(*it.kind, Kind::Place(_)));
        if let Some(Item::One(value)) = list.items.pop_if(|item| !is_list && is_alias(item))
            && let Kind::Place(place) = *value.kind
        {
            return (Value::Alias(value.locals, place), shape);
        }
        (Value::Named { site: self.copy_site(site), list, is_list }, shape)
    }
}
