//! The names that a rule binds, and their types, which follow from how its premises use them.

use proc_macro2::Ident;

use super::call::as_call;
use crate::logic::{Name, Sort};
use crate::resolve::{Names, Type, enum_key, is_spelt, spelling};
use crate::syntax::{Comparison, Expr, ExprKind, Item, ItemKind, Operator};

impl Names {
    pub(super) fn sort(&self, ty: &Type) -> Sort {
        match ty {
            Type::Int | Type::Called(_) | Type::Unknown => Sort::Int,
            Type::Bool => Sort::Bool,
            Type::Named { path, .. } => self.enum_sort(&enum_key(path)),
        }
    }

    /// A type whose variants are not known may be an alias of an integer type, and is taken for one.
    fn enum_sort(&self, name: &str) -> Sort {
        self.enums
            .get(name)
            .map_or(Sort::Int, |variants| Sort::Enum { name: name.to_owned(), variants: variants.clone() })
    }

    fn variant_of(&self, owner: &str, variant: &Ident) -> Option<(i128, Sort)> {
        let position = self.enums.get(owner)?.iter().position(|name| is_spelt(variant, name))?;
        Some((position as i128, self.enum_sort(owner)))
    }

    /// The value and type of `Enum::Variant`.
    pub(super) fn qualified_variant(&self, path: &syn::Path) -> Option<(i128, Sort)> {
        let segments: Vec<String> = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        self.variant_of(&segments[..segments.len() - 1].join("::"), &path.segments.last()?.ident)
    }

    /// The value and type of a variant, with or without its prefix. `expected` settles which enum is meant.
    pub(super) fn any_variant(&self, path: &syn::Path, expected: Option<&Sort>) -> Option<(i128, Sort)> {
        let Some(variant) = path.get_ident() else { return self.qualified_variant(path) };
        let expected = match expected {
            Some(Sort::Enum { name, .. }) => Some(name),
            _ => None,
        };
        expected.into_iter().chain(self.enums.keys()).find_map(|owner| self.variant_of(owner, variant))
    }
}

/// The types of constraints' parameters whose variants the block's rules need. A type may also be
/// an alias of an integer type, so it counts only if the block writes one of its variants.
pub fn enums_in_use(items: &[Item]) -> Vec<&syn::Path> {
    let (mut types, mut text, mut has_rule) = (Vec::new(), String::new(), false);
    for item in items {
        match &item.kind {
            ItemKind::Constraint { parameters, body, .. } => {
                types.extend(parameters.iter().filter_map(|parameter| parameter.ty.as_ref()));
                text.extend(body.iter().map(|body| format!(" {}", body.tokens)));
            }
            ItemKind::Rule { premises, conclusions, .. } => {
                has_rule = true;
                text.extend(premises.iter().chain(conclusions).map(|clause| format!(" {}", clause.tokens)));
            }
            _ => {}
        }
    }
    let text = text.replace("::", " :: ");
    let words: Vec<&str> =
        text.split(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').filter(|word| !word.is_empty()).collect();
    let has_variant = |path: &&syn::Path| {
        let is_variant = |word: &str| word.starts_with(char::is_uppercase) && !["MIN", "MAX", "BITS"].contains(&word);
        path.segments
            .last()
            .is_some_and(|last| words.windows(3).any(|at| last.ident == at[0] && at[1] == "::" && is_variant(at[2])))
    };
    let paths = types.into_iter().filter_map(|ty| if let syn::Type::Path(ty) = ty { Some(&ty.path) } else { None });
    paths.filter(|_| has_rule).filter(has_variant).collect()
}

/// Whether an identifier is a rule's own name, and not a variant or a constant.
pub(super) fn is_variable(name: &Ident, names: &Names) -> bool {
    !spelling(name).starts_with(char::is_uppercase) && names.any_variant(&name.clone().into(), None).is_none()
}

/// The names in `premises`, in order of appearance.
pub(super) fn bound_names(premises: &[Expr], names: &Names) -> Vec<Name> {
    let mut inference = Inference { names, bound: Vec::new(), signatures_only: true };
    // Signatures come first, so that a mistake is blamed on the use that disagrees with one.
    for round in 0..3 {
        inference.signatures_only = round == 0;
        premises.iter().for_each(|premise| _ = inference.visit(premise, Some(&Sort::Bool)));
    }
    inference
        .bound
        .into_iter()
        .map(|(ident, sort)| Name { text: spelling(&ident), ident, sort: sort.unwrap_or(Sort::Int) })
        .collect()
}

struct Inference<'a> {
    names: &'a Names,
    bound: Vec<(Ident, Option<Sort>)>,
    signatures_only: bool,
}

impl Inference<'_> {
    fn bind(&mut self, name: &Ident, sort: Option<Sort>) -> Option<Sort> {
        let index = self.bound.iter().position(|entry| spelling(name) == spelling(&entry.0)).unwrap_or_else(|| {
            self.bound.push((name.clone(), None));
            self.bound.len() - 1
        });
        let known = &mut self.bound[index].1;
        *known = known.take().or(sort);
        known.clone()
    }

    fn each<'e>(&mut self, exprs: impl IntoIterator<Item = &'e Expr>, sort: Sort) -> Option<Sort> {
        exprs.into_iter().for_each(|expr| _ = self.visit(expr, Some(&sort)));
        Some(sort)
    }

    /// Gives two expressions one type.
    fn alike(&mut self, a: &Expr, b: &Expr) -> Option<Sort> {
        let sort = self.visit(a, None);
        let sort = self.visit(b, sort.as_ref()).or(sort);
        if let Some(name) = a.name().filter(|name| !self.signatures_only && is_variable(name, self.names)) {
            self.bind(name, sort.clone());
        }
        sort
    }

    /// Binds the names in `expr`, and gives its type if that is known.
    fn visit(&mut self, expr: &Expr, expected: Option<&Sort>) -> Option<Sort> {
        match &expr.kind {
            ExprKind::Path(path) => match path.get_ident().filter(|name| is_variable(name, self.names)) {
                Some(name) => self.bind(name, expected.filter(|_| !self.signatures_only).cloned()),
                None => self.names.any_variant(path, expected).map(|(_, sort)| sort),
            },
            ExprKind::Int(_) => Some(Sort::Int),
            ExprKind::Bool(_) => Some(Sort::Bool),
            ExprKind::Neg(operand) => self.each([&**operand], Sort::Int),
            ExprKind::Not(operand) => self.each([&**operand], Sort::Bool),
            ExprKind::Chain(first, rest) => {
                let is_logical = rest.iter().any(|link| matches!(link.0, Operator::And | Operator::Or));
                self.each(
                    [&**first].into_iter().chain(rest.iter().map(|link| &link.2)),
                    if is_logical { Sort::Bool } else { Sort::Int },
                )
            }
            ExprKind::Compare(Comparison::Eq | Comparison::Ne, a, b, _) | ExprKind::In(a, b) => {
                self.alike(a, b);
                Some(Sort::Bool)
            }
            ExprKind::Compare(_, a, b, _) => self.each([&**a, b], Sort::Int).map(|_| Sort::Bool),
            ExprKind::Range { start, end, .. } => self.each(start.iter().chain(end).map(|end| &**end), Sort::Int),
            ExprKind::If(condition, a, b) => self.each([&**condition], Sort::Bool).and_then(|_| self.alike(a, b)),
            ExprKind::Array(items) => {
                items.iter().fold(expected.cloned(), |sort, item| self.visit(item, sort.as_ref()).or(sort))
            }
            ExprKind::Rust => self.each(&expr.tuple()?, Sort::Int),
            _ => self.call(expr),
        }
    }

    fn call(&mut self, expr: &Expr) -> Option<Sort> {
        let (path, _, arguments) = as_call(expr)?.ok()?;
        let name = path.get_ident().map(|name| self.names.called(name)).unwrap_or_default();
        let parameters = match (name.as_str(), self.names.signatures.get(&name)) {
            (_, Some(parameters)) => &parameters[..],
            ("lo" | "hi" | "dom", _) => return None,
            ("abs" | "min" | "max" | "sum", _) => return self.each(&arguments, Sort::Int),
            _ => &[],
        };
        for (position, argument) in arguments.iter().enumerate() {
            let sort = parameters.get(position).map(|parameter| self.names.sort(&parameter.ty));
            match argument.name().filter(|name| is_variable(name, self.names)) {
                Some(name) => self.bind(name, sort),
                None => self.visit(argument, sort.as_ref()),
            };
        }
        Some(Sort::Bool)
    }
}
