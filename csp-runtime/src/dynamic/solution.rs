//! The values and the domains of a model's variables.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::sync::Arc;

use super::Var;
use super::expr::{clamped, handle};
use crate::model::tape::{Roll, Value, ValueType};
use crate::solver;
use crate::solver::{Domain, Fields, Flattened};
use crate::store::IntSet;

/// A value for each variable of a [`Model`](super::Model). It prints a variable a line.
///
/// Solutions compare by their values. With the feature `serde` one can be stored. Once read back, it no longer
/// knows its model, and takes any variable by its position.
#[derive(Clone)]
pub struct Solution {
    pub(super) roll: Arc<Roll>,
    pub(super) values: Vec<i64>,
    pub(super) objective: i64,
}

/// What propagation has left each variable of a [`Model`](super::Model).
#[derive(Clone)]
pub struct Domains {
    roll: Arc<Roll>,
    sets: Vec<IntSet>,
}

fn position<V: Var>(roll: &Roll, var: V) -> Option<usize> {
    let (handle, is_bool) = (handle(var), !V::Value::TYPE.labels.is_empty());
    let position = if roll.stamps.is_empty() { Some(handle.index as usize) } else { roll.position(handle) };
    position.filter(|&at| roll.is_bool.get(at) == Some(&is_bool))
}

#[inline]
fn value_type(roll: &Roll, position: usize) -> ValueType {
    if roll.is_bool[position] { bool::TYPE } else { i64::TYPE }
}

const FOREIGN: &str = "the variable belongs to another model, or was made after this one was built";

impl Solution {
    /// The value of `var`: an `i64` or a `bool`.
    ///
    /// # Panics
    ///
    /// If [`get`](Self::get) gives `None`.
    #[must_use]
    #[track_caller]
    pub fn value<V: Var>(&self, var: V) -> V::Value {
        self.get(var).expect(FOREIGN)
    }

    /// The value of `var`, unless it belongs to another model or was made after this one was built.
    #[must_use]
    pub fn get<V: Var>(&self, var: V) -> Option<V::Value> {
        position(&self.roll, var).map(|at| V::Value::from_int(self.values[at]))
    }

    /// Changes the value of `var`, for [`Problem::check`](super::Problem::check) or a hint. No other value changes.
    ///
    /// # Panics
    ///
    /// If [`get`](Self::get) gives `None`.
    #[track_caller]
    pub fn set<V: Var>(&mut self, var: V, value: V::Value) {
        self.values[position(&self.roll, var).expect(FOREIGN)] = clamped(&value);
    }

    /// The objective's value when the solution was found; 0 if the model has none.
    #[inline]
    #[must_use]
    pub fn objective(&self) -> i64 {
        self.objective
    }

    #[inline]
    fn shown(&self) -> impl Iterator<Item = (&str, String)> {
        let entry = |(at, &value): (usize, &i64)| (self.roll.name(at), value_type(&self.roll, at).show(value.into()));
        self.values.iter().enumerate().map(entry)
    }
}

impl Domains {
    /// The values that are left to `var`.
    ///
    /// # Panics
    ///
    /// If `var` belongs to another model, or was made after this one was built.
    #[must_use]
    #[track_caller]
    pub fn of<V: Var>(&self, var: V) -> Domain<V::Value> {
        Domain { set: self.sets[position(&self.roll, var).expect(FOREIGN)].clone(), value: PhantomData }
    }
}

impl solver::Solution for Solution {
    type Domains = Domains;

    #[inline]
    fn read(fields: &mut Fields<'_, [i64]>, cost: i64) -> Self {
        let (model, values) = fields.whole();
        let objective = model.objective_value(cost);
        Self { roll: model.tape().roll().cloned().unwrap_or_default(), values: values.to_vec(), objective }
    }

    #[inline]
    fn write(&self, fields: &mut Flattened<'_>) {
        fields.whole(&self.values);
    }

    #[inline]
    fn domains(fields: &mut Fields<'_, [IntSet]>) -> Domains {
        let (model, sets) = fields.whole();
        Domains { roll: model.tape().roll().cloned().unwrap_or_default(), sets: sets.to_vec() }
    }
}

impl PartialEq for Solution {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
    }
}

impl Eq for Solution {}

impl PartialOrd for Solution {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Solution {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.values.cmp(&other.values)
    }
}

impl Hash for Solution {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.values.hash(state);
    }
}

impl PartialEq for Domains {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.sets == other.sets
    }
}

impl Eq for Domains {}

impl fmt::Display for Solution {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = self.shown().enumerate();
        lines.try_for_each(|(line, (name, value))| write!(f, "{}{name} = {value}", if line == 0 { "" } else { "\n" }))
    }
}

impl fmt::Debug for Solution {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Solution");
        self.shown().for_each(|(name, value)| _ = fields.field(name, &format_args!("{value}")));
        fields.finish()
    }
}

impl fmt::Debug for Domains {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Domains");
        for (at, set) in self.sets.iter().enumerate() {
            fields.field(self.roll.name(at), &format_args!("{}", value_type(&self.roll, at).show_set(set)));
        }
        fields.finish()
    }
}
