//! Writes the cost as a sum of as many small terms as the rows allow. Cores and the relaxation both need those.

use std::collections::BTreeMap;

use crate::engine::{Column, CostTerms, LinearRow, Linearization};
use crate::sort;
use crate::store::{Atom, Initial, Var, VarId};

fn width(column: Column, domains: &Initial) -> u64 {
    let Column::Value(x) = column else { return 1 };
    domains.bounds[x.index()].1.abs_diff(domains.bounds[x.index()].0)
}

/// The side of `row` that bounds `weight * x` from below, and the coefficient of `x`.
fn support(row: LinearRow<'_>, x: VarId, weight: i64) -> Option<(i64, i64)> {
    let own = row.terms[row.terms.binary_search_by_key(&Column::Value(x), |term| term.1).ok()?].0;
    Some((if (own > 0) == (weight > 0) { row.lo? } else { row.hi? }, own))
}

/// `None` if a number is too large.
pub(super) fn expand(cost: Var, rows: &Linearization, domains: &Initial, indicated: &[Atom]) -> Option<CostTerms> {
    if width(Column::Value(cost.id()), domains) == 0 || indicated[cost.id().index()] != Atom::FALSE {
        return None;
    }
    // The rows that always hold, by the variables that they may be solved for.
    let mut uses: Vec<(VarId, usize)> = Vec::new();
    for (at, row) in rows.rows().enumerate().filter(|entry| entry.1.condition == Atom::TRUE && entry.1.is_stated) {
        let is_whole =
            |&&(a, column): &&(i64, Column)| column == Column::Value(cost.id()) || a.abs() == 1 && row.lo == row.hi;
        let id = |term: &(i64, Column)| if let Column::Value(x) = term.1 { Some((x, at)) } else { None };
        if !row.terms.iter().any(|term| matches!(term.1, Column::Hidden(_))) {
            uses.extend(row.terms.iter().filter(is_whole).filter_map(id));
        }
    }
    sort::unstable(&mut uses);
    let mut terms = BTreeMap::from([(Column::Value(cost.id()), if cost.is_negated() { -1 } else { 1_i64 })]);
    let (mut expanded, mut is_used) =
        (CostTerms { constant: cost.offset(), scale: 1, ..CostTerms::default() }, vec![false; rows.len()]);
    let mut open = vec![cost.id()];
    while let Some(x) = open.pop() {
        let (Some(&weight), is_cost) = (terms.get(&Column::Value(x)), x == cost.id()) else { continue };
        let own_width = width(Column::Value(x), domains);
        let is_total = |row: LinearRow<'_>| {
            // A look-up is one term: its values are alternatives, and not parts.
            let is_lookup = row.terms.len() > 2 && {
                let var = |term: &(i64, Column)| if let Column::Truth(atom) = term.1 { Some(atom.var) } else { None };
                var(&row.terms[1]).is_some_and(|index| row.terms[1..].iter().all(|term| var(term) == Some(index)))
            };
            let is_part = |&(a, column): &(i64, Column)| {
                column == Column::Value(x) || a.unsigned_abs().saturating_mul(width(column, domains)) < own_width
            };
            !is_lookup
                && (row.defines == x || is_cost && row.lo == row.hi || own_width > 1 && row.terms.iter().all(is_part))
        };
        let rows_of = uses[uses.partition_point(|it| it.0 < x)..].iter().take_while(|it| it.0 == x).map(|it| it.1);
        let supports: Vec<usize> =
            rows_of.filter(|&at| !is_used[at] && support(rows.row(at), x, weight).is_some()).collect();
        // Of several inequalities none need be the one that binds.
        let is_sure = |row: LinearRow<'_>| row.lo == row.hi || supports.len() == 1 && row.terms.len() > 2;
        let fit = supports.iter().copied().filter(|&at| {
            is_sure(rows.row(at)) && (is_total(rows.row(at)) || is_cost && rows.row(at).lo != rows.row(at).hi)
        });
        let Some(at) = fit.max_by_key(|&at| (rows.row(at).defines == x, rows.row(at).terms.len())) else { continue };
        let (side, own) = support(rows.row(at), x, weight)?;
        if own.abs() > 1 && (terms.len() > 1 || expanded.row.is_some()) {
            continue;
        }
        // `x` is `(side - others) / own`, or beyond it on the side that costs more.
        let factor = weight.checked_mul(own.signum())?;
        expanded.scale *= own.abs();
        expanded.constant = expanded.constant.checked_mul(own.abs())?.checked_add(factor.checked_mul(side)?)?;
        terms.remove(&Column::Value(x));
        for &(a, column) in rows.row(at).terms.iter().filter(|term| term.1 != Column::Value(x)) {
            let sum = terms.entry(column).or_default();
            *sum = sum.checked_sub(factor.checked_mul(a)?).filter(|sum| sum.unsigned_abs() <= 1 << 62)?;
            open.extend(
                if let Column::Value(y) = column { Some(y) } else { None }.filter(|&y| y != cost.id() && *sum != 0),
            );
        }
        (is_used[at], expanded.row) = (true, expanded.row.or(Some(at)));
    }
    expanded.terms = terms.into_iter().filter(|term| term.1 != 0).map(|(column, a)| (a, column)).collect();
    (expanded.constant.unsigned_abs() <= 1 << 62).then_some(expanded)
}
