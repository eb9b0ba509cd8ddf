//! Types: those that are written, and whether a value may stand where another is expected.

use proc_macro2::TokenStream;

use super::{Assertion, Expr, Item, Kind, List, Names, Resolver, Root, Type};
use crate::errors::Errors;
use crate::syntax::text;

pub const INTEGERS: [&str; 12] =
    ["i8", "i16", "i32", "u8", "u16", "u32", "i64", "i128", "isize", "u64", "u128", "usize"];

impl Names {
    /// The type of a variable.
    pub fn value_type(&self, ty: &syn::Type, errors: &mut Errors) -> Type {
        let path = match ty {
            syn::Type::Group(group) => return self.value_type(&group.elem, errors),
            syn::Type::Path(path) if path.qself.is_none() => Some(&path.path),
            _ => None,
        };
        let last =
            path.and_then(|path| path.segments.last()).map(|segment| segment.ident.to_string()).unwrap_or_default();
        match (path, last.as_str()) {
            (Some(path), name) if path.get_ident().is_some() && self.enums.contains_key(name) => {
                Type::Named { path: path.clone(), local: true }
            }
            (_, name) if INTEGERS.contains(&name) => Type::Int,
            (_, "bool") => Type::Bool,
            (_, "Vec") => {
                errors.at(ty, "an array of variables is written `[type; length]`; the length may be any expression");
                Type::Unknown
            }
            (Some(path), "HashMap") if has_arguments(path) => {
                errors.at(
                    ty,
                    "a map of variables is a `BTreeMap`, which keeps its keys in order, as in \
                     `var stock: BTreeMap<String, u32> in (p.name.clone(), 0..=p.most) for p in \
                     parts;`",
                );
                Type::Unknown
            }
            (Some(path), "HashSet") if has_arguments(path) => {
                errors.at(ty, "a set variable is a `BTreeSet`, as in `var team: BTreeSet<u8> in 0..10;`");
                Type::Unknown
            }
            (Some(path), "Option" | "BTreeSet" | "BTreeMap") if has_arguments(path) => {
                errors.at(
                    ty,
                    "expected an integer type, `bool` or an enum; \
                     an `Option`, a set or a map can only be the type of a `var`, or of its items",
                );
                Type::Unknown
            }
            (None, _) if matches!(ty, syn::Type::Tuple(_)) => {
                errors
                    .at(ty, "a variable cannot be a tuple; declare one for each member, or a `model` to use as a part");
                Type::Unknown
            }
            (None, _) | (_, "f32" | "f64" | "char" | "str" | "String" | "int") => {
                errors.at(ty, "expected an integer type, `bool`, or an enum with `#[derive(Finite)]`");
                Type::Unknown
            }
            (Some(path), _) => Type::Named { path: path.clone(), local: false },
        }
    }
}

fn has_arguments(path: &syn::Path) -> bool {
    path.segments.last().is_some_and(|last| !last.arguments.is_none())
}

impl Type {
    pub fn describe(&self) -> String {
        match self {
            Self::Int | Self::Unknown => "an integer".to_owned(),
            Self::Bool | Self::Called(_) => "a `bool`".to_owned(),
            Self::Named { path, .. } => format!("a `{}`", text(quote::ToTokens::to_token_stream(path))),
        }
    }

    /// The type that two values must both have to be compared, or to share a list.
    pub fn common(&self, other: &Self) -> Self {
        match (self, other) {
            (Self::Unknown, known) | (known, Self::Unknown) => known.clone(),
            (Self::Bool | Self::Called(_), Self::Int) => Self::Int,
            (Self::Called(a), Self::Called(b)) => Self::Called([&a[..], b].concat()),
            (Self::Bool, called @ Self::Called(_)) => called.clone(),
            _ => self.clone(),
        }
    }

    /// The type of values that stand side by side. A leaf beside a Boolean may be a number, so their use decides.
    pub fn shared<'a>(types: impl Iterator<Item = &'a Self> + Clone) -> Self {
        match types.clone().fold(Self::Unknown, |ty, other| ty.common(other)) {
            Self::Bool | Self::Called(_) if types.clone().any(|ty| matches!(ty, Self::Unknown)) => Self::Unknown,
            ty => ty,
        }
    }

    /// The type in which values are compared with those of `other`, which takes a Boolean as 0 or 1.
    pub fn compared(&self, other: &Self) -> Self {
        match self.common(other) {
            Self::Bool | Self::Called(_) => Self::Int,
            ty => ty,
        }
    }
}

impl Expr {
    /// Whether it is a Boolean, or would be if no use made numbers of its leaves.
    pub fn has_boolean(&self) -> bool {
        match (&self.ty, &*self.kind) {
            (Type::Unknown, Kind::If(_, then, otherwise)) => then.has_boolean() || otherwise.has_boolean(),
            (Type::Unknown, Kind::Pick(list, _)) => list.has_boolean(),
            (ty, _) => matches!(ty, Type::Bool | Type::Called(_)),
        }
    }
}

impl List {
    /// Whether its values are Booleans, or would be if no use made numbers of the leaves among them.
    pub fn has_boolean(&self) -> bool {
        let has = |item: &Item| match item {
            Item::One(expr) => expr.has_boolean(),
            Item::Generator(_, list) => list.has_boolean(),
            Item::Guarded(guarded) => guarded.list.has_boolean(),
            _ => false,
        };
        matches!(self.ty, Type::Bool | Type::Called(_))
            || matches!(self.ty, Type::Unknown) && self.items.iter().any(has)
    }
}

/// Whether a value of this type takes on the one that is `expected`.
fn is_open(ty: &Type, expected: &Type) -> bool {
    matches!((ty, expected), (Type::Unknown, _) | (Type::Called(_), Type::Bool))
}

impl Resolver<'_> {
    /// Checks that a value of type `found` may stand where `expected` is.
    pub fn check_type(&mut self, expected: &Type, found: &Type, tokens: &TokenStream) {
        match (expected, found) {
            (Type::Unknown, _)
            | (_, Type::Unknown)
            | (Type::Int | Type::Called(_), Type::Int | Type::Bool | Type::Called(_))
            | (Type::Bool, Type::Bool) => {}
            (Type::Bool, Type::Called(callees)) => {
                self.assertions.extend(callees.iter().map(|alias| Assertion::Truth(alias.clone(), tokens.clone())));
            }
            (Type::Named { path: a, .. }, Type::Named { path: b, .. })
                if a.get_ident().is_some() && a.get_ident() == b.get_ident() => {}
            (Type::Named { local: false, .. }, _) | (_, Type::Named { local: false, .. }) => {
                self.assertions.push(Assertion::Fits {
                    expected: expected.clone(),
                    found: found.clone(),
                    tokens: tokens.clone(),
                });
            }
            _ => {
                let hint = if matches!((expected, found), (Type::Bool, Type::Int)) {
                    "; compare it with something, as in `x != 0`"
                } else {
                    ""
                };
                self.errors
                    .at(tokens, format_args!("expected {}, found {}{hint}", expected.describe(), found.describe()));
            }
        }
    }

    /// Checks the type of `expr`; leaves take it on, for the Rust compiler to check.
    pub fn expect(&mut self, expr: &mut Expr, expected: &Type) {
        if !is_open(&expr.ty, expected) {
            return self.check_type(expected, &expr.ty, &expr.tokens);
        } else if !matches!(*expr.kind, Kind::If(..) | Kind::Pick(..)) {
            self.check_type(expected, &expr.ty, &expr.tokens);
        }
        match &mut *expr.kind {
            Kind::If(_, then, otherwise) => {
                [then, otherwise].into_iter().for_each(|branch| self.expect(branch, expected))
            }
            Kind::Pick(list, _) => self.expect_items(list, expected),
            Kind::Place(place) | Kind::Element(place, _) => {
                if let Root::Variable { name, .. } = &place.root {
                    self.uses.extend(self.position(name).map(|position| (position, expected.clone())));
                }
            }
            Kind::Shared(shared) => self.shared_uses.push((shared.slot, expected.clone())),
            _ => {}
        }
        expr.ty = expected.clone();
        expr.is_partial &= !expr.is_logical();
    }

    /// Gives the value of a `let` the type that the uses of its name, at `position` in the bindings, have asked for.
    pub fn settle_by_use(&mut self, list: &mut List, position: usize) {
        let asked = self.uses.iter().filter(|entry| entry.0 == position).map(|entry| entry.1.clone());
        self.settle_by(list, asked.collect());
    }

    /// Gives a list of unknown type the one that best suits what has been `asked` of it.
    pub fn settle_by(&mut self, list: &mut List, asked: Vec<Type>) {
        // A Boolean will do for a number, but an enum will not.
        let rank = |ty: &Type| (matches!(ty, Type::Bool), matches!(ty, Type::Int));
        if let Some(ty) = asked.into_iter().filter(|ty| !matches!(ty, Type::Unknown)).max_by_key(rank) {
            self.expect_items(list, &ty);
        }
    }

    /// Checks the type of a list's values.
    pub fn expect_items(&mut self, list: &mut List, expected: &Type) {
        if !is_open(&list.ty, expected) {
            return self.check_type(expected, &list.ty, &list.tokens);
        } else if list.items.iter().any(|item| matches!(item, Item::Many(..))) {
            self.check_type(expected, &list.ty, &list.tokens);
        }
        self.settle_items(list, expected);
    }

    /// Gives a list its type, and checks its expressions against it.
    pub fn settle_items(&mut self, list: &mut List, ty: &Type) {
        list.ty = ty.clone();
        for item in &mut list.items {
            match item {
                Item::One(expr) => self.expect(expr, ty),
                Item::Generator(_, list) => self.expect_items(list, ty),
                Item::Guarded(guarded) => self.expect_items(&mut guarded.list, ty),
                Item::Range(lo, hi) => [lo, hi].into_iter().flatten().for_each(|end| self.expect(end, ty)),
                Item::Many(..) | Item::Shared(_) | Item::Set(_) | Item::Local(_) => {}
            }
        }
    }

    /// Gives two expressions one type. A leaf beside a Boolean may be a number.
    pub fn unify(&mut self, a: &mut Expr, b: &mut Expr) -> Type {
        let ty = a.ty.common(&b.ty);
        let is_open = |expr: &Expr| matches!(expr.ty, Type::Unknown);
        let is_number = matches!(ty, Type::Bool) && (is_open(a) || is_open(b)) || matches!(ty, Type::Called(_));
        let ty = if is_number { Type::Int } else { ty };
        self.expect(a, &ty);
        self.expect(b, &ty);
        ty
    }
}
