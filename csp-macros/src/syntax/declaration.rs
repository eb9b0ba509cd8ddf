//! A `var` statement.

use proc_macro2::{Delimiter, Group, Ident, TokenTree};

use super::{Clause, Cursor, Expr, ExprKind};

#[derive(Clone)]
pub struct Declaration {
    pub names: Vec<Ident>,
    pub ty: Option<VarType>,
    pub domain: Option<Expr>,
    /// Whether the domain is a bare generator, which gives a domain for each item and not the values of one.
    pub is_for_each: bool,
    pub definition: Option<Expr>,
}

#[derive(Clone)]
pub enum VarType {
    /// Any other type, such as `u8` or `Option<u8>`.
    Named(syn::Type),
    /// `Tile(2, 2)`.
    Part(syn::Type, Group),
    /// `[T; length]`.
    Array(Box<VarType>, Expr),
    /// `[T for ..]`.
    Rows(Box<VarType>, Vec<Clause>),
    /// `BTreeMap<K, T>`.
    Map { path: syn::Path, key: syn::Type, value: Box<VarType> },
}

impl VarType {
    /// The type inside all arrays and maps, with its arguments if it has some.
    pub fn innermost(&self) -> (&syn::Type, Option<&Group>) {
        match self {
            Self::Named(ty) => (ty, None),
            Self::Part(ty, arguments) => (ty, Some(arguments)),
            Self::Array(inner, _) | Self::Rows(inner, _) | Self::Map { value: inner, .. } => inner.innermost(),
        }
    }
}

/// The path that a type is, without the invisible group that `macro_rules!` puts around it.
pub fn path_of(ty: &syn::Type) -> Option<&syn::Path> {
    match ty {
        syn::Type::Group(group) => path_of(&group.elem),
        syn::Type::Path(path) if path.qself.is_none() => Some(&path.path),
        _ => None,
    }
}

/// Takes what follows `var`.
pub(super) fn declaration(cursor: &mut Cursor) -> syn::Result<Declaration> {
    let mut names = vec![cursor.name("the name of a variable")?];
    while cursor.eat(",") {
        names.push(cursor.name("the name of a variable")?);
    }
    let ty = cursor.eat(":").then(|| var_type(cursor)).transpose()?;
    let (mut domain, mut is_for_each) = (None, false);
    if cursor.eat("in") {
        let mut scan = cursor.clone();
        scan.until(|cursor| [";", "=", "for"].iter().any(|word| cursor.at(word)));
        is_for_each = scan.at("for");
        let mut inside = cursor.part(|cursor| cursor.at(";") || cursor.at("=") && !is_for_each);
        if inside.is_empty() {
            return Err(inside.error("expected a domain, such as `1..=9`"));
        }
        domain = Some(inside.list_item()?);
        if !inside.is_empty() {
            return Err(inside.error("expected `;`"));
        }
    }
    is_for_each &= matches!(domain, Some(Expr { kind: ExprKind::Generator(..), .. }));
    let definition = cursor.eat("=").then(|| cursor.list_item()).transpose()?;
    Ok(Declaration { names, ty, domain, is_for_each, definition })
}

fn var_type(cursor: &mut Cursor) -> syn::Result<VarType> {
    let inner = if let Some(group) = cursor.group(Delimiter::None) {
        Cursor::inside(&group, cursor.depth).whole(var_type)?
    } else if let Some(group) = cursor.group(Delimiter::Bracket) {
        Cursor::inside(&group, cursor.depth).whole(array)?
    } else if let Some(path) = map_path(cursor) {
        let key = cursor.parse(syn::Type::without_plus)?;
        cursor.expect(",")?;
        let value = Box::new(cursor.nested(var_type)?);
        if !matches!(cursor.peek(), Some(TokenTree::Punct(end)) if end.as_char() == '>') {
            return Err(cursor.error("expected `>`"));
        }
        cursor.advance();
        VarType::Map { path, key, value }
    } else {
        VarType::Named(cursor.parse(syn::Type::without_plus)?)
    };
    Ok(match inner {
        VarType::Named(ty) => match cursor.group(Delimiter::Parenthesis) {
            Some(arguments) => VarType::Part(ty, arguments),
            None => VarType::Named(ty),
        },
        other => other,
    })
}

fn array(cursor: &mut Cursor) -> syn::Result<VarType> {
    let item = Box::new(var_type(cursor)?);
    if cursor.at("for") {
        Ok(VarType::Rows(item, cursor.clauses()?))
    } else if cursor.eat(";") {
        Ok(VarType::Array(item, cursor.expr()?))
    } else {
        Err(cursor.error("expected `;` and the length of the array"))
    }
}

/// Takes a path to `BTreeMap` and the `<` after it, if they are next.
fn map_path(cursor: &mut Cursor) -> Option<syn::Path> {
    let mut ahead = cursor.clone();
    let tokens = ahead.until(|cursor| !cursor.at("::") && !matches!(cursor.peek(), Some(TokenTree::Ident(_))));
    let path: syn::Path = syn::parse2(tokens).ok()?;
    let is_open = matches!(ahead.advance(), Some(TokenTree::Punct(angle)) if angle.as_char() == '<');
    (is_open && path.segments.last()?.ident == "BTreeMap").then(|| *cursor = ahead).map(|()| path)
}
