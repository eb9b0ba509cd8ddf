//! A `relation` item.

use proc_macro2::{Delimiter, Group, Ident};

use super::{Context, Cursor, Expr};
use crate::errors::Errors;

pub struct Relation {
    pub columns: Vec<Column>,
    /// `None` if it did not parse.
    pub body: Option<RelationBody>,
}

/// `x: Kleene`, `p: bool` or `a: 0..=9`.
pub struct Column {
    pub name: Ident,
    pub values: Expr,
}

pub enum RelationBody {
    Rows(Vec<Row>),
    Formula(Expr),
}

pub struct Row {
    pub entries: Vec<Entry>,
    pub tokens: Group,
}

/// The alternatives of one entry of a row; `None` if one of them is `_`.
pub type Entry = Option<Vec<Expr>>;

/// Takes what follows the name of a relation.
pub(super) fn relation(cursor: &mut Cursor, errors: &mut Errors) -> syn::Result<Relation> {
    let columns = cursor.enter(Delimiter::Parenthesis, "`(` and the columns")?.separated(column)?;
    if let Some(group) = cursor.group(Delimiter::Brace) {
        let rows = errors.keep(Cursor::inside(&group, 0).separated(row));
        return Ok(Relation { columns, body: rows.map(RelationBody::Rows) });
    }
    if !cursor.eat("=") {
        return Err(cursor.error("expected `{` and the rows, or `=` and a formula"));
    }
    let start = cursor.clone();
    let formula = errors.keep(cursor.expr().and_then(|formula| cursor.expect(";").map(|()| formula)));
    if formula.is_none() {
        *cursor = start;
        cursor.recover();
    }
    Ok(Relation { columns, body: formula.map(RelationBody::Formula) })
}

fn column(cursor: &mut Cursor) -> syn::Result<Column> {
    let name = cursor.name("the name of a column")?;
    if !cursor.eat(":") {
        let message = format!("a column needs its values, as in `{name}: 0..=9`, `{name}: bool` or `{name}: AnEnum`");
        return Err(syn::Error::new(name.span(), message));
    }
    Ok(Column { name, values: cursor.expr()? })
}

fn row(cursor: &mut Cursor) -> syn::Result<Row> {
    if let Some(fragment) = cursor.group(Delimiter::None) {
        return Cursor::inside(&fragment, 0).whole(row);
    }
    let tokens =
        cursor.group(Delimiter::Parenthesis).ok_or_else(|| cursor.error("expected a row, as in `(1, _, 2 | 3)`"))?;
    Ok(Row { entries: Cursor::inside(&tokens, 0).separated(entry)?, tokens })
}

fn entry(cursor: &mut Cursor) -> syn::Result<Entry> {
    let mut entry = alternative(cursor)?;
    while cursor.eat("|") {
        entry = entry.zip(alternative(cursor)?).map(|(earlier, next)| earlier.into_iter().chain(next).collect());
    }
    Ok(entry)
}

fn alternative(cursor: &mut Cursor) -> syn::Result<Entry> {
    let after = cursor.ahead(1);
    if (after.is_empty() || after.at(",") || after.at("|"))
        && let Some(group) = cursor.group(Delimiter::None).or_else(|| cursor.group(Delimiter::Parenthesis))
    {
        return cursor.nested(|cursor| Cursor::inside(&group, cursor.depth).whole(entry));
    }
    Ok(if cursor.eat("_") { None } else { Some(vec![cursor.expr_in(Context::BetweenBars)?]) })
}
