//! The values that each column of a relation ranges over.

use proc_macro2::{Ident, TokenStream};
use quote::quote;

use crate::errors::Errors;
use crate::resolve::types::INTEGERS;
use crate::resolve::{Names, Parameter, Resolver, Type, enum_key};
use crate::syntax::{self, ExprKind, Foreign, Item, ItemKind};
use crate::table::{Column, ColumnKind};

/// The largest magnitude that a variable can take.
const LIMIT: i128 = 1 << 62;

/// A column as it is written.
pub struct DeclaredColumn {
    pub name: Ident,
    pub ty: Type,
    kind: ColumnKind,
    /// Its least and greatest value, unless they are Rust constants.
    bounds: Option<(i64, i64)>,
    /// For an integer column, its range.
    range: Option<TokenStream>,
}

/// The first type of a column, or of a parameter that rules meet, that may be an enum of another
/// block and has not told its variants yet.
pub fn unknown_enum<'a>(items: &'a [Item], known: &Foreign) -> Option<&'a syn::Path> {
    let mut uses = Vec::new();
    for item in items {
        let ItemKind::Relation(relation) = &item.kind else { continue };
        for column in &relation.columns {
            if let ExprKind::Path(path) = &column.values.kind {
                uses.push(path);
            }
        }
    }
    uses.extend(crate::resolve::rules::enums_in_use(items));
    let names = Names::of_enums(items, &known.enums);
    uses.retain(|path| known.models.iter().all(|model| enum_key(&model.path) != enum_key(path)));
    uses.into_iter().find(|path| {
        let ty = names.value_type(&type_of(path), &mut Errors::default());
        matches!(ty, Type::Named { .. }) && names.variants(&ty).is_none()
    })
}

fn type_of(path: &syn::Path) -> syn::Type {
    syn::Type::Path(syn::TypePath { qself: None, path: path.clone() })
}

/// The value of an integer expression without names.
pub(super) fn literal(expr: &syntax::Expr, errors: &mut Errors) -> Option<i128> {
    match expr.kind {
        ExprKind::Int(value) => Some(value),
        _ => Resolver::new(&Names::default(), errors).integer(expr).literal(),
    }
}

impl DeclaredColumn {
    pub(super) fn new(column: syntax::Column, names: &Names, errors: &mut Errors) -> Self {
        let syntax::Column { name, values } = column;
        let mut column = Self { name, ty: Type::Unknown, kind: ColumnKind::Integer, bounds: None, range: None };
        match &values.kind {
            ExprKind::Range { start: Some(start), end: Some(end), inclusive } => {
                let earlier_errors = errors.len();
                let last = literal(end, errors).map(|end| end - i128::from(!inclusive));
                let bounds = literal(start, errors).zip(last);
                if bounds.is_some_and(|(first, last)| first.abs().max(last.abs()) > LIMIT) {
                    errors.at(&values, "this range is too large; the limit is ±2^62");
                }
                if errors.len() == earlier_errors {
                    column.bounds = bounds.map(|(first, last)| (first as i64, last as i64));
                    (column.ty, column.range) = (Type::Int, Some(values.tokens));
                }
            }
            ExprKind::Path(path) if !INTEGERS.iter().any(|integer| path.is_ident(integer)) && !path.is_ident("int") => {
                column.take_type(names.value_type(&type_of(path), errors), names, &values, errors);
            }
            _ => expected_values(&values, errors),
        }
        column
    }

    fn take_type(&mut self, ty: Type, names: &Names, values: &syntax::Expr, errors: &mut Errors) {
        (self.kind, self.bounds) = match (&ty, names.variants(&ty)) {
            (Type::Bool, _) => (ColumnKind::Bool, Some((0, 1))),
            // The enum has an error of its own.
            (_, Some([])) => return,
            (_, Some(variants)) => {
                let kind = ColumnKind::Enum { variants: variants.to_vec() };
                (kind, Some((0, variants.len() as i64 - 1)))
            }
            (Type::Unknown, _) => return,
            _ => return expected_values(values, errors),
        };
        self.ty = ty;
    }

    pub(super) fn is_invalid(&self) -> bool {
        matches!(self.ty, Type::Unknown)
    }

    pub(super) fn parameter(&self) -> Parameter {
        Parameter { name: self.name.clone(), ty: self.ty.clone(), is_list: false, data: None }
    }

    /// Its variants, if it has an enum's.
    pub(super) fn variants(&self) -> &[String] {
        if let ColumnKind::Enum { variants } = &self.kind { variants } else { &[] }
    }

    /// The column, or why the macro does not know its values.
    pub(super) fn resolved(&self) -> Result<Column, String> {
        let (first, last) = self.bounds.ok_or_else(|| format!("the bounds of `{}` are not literals", self.name))?;
        Ok(Column { name: self.name.clone(), kind: self.kind.clone(), first, last })
    }

    /// `name in range`, unless its type says as much.
    pub(super) fn membership(&self) -> Option<TokenStream> {
        let name = &self.name;
        self.range.as_ref().map(|range| quote!(#name in #range))
    }
}

fn expected_values(values: &syntax::Expr, errors: &mut Errors) {
    errors.at(values, "expected a range such as `0..=9`, `bool`, or an enum with `#[derive(Finite)]`");
}
