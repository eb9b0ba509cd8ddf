//! A relation that is given by a formula.

use super::DeclaredRelation;
use super::columns::DeclaredColumn;
use super::limit::{MAX_ROWS, too_many_rows};
use crate::logic::{Formula, Meaning};
use crate::resolve::{Block, Names, rules, spelling};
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
