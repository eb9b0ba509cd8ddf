//! The statements of a model.

use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};

use super::declaration::{Declaration, declaration};
use super::effect::{is_effect, rust_item};
use super::{Arm, Context, Cursor, Expr, ExprKind};
use crate::errors::{Errors, nearest};

#[derive(Clone)]
pub struct Statement {
    pub attributes: Vec<syn::Attribute>,
    /// Its tokens, without attributes, bodies and the closing `;`.
    pub head: TokenStream,
    pub kind: StatementKind,
}

#[derive(Clone)]
pub enum StatementKind {
    Var(Box<Declaration>),
    /// `value` is an error if it is not in the language's grammar; it may still be Rust.
    Let {
        pattern: syn::Pat,
        ty: Option<Box<syn::Type>>,
        tokens: TokenStream,
        value: syn::Result<Expr>,
        /// The block of a `let .. else`.
        otherwise: Option<Vec<Statement>>,
    },
    Match {
        value: Expr,
        arms: Vec<Arm<Vec<Statement>>>,
    },
    /// Rust that is run for its effect, such as `assert!(..)` or `list.push(..)`. It is all in the head.
    Effect,
    /// A `use`, a `const` or a `fn`.
    Item(TokenStream),
    /// `break` or `continue`.
    Jump(Ident),
    Constraint(Expr),
    For {
        pattern: syn::Pat,
        iterator: Expr,
        body: Vec<Statement>,
    },
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Objective {
        maximize: bool,
        value: Expr,
    },
    Search {
        lists: Vec<Expr>,
        strategy: Vec<Ident>,
    },
    /// One that did not parse, with the names that it would have declared.
    Invalid(Vec<Ident>),
}

impl Statement {
    /// Calls `visit` with it and every statement inside it.
    pub fn walk<'a>(&'a self, visit: &mut dyn FnMut(&'a Self)) {
        visit(self);
        let blocks = match &self.kind {
            StatementKind::For { body, .. } | StatementKind::Let { otherwise: Some(body), .. } => vec![body],
            StatementKind::If { then, otherwise, .. } => vec![then, otherwise],
            StatementKind::Match { arms, .. } => arms.iter().map(|arm| &arm.body).collect(),
            _ => Vec::new(),
        };
        blocks.into_iter().flatten().for_each(|inner| inner.walk(visit));
    }
}

const KEYWORDS: [&str; 7] = ["var", "let", "for", "if", "minimize", "maximize", "search"];

/// Takes statements up to the end, going on after each error.
pub(super) fn statements(cursor: &mut Cursor, errors: &mut Errors) -> Vec<Statement> {
    let mut statements = Vec::new();
    while !cursor.is_empty() {
        if cursor.eat(";") {
            continue;
        }
        if let Some(mut inside) = cursor.fragment(&["let", "for", "if", "match"]) {
            statements.extend(self::statements(&mut inside, errors));
            continue;
        }
        let attributes = errors.keep(cursor.attributes()).unwrap_or_default();
        let start = cursor.clone();
        let parsed = statement(cursor, errors);
        let (head, kind) = errors.keep(parsed).unwrap_or_else(|| {
            *cursor = start.clone();
            cursor.recover();
            (cursor.since(&start), StatementKind::Invalid(declared_names(start)))
        });
        statements.push(Statement { attributes, head, kind });
    }
    statements
}

fn declared_names(mut cursor: Cursor) -> Vec<Ident> {
    cursor.advance();
    let names = cursor.until(|cursor| [":", "in", "=", ";"].iter().any(|word| cursor.at(word)));
    names.into_iter().filter_map(|token| if let TokenTree::Ident(name) = token { Some(name) } else { None }).collect()
}

fn statement(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<(TokenStream, StatementKind)> {
    let start = cursor.clone();
    if cursor.eat("for") {
        let (pattern, iterator) = (cursor.loop_pattern()?, cursor.expr_in(Context::BeforeBody)?);
        return Ok((cursor.since(&start), StatementKind::For { pattern, iterator, body: body(cursor, errors)? }));
    }
    if cursor.eat("if") {
        return conditional(cursor, &start, errors);
    }
    if cursor.eat("match") {
        let (value, head) = (cursor.expr_in(Context::BeforeBody)?, cursor.since(&start));
        let arms = cursor.enter(Delimiter::Brace, "`{`")?.nested(|inside| arms(inside, errors))?;
        return Ok((head, StatementKind::Match { value, arms }));
    }
    if cursor.at("use") || cursor.at("fn") || cursor.at("const") && !cursor.ahead(1).at_group(Delimiter::Brace) {
        return rust_item(cursor).map(|(head, item)| (head, StatementKind::Item(item)));
    }
    if cursor.at("'") {
        return Err(cursor.error("a model's loops take no labels"));
    }
    if is_at_block(cursor) {
        let head: TokenStream = cursor.peek().cloned().into_iter().collect();
        let condition = Expr { kind: ExprKind::Bool(true), tokens: quote::quote!(true) };
        return Ok((head, StatementKind::If { condition, then: body(cursor, errors)?, otherwise: Vec::new() }));
    }
    if let Some(word) = ["while", "loop", "return"].into_iter().find(|word| cursor.at(word)) {
        return Err(cursor.error(format_args!("a model has no `{word}`; use `for`, `if` and `break`")));
    }
    let kind = if keyword(cursor, "var") {
        StatementKind::Var(declaration(cursor)?.into())
    } else if cursor.eat("let") {
        binding(cursor, errors)?
    } else if let Some(word) = ["break", "continue"].into_iter().find(|word| cursor.eat(word)) {
        StatementKind::Jump(Ident::new(word, start.span()))
    } else if let Some(word) = ["minimize", "maximize"].into_iter().find(|word| keyword(cursor, word)) {
        StatementKind::Objective { maximize: word == "maximize", value: cursor.expr()? }
    } else if keyword(cursor, "search") {
        search(cursor)?
    } else {
        let expr = cursor.expr()?;
        if is_effect(&expr, cursor) { StatementKind::Effect } else { StatementKind::Constraint(expr) }
    };
    let head = cursor.since(&start);
    if cursor.eat(";") || cursor.is_empty() {
        return Ok((head, kind));
    }
    if let StatementKind::Constraint(expr) = &kind
        && let Some(name) = expr.name()
        && let Some(keyword) = nearest(&name.to_string(), KEYWORDS)
    {
        return Err(syn::Error::new(name.span(), format!("unknown statement `{name}`; did you mean `{keyword}`?")));
    }
    let hint = if cursor.at("=>") || cursor.at("->") { "; an implication is written `if a { b; }`" } else { "" };
    Err(cursor.error(format_args!("expected `;`{hint}")))
}

/// Whether a block of statements is next, which unlike a block of Rust has no value at its end.
fn is_at_block(cursor: &Cursor) -> bool {
    let is_continued = cursor.ahead(1).at("in")
        || cursor.ahead(1).operator().is_some_and(|next| !["#", ";", "!"].contains(&next.as_str()));
    let last = cursor.clone().group(Delimiter::Brace).and_then(|block| block.stream().into_iter().last());
    match last {
        Some(TokenTree::Punct(end)) => end.as_char() == ';',
        Some(TokenTree::Group(end)) => end.delimiter() == Delimiter::Brace && !is_continued,
        _ => false,
    }
}

/// Takes a keyword of the language, unless what follows shows that it is the name of a variable.
fn keyword(cursor: &mut Cursor, word: &str) -> bool {
    let continues = cursor.ahead(1).at("in")
        || cursor.ahead(1).operator().is_some_and(|next| !["-", "!", "&", "::", ";"].contains(&next.as_str()));
    !continues && cursor.eat(word)
}

pub(super) fn body(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<Vec<Statement>> {
    cursor.enter(Delimiter::Brace, "`{`")?.nested(|inside| Ok(statements(inside, errors)))
}

/// Takes what follows an `if`.
fn conditional(cursor: &mut Cursor, start: &Cursor, errors: &mut Errors) -> syn::Result<(TokenStream, StatementKind)> {
    let mut scan = cursor.clone();
    scan.until(|cursor| cursor.at("let") || cursor.at_group(Delimiter::Brace));
    let condition = if scan.at("let") {
        let before = cursor.clone();
        let parsed = cursor.parse(syn::Expr::parse_without_eager_brace);
        if parsed.is_err() || cursor.at("in") {
            // Its subject may have the language's own forms.
            *cursor = before.clone();
            cursor.let_condition().map_err(|error| parsed.err().map_or(error, super::plain::explained))?;
        }
        Expr { kind: ExprKind::Rust, tokens: cursor.since(&before) }
    } else {
        cursor.expr_in(Context::BeforeBody)?
    };
    let (head, then) = (cursor.since(start), body(cursor, errors)?);
    let otherwise = match cursor.eat("else") {
        true if cursor.at("if") => {
            let (head, kind) = cursor.nested(|cursor| statement(cursor, errors))?;
            vec![Statement { attributes: Vec::new(), head, kind }]
        }
        true => body(cursor, errors)?,
        false => Vec::new(),
    };
    Ok((head, StatementKind::If { condition, then, otherwise }))
}

fn arms(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<Vec<Arm<Vec<Statement>>>> {
    let mut arms = Vec::new();
    while !cursor.is_empty() {
        let (pattern, guard) = cursor.arm_head()?;
        cursor.expect("=>")?;
        let body = if cursor.at_group(Delimiter::Brace) {
            body(cursor, errors)?
        } else {
            statements(&mut cursor.part(|cursor| cursor.at(",")), errors)
        };
        cursor.eat(",");
        arms.push(Arm { pattern, guard, body });
    }
    Ok(arms)
}

fn binding(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<StatementKind> {
    let pattern = cursor.parse(syn::Pat::parse_single)?;
    let ty = cursor.eat(":").then(|| cursor.parse(|input| input.parse())).transpose()?;
    cursor.expect("=")?;
    if cursor.is_empty() || cursor.at(";") {
        return Err(cursor.error("expected an expression"));
    }
    // The `else` of an `if` follows a braced body, and that of a `let` never does.
    let start = cursor.clone();
    let value =
        cursor.part(|cursor| cursor.at(";") || cursor.at("else") && !cursor.behind().at_group(Delimiter::Brace));
    let (tokens, value) = (cursor.since(&start), value.whole(Cursor::list_item));
    let otherwise = cursor.eat("else").then(|| body(cursor, errors)).transpose()?;
    Ok(StatementKind::Let { pattern, ty, tokens, value, otherwise })
}

fn search(cursor: &mut Cursor) -> syn::Result<StatementKind> {
    let mut lists = vec![cursor.list_item()?];
    while cursor.eat(",") {
        lists.push(cursor.list_item()?);
    }
    let mut strategy = Vec::new();
    while cursor.eat(if strategy.is_empty() { "by" } else { "," }) {
        strategy.push(cursor.name("an order or a split, such as `first_fail`")?);
    }
    Ok(StatementKind::Search { lists, strategy })
}
