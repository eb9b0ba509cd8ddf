//! The bodies of named constraints, of functions and of closures with a name.

use proc_macro2::{Delimiter, TokenStream};

use super::statement::statements;
use super::{Cursor, Expr, Statement};
use crate::errors::Errors;

/// Statements, and then a value. Without one, its value is that all of them hold.
#[derive(Clone)]
pub struct Body {
    pub statements: Vec<Statement>,
    pub value: Option<Expr>,
    pub tokens: TokenStream,
}

/// `|a, b: T| body`.
pub struct NamedClosure {
    pub parameters: Vec<(syn::Pat, Option<syn::Type>)>,
    pub body: Body,
}

impl From<Expr> for Body {
    fn from(value: Expr) -> Self {
        Self { statements: Vec::new(), tokens: value.tokens.clone(), value: Some(value) }
    }
}

/// Takes an expression, or a block of `let`s that ends in one.
pub(super) fn valued(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<Body> {
    let (start, after) = (cursor.clone(), cursor.ahead(1));
    if !cursor.at_group(Delimiter::Brace) || !after.is_empty() && !after.at(";") {
        return cursor.list_item().map(Body::from);
    }
    let (mut inside, mut lets) = (cursor.enter(Delimiter::Brace, "`{`")?, Vec::new());
    while inside.at("let") {
        lets.extend(statements(&mut inside.part(|cursor| cursor.at(";")), errors));
        inside.expect(";")?;
    }
    Ok(Body { statements: lets, value: Some(inside.whole(Cursor::list_item)?), tokens: cursor.since(&start) })
}

/// The closure that these tokens are, if they begin like one. It is an error if only Rust's grammar may have it.
pub fn named_closure(tokens: &TokenStream) -> Option<syn::Result<NamedClosure>> {
    let mut cursor = Cursor::new(tokens.clone());
    cursor.eat("move");
    (cursor.at("|") || cursor.at("||")).then(|| cursor.whole(closure))
}

fn closure(cursor: &mut Cursor) -> syn::Result<NamedClosure> {
    let mut parameters = Vec::new();
    if !cursor.eat("||") {
        cursor.advance();
        parameters = cursor.part(|cursor| cursor.at("|")).separated(|cursor| {
            let pattern = cursor.parse(syn::Pat::parse_single)?;
            Ok((pattern, cursor.eat(":").then(|| cursor.parse(|input| input.parse())).transpose()?))
        })?;
        cursor.expect("|")?;
    }
    if cursor.eat("->") {
        cursor.until(|cursor| cursor.at_group(Delimiter::Brace));
    }
    let mut errors = Errors::default();
    let body = valued(cursor, &mut errors)?;
    errors.into_first().map_or(Ok(NamedClosure { parameters, body }), Err)
}
