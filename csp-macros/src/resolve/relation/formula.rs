//! A relation that is given by a formula.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::{ToTokens, quote};

use super::{DeclaredColumn, DeclaredRelation, MAX_ROWS, too_many_rows};
use crate::errors::Errors;
use crate::logic::{Formula, Meaning};
use crate::resolve::{Block, Names, Type, is_spelt, rules, spelling};
use crate::syntax::Cursor;
use crate::table::{Column, Table};

/// The most operations that go into one table: enough for a short formula on a million tuples.
const MAX_OPERATIONS: u64 = 25_000_000;

const OPAQUE: &str =
    "its formula has more than literals, operators and written-out lists, so the macro cannot evaluate it";

/// Replaces each of these constraints, given in ascending order of position, by its table if it can.
pub fn tabulate_formulas(relations: Vec<(usize, DeclaredRelation)>, names: &Names, block: &mut Block) {
    if relations.is_empty() {
        return;
    }
    let callees = rules::callees(block, names);
    for (position, relation) in relations.into_iter().rev() {
        let columns = relation.columns.iter().map(DeclaredColumn::resolved).collect::<Result<Vec<_>, _>>();
        let table = columns.and_then(|columns| {
            match callees.get(&spelling(&relation.head.name)).map(|callee| &callee.meaning) {
                Some(Meaning::Formula(formula)) => evaluate(columns, formula),
                _ => Err(OPAQUE.to_owned()),
            }
        });
        if table.is_ok() {
            block.constraints.remove(position);
        }
        block.relations.push(relation.finish(table));
    }
    block.relations.sort_by_key(|relation| relation.head.name.span().start());
}

/// The tuples of `columns` that satisfy `formula`, or why the macro does not list them.
fn evaluate(columns: Vec<Column>, formula: &Formula) -> Result<Table, String> {
    let tuples = columns.iter().map(Column::size).fold(1, u64::saturating_mul);
    if formula.weight().is_none_or(|weight| tuples.saturating_mul(weight as u64) > MAX_OPERATIONS) {
        return Err("it is past the budget for tabulation: its columns have too many tuples to evaluate".to_owned());
    }
    let mut tuple: Vec<i128> = columns.iter().map(|column| column.first.into()).collect();
    let mut rows = Vec::new();
    for _ in 0..tuples {
        if formula.holds(&tuple).ok_or(OPAQUE)? {
            rows.push(tuple.iter().map(|&value| value as i64).collect());
        }
        if rows.len() > MAX_ROWS {
            return Err(too_many_rows());
        }
        // The last column turns fastest, so the rows come in ascending order.
        let mut i = columns.len() - 1;
        while i > 0 && tuple[i] == i128::from(columns[i].last) {
            tuple[i] = columns[i].first.into();
            i -= 1;
        }
        tuple[i] += 1;
    }
    Ok(Table { columns, rows })
}

/// `tokens`, with its enum's path before each bare variant of a column.
pub(super) fn with_prefixes(tokens: TokenStream, columns: &[DeclaredColumn], errors: &mut Errors) -> TokenStream {
    let (mut cursor, mut prefixed, mut is_continued) = (Cursor::new(tokens), TokenStream::new(), false);
    while let Some(token) = cursor.peek().cloned() {
        let start = cursor.clone();
        let operator = cursor.operator();
        cursor = cursor.ahead(operator.as_ref().map_or(1, String::len));
        prefixed.extend(match token {
            TokenTree::Group(group) => {
                let mut inner = Group::new(group.delimiter(), with_prefixes(group.stream(), columns, errors));
                inner.set_span(group.span());
                inner.into_token_stream()
            }
            TokenTree::Ident(name) if !is_continued && !cursor.at("::") => {
                let prefix = enum_of(&name, columns, errors).into_iter();
                quote!(#(#prefix::)* #name)
            }
            _ => cursor.since(&start),
        });
        is_continued = matches!(operator.as_deref(), Some("::" | "."));
    }
    prefixed
}

/// The enum that has a variant `name`, pointing at `name`, unless a column is called so.
fn enum_of(name: &proc_macro2::Ident, columns: &[DeclaredColumn], errors: &mut Errors) -> Option<TokenStream> {
    if columns.iter().any(|column| spelling(&column.name) == spelling(name)) {
        return None;
    }
    let mut owners = columns.iter().filter(|column| column.variants().iter().any(|variant| is_spelt(name, variant)));
    let owner = owners.next()?;
    let Type::Named { path, .. } = &owner.ty else { return None };
    if owners.any(|other| other.ty.describe() != owner.ty.describe()) {
        errors.at(name, format_args!("`{name}` is a variant of more than one enum here; write its enum before it"));
    }
    let relocate = |mut token: TokenTree| {
        token.set_span(token.span().located_at(name.span()));
        token
    };
    Some(path.to_token_stream().into_iter().map(relocate).collect())
}
