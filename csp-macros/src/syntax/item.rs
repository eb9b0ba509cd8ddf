//! The items of a block.

use proc_macro2::{Delimiter, Ident, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;

use super::{Body, Cursor, Expr, Statement, statements};
use crate::errors::{Errors, suggestion};

/// What every item starts with.
#[derive(Clone)]
pub struct Head {
    pub attributes: Vec<syn::Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
}

pub struct Item {
    pub head: Head,
    pub kind: ItemKind,
}

pub enum ItemKind {
    Model {
        generics: syn::Generics,
        parameters: Vec<syn::PatType>,
        body: Vec<Statement>,
    },
    Enum(Vec<syn::Variant>),
    /// A `constraint` or a `function`. `body` is `None` if it did not parse.
    Constraint {
        parameters: Vec<Parameter>,
        body: Option<Body>,
        is_function: bool,
    },
    Relation(super::Relation),
    Rule {
        premises: Vec<Expr>,
        conclusions: Vec<Expr>,
        rewrites: bool,
    },
    Split {
        variable: Ident,
        branches: Vec<Expr>,
    },
}

/// A parameter of a named constraint: `a`, `p: bool` or `xs: [int]`.
pub struct Parameter {
    pub name: Ident,
    pub ty: Option<syn::Type>,
    pub is_list: bool,
    /// The type as it is written, if that is a reference.
    pub reference: Option<syn::TypeReference>,
}

const KEYWORDS: [&str; 7] = ["model", "enum", "constraint", "function", "relation", "rule", "split"];

/// Takes items up to the end, going on after each error.
pub(super) fn items(cursor: &mut Cursor, errors: &mut Errors) -> Vec<Item> {
    let mut items = Vec::new();
    while !cursor.is_empty() {
        if cursor.eat(";") {
            continue;
        }
        if let Some(mut inside) = cursor.fragment(&["enum"]) {
            items.extend(self::items(&mut inside, errors));
            continue;
        }
        let start = cursor.clone();
        match item(cursor, errors) {
            Ok(item) => items.push(item),
            Err(error) => {
                errors.push(error);
                *cursor = start;
                cursor.recover();
            }
        }
    }
    items
}

fn item(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<Item> {
    let attributes = cursor.attributes()?;
    let visibility = cursor.parse(|input| input.parse())?;
    let Some(keyword) = KEYWORDS.into_iter().find(|keyword| cursor.eat(keyword)) else {
        let hint = match cursor.peek() {
            _ if cursor.at("var") => "; statements go inside a `model`".to_owned(),
            _ if cursor.at("fn") => "; a function of variables is written `function name(a, b) = ..;`".to_owned(),
            Some(TokenTree::Ident(word)) => suggestion(&word.to_string(), KEYWORDS),
            _ => String::new(),
        };
        return Err(cursor.error(format_args!(
            "expected `model`, `enum`, `constraint`, `function`, `relation`, `rule` or `split`{hint}"
        )));
    };
    let head = Head { attributes, visibility, name: cursor.name(&format!("the name of the {keyword}"))? };
    let kind = match keyword {
        "model" => model(cursor, errors)?,
        "enum" => ItemKind::Enum(
            cursor.enter(Delimiter::Brace, "`{`")?.separated(|cursor| cursor.parse(|input| input.parse()))?,
        ),
        "relation" => ItemKind::Relation(super::relation::relation(cursor, errors)?),
        "rule" => super::rule::rule(cursor).map(|(premises, conclusions, rewrites)| ItemKind::Rule {
            premises,
            conclusions,
            rewrites,
        })?,
        "split" => super::rule::split(cursor).map(|(variable, branches)| ItemKind::Split { variable, branches })?,
        _ => constraint(cursor, keyword == "function", errors)?,
    };
    Ok(Item { head, kind })
}

fn model(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<ItemKind> {
    let mut generics: syn::Generics =
        if cursor.at("<") { cursor.parse(|input| input.parse())? } else { syn::Generics::default() };
    let mut parameters = Vec::new();
    if let Some(group) = cursor.group(Delimiter::Parenthesis) {
        let parsed = Punctuated::<syn::PatType, syn::Token![,]>::parse_terminated.parse2(group.stream());
        let at_end =
            |error: &syn::Error| error.to_string().starts_with("unexpected end") || error.to_string() == "expected `:`";
        let worded = |error| {
            if at_end(&error) { syn::Error::new(group.span(), "expected parameters such as `n: usize`") } else { error }
        };
        parameters.extend(parsed.map_err(worded)?);
    }
    if cursor.at("where") {
        generics.where_clause = cursor.parse(|input| input.parse())?;
    }
    let body = statements(&mut cursor.enter(Delimiter::Brace, "`{`")?, errors);
    Ok(ItemKind::Model { generics, parameters, body })
}

fn constraint(cursor: &mut Cursor, is_function: bool, errors: &mut Errors) -> syn::Result<ItemKind> {
    let parameters = cursor.enter(Delimiter::Parenthesis, "`(` and the parameters")?.separated(parameter)?;
    let start = cursor.clone();
    let body = if !is_function && cursor.at_group(Delimiter::Brace) {
        let statements = super::statement::body(cursor, errors);
        statements.map(|statements| Body { statements, value: None, tokens: cursor.since(&start) })
    } else if cursor.eat("=") {
        let body = if is_function { super::body::valued(cursor, errors) } else { cursor.expr().map(Body::from) };
        body.and_then(|body| cursor.expect(";").map(|()| body))
    } else if is_function {
        Err(start.error("expected `=`, as in `function gap(a, b) = abs(a - b);`"))
    } else {
        Err(start.error("expected `=` or `{`, as in `constraint before(a, b) = a < b;`"))
    };
    let body = errors.keep(body);
    if body.is_none() {
        *cursor = start;
        cursor.recover();
    }
    Ok(ItemKind::Constraint { parameters, body, is_function })
}

fn parameter(cursor: &mut Cursor) -> syn::Result<Parameter> {
    let name = cursor.name("the name of a parameter")?;
    let written = cursor.eat(":").then(|| cursor.parse(syn::Type::without_plus)).transpose()?;
    let mut inner = written.as_ref();
    while let Some(syn::Type::Group(group)) = inner.filter(|ty| super::path_of(ty).is_none()) {
        inner = Some(&group.elem);
    }
    // Variables are not borrowed, but `&[int]` is what Rust would have.
    let reference = if let Some(syn::Type::Reference(reference)) = inner { Some(reference.clone()) } else { None };
    Ok(match reference.as_ref().map(|reference| &*reference.elem).or(inner).cloned() {
        Some(syn::Type::Slice(slice)) => Parameter { name, ty: Some(*slice.elem), is_list: true, reference },
        ty => Parameter { name, ty, is_list: false, reference },
    })
}
