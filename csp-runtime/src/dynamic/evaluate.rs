//! Reads statements from a tape and evaluates them, for `check`. A Boolean is 0 or 1, and is always defined.

use super::code::{Code, Form, Order, Propagate, Split, Word, read_count, read_number};
use super::globals::{Arguments, Global};
use crate::model::Values;
use crate::model::tape::{Fault, Int, Reader};

/// Whether the next statement holds. It gives the expressions that it names their values.
#[inline]
pub(super) fn statement(data: &mut Reader<'_>, values: &mut Values) -> Result<bool, Fault> {
    while data.flag() {
        let _is_logical = data.flag();
        let shared = value(data, values)?;
        values.name(&[shared]);
    }
    match Form::read(data) {
        Form::Require => value(data, values)?.is_true(),
        Form::Define => value(data, values).map(|value| values.name(&[value])),
        Form::Minimize | Form::Maximize => value(data, values).map(|_| true),
        Form::Search => {
            let _ = (Order::read(data), Split::read(data));
            list(data, values).map(|_| true)
        }
    }
}

#[inline]
fn value(data: &mut Reader<'_>, values: &Values) -> Result<Int, Fault> {
    let code = Code::read(data);
    let operands = match code {
        Code::Constant => return Ok(data.number()),
        Code::Reference => return Ok(values.get(data.reference())),
        Code::Supported => return value(data, values),
        Code::Element => return element(data, values),
        Code::Global => return global(data, values).map(Int::from_bool),
        Code::In => return membership(data, values).map(Int::from_bool),
        Code::Equivalent => {
            let (is_equal, sides) = (data.flag(), several(2, data, values)?);
            return Ok(Int::from_bool((sides[0] == sides[1]) == is_equal));
        }
        Code::Linear | Code::Distance | Code::AtMost | Code::Equal | Code::NotEqual => {
            sum(data, values).map(|x| vec![x])
        }
        Code::Abs | Code::Not => several(1, data, values),
        Code::Product | Code::Quotient | Code::Remainder | Code::Result | Code::Implies => several(2, data, values),
        Code::IfElse => several(3, data, values),
        Code::Min
        | Code::Max
        | Code::Count
        | Code::CountDistinct
        | Code::All
        | Code::Any
        | Code::Cases
        | Code::Constructive => list(data, values),
    };
    apply(code, &operands?)
}

#[inline]
fn apply(code: Code, xs: &[Int]) -> Result<Int, Fault> {
    let zero = Int::Value(0);
    let totals = || {
        let mut totals = crate::model::tape::Totals::new();
        totals.extend(xs.iter().copied());
        totals
    };
    Ok(match code {
        Code::Abs | Code::Distance => xs[0].abs(),
        Code::Product => xs[0] * xs[1],
        Code::Quotient => xs[0] / xs[1],
        Code::Remainder => xs[0] % xs[1],
        Code::CountDistinct => crate::constraints::meaning::count_distinct(xs),
        Code::Min => Int::min(xs),
        Code::Max => Int::max(xs),
        Code::Count => totals().count(),
        Code::IfElse => xs[if xs[0].is_true()? { 1 } else { 2 }],
        Code::AtMost => Int::from_bool(xs[0].compare(i128::le, zero)?),
        Code::Equal => Int::from_bool(xs[0].compare(i128::eq, zero)?),
        Code::NotEqual => Int::from_bool(xs[0].compare(i128::ne, zero)?),
        Code::Result => Int::from_bool(xs[0].compare(i128::eq, xs[1])?),
        Code::Not => Int::from_bool(!xs[0].is_true()?),
        Code::Implies => Int::from_bool(!xs[0].is_true()? || xs[1].is_true()?),
        Code::All => Int::from_bool(totals().all()),
        Code::Any | Code::Cases | Code::Constructive => Int::from_bool(totals().any()),
        _ => xs[0],
    })
}

#[inline]
fn several(count: usize, data: &mut Reader<'_>, values: &Values) -> Result<Vec<Int>, Fault> {
    let mut items = Vec::with_capacity(count);
    for _ in 0..count {
        items.push(value(data, values)?);
    }
    Ok(items)
}

#[inline]
fn list(data: &mut Reader<'_>, values: &Values) -> Result<Vec<Int>, Fault> {
    several(read_count(data), data, values)
}

/// Terms that cancel may be too large by themselves. A model whose total could be has been refused, so wrapping is
/// exact.
#[inline]
fn sum(data: &mut Reader<'_>, values: &Values) -> Result<Int, Fault> {
    let mut total = Some(0_i128);
    for _ in 0..read_count(data) {
        let (factor, term) = (read_number(data), value(data, values)?.defined()?);
        total = total.zip(term).map(|(total, term)| total.wrapping_add(factor.wrapping_mul(term)));
    }
    let constant = read_number(data);
    Ok(total.map_or(Int::Undefined, |total| Int::new(total.wrapping_add(constant))))
}

#[inline]
fn membership(data: &mut Reader<'_>, values: &Values) -> Result<bool, Fault> {
    value(data, values)?.is_in(&data.runs())
}

#[inline]
fn element(data: &mut Reader<'_>, values: &Values) -> Result<Int, Fault> {
    let (depth, has_variables) = (read_count(data), data.flag());
    let array = if has_variables { values.var_grid(data, depth) } else { values.number_grid(data, depth) }?;
    Ok(array.at(&several(depth, data, values)?, values))
}

#[inline]
fn global(data: &mut Reader<'_>, values: &Values) -> Result<bool, Fault> {
    let (global, _) = (Global::read(data), data.flag().then(|| Propagate::read(data)));
    let mut lists = Vec::new();
    for _ in 0..global.lists() {
        lists.push(Int::all_defined(&list(data, values)?));
    }
    let rows = global.read_rows(data);
    let Some(lists) = lists.into_iter().collect::<Option<Vec<_>>>() else { return Ok(false) };
    Ok(global.holds(Arguments { lists: &lists, rows: rows.as_ref() }))
}
