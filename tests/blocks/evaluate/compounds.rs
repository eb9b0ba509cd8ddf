//! Optional variables, sets, and lists whose items variables decide.
//!
//! An optional variable has the value [`NONE`] for `None`. A set is a list of pairs: a possible member and its Boolean.

use std::collections::BTreeSet;

use super::functions::{arithmetic, test};
use super::*;
use crate::program::tree::{Clause, Expr, NONE};

/// The value of an optional variable, which is undefined for `None`.
pub fn unwrapped(optional: &Value) -> Value {
    let optional = optional.clone();
    Value::new(move |values| optional.get(values).filter(|&value| value != NONE))
}

/// The members of a set variable, or of data.
pub fn members(set: &Value, values: &Assignment) -> BTreeSet<i128> {
    let member = |item: &Value| match item {
        Value::Many(pair) => pair[0].get(values).filter(|_| pair[1].holds(values)),
        _ => item.get(values),
    };
    set.items().iter().filter_map(member).collect()
}

impl<'a> Evaluator<'a> {
    pub fn optional(&mut self, optional: &'a Expr, name: &'static str, arguments: &'a [Expr]) -> Result<Value> {
        let optional = self.value(optional)?;
        let other = match self.each(arguments)?.pop() {
            Some(Value::Many(data)) => data.first().cloned().unwrap_or(Value::number(NONE)),
            other => other.unwrap_or(Value::number(NONE)),
        };
        Ok(match name {
            "unwrap" => unwrapped(&optional),
            "unwrap_or" => Value::new(move |values| {
                optional.get(values).and_then(|own| if own == NONE { other.get(values) } else { Some(own) })
            }),
            _ => Value::truth(move |values| {
                Some((optional.get(values)? == other.get(values)?) == matches!(name, "==" | "is_none"))
            }),
        })
    }

    pub fn set_operation(&mut self, set: &'a Expr, name: &'static str, arguments: &'a [Expr]) -> Result<Value> {
        let (set, other) = (self.value(set)?, self.each(arguments)?.pop().unwrap_or(Value::list([])));
        if name == "len" {
            return Ok(Value::new(move |values| Some(members(&set, values).len() as i128)));
        }
        Ok(Value::truth(move |values| {
            let (own, other_members) = (members(&set, values), || members(&other, values));
            Some(match name {
                "in" | "contains" => own.contains(&other.get(values)?),
                "is_subset" => own.is_subset(&other_members()),
                "is_disjoint" => own.is_disjoint(&other_members()),
                _ => (own == other_members()) == (name != "!="),
            })
        }))
    }

    pub fn decided(&mut self, name: &'static str, item: &'a Expr, clauses: &'a [Clause]) -> Result<Value> {
        let mut items = Vec::new();
        self.candidates(item, clauses, Value::number(1), &mut items)?;
        Ok(Value::new(move |values| {
            if ["no_overlap", "cumulative", "no_overlap_with_setups"].contains(&name) {
                let there = items.iter().filter(|item| item.0.holds(values)).map(|item| item.1.flat(values));
                return Some(
                    there
                        .collect::<Option<Vec<_>>>()
                        .is_some_and(|tasks| super::functions::arranged(name, &tasks))
                        .into(),
                );
            }
            let present = items.iter().filter(|item| item.0.holds(values)).map(|item| item.1.get(values));
            let (truths, numbers) = (present.clone().map(|item| item == Some(1)), present.collect::<Option<Vec<_>>>());
            match name {
                "count" => Some(truths.filter(|&truth| truth).count() as i128),
                "all" => Some({ truths }.all(|truth| truth).into()),
                "any" => Some({ truths }.any(|truth| truth).into()),
                "all_different" => Some(numbers.is_some_and(|numbers| test(name, &[numbers])).into()),
                "count_distinct" => Some(BTreeSet::from_iter(numbers?).len() as i128),
                _ => arithmetic(name, &numbers?),
            }
        }))
    }

    /// The value of an item, or the numbers of a task.
    fn numbers(&mut self, item: &'a Expr) -> Result<Value> {
        Ok(match item {
            Expr::Tuple(parts) => Value::list(parts.iter().map(|part| self.numbers(part)).collect::<Result<Vec<_>>>()?),
            &Expr::Range(ref start, ref end, is_closed) => {
                let (start, end) = (self.value(start)?, self.value(end)?);
                Value::list([start, Value::new(move |values| Some(end.get(values)? + i128::from(is_closed)))])
            }
            _ => self.value(item)?,
        })
    }

    /// Adds each item that data does not rule out, with where it is there.
    fn candidates(
        &mut self,
        item: &'a Expr,
        clauses: &'a [Clause],
        is_there: Value,
        items: &mut Vec<(Value, Value)>,
    ) -> Result<()> {
        let Some((clause, rest)) = clauses.split_first() else {
            items.push((is_there, self.numbers(item)?));
            return Ok(());
        };
        let always = |value| (value, Value::number(1));
        let (pattern, turns): (_, Vec<_>) = match clause {
            Clause::If(condition) => {
                let holds = self.value(condition)?;
                let is_out = condition.is_data() && !holds.holds(&[]);
                return if is_out { Ok(()) } else { self.candidates(item, rest, is_there.and(&holds), items) };
            }
            Clause::For(pattern, source) => (pattern, self.items(source)?.into_iter().map(always).collect()),
            Clause::IfLet(pattern, subject) => (pattern, vec![always(self.value(subject)?)]),
            Clause::Member(pattern, set) => (
                pattern,
                self.value(set)?
                    .items()
                    .iter()
                    .map(|pair| (pair.items()[0].clone(), pair.items()[1].clone()))
                    .collect(),
            ),
        };
        turns.iter().try_for_each(|(turn, is_member)| {
            self.scoped(|this| {
                let matches = this.bind(pattern, turn);
                this.candidates(item, rest, is_there.and(is_member).and(&matches), items)
            })
        })
    }
}
