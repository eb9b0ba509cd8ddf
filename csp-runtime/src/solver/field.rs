//! Between flat lists of numbers and the fields of generated structs.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::assumption::Path;
use super::{Domain, Variable};
use crate::lower::Model;
use crate::model::tape::{Declared, Int, Value};
use crate::store::IntSet;

/// The solution type of a model. The macro implements this.
pub trait Solution: Sized {
    /// What `propagate` gives: the same fields, each a [`Domain`].
    type Domains;

    #[doc(hidden)]
    fn read(fields: &mut Fields<'_, [i64]>, cost: i64) -> Self;
    #[doc(hidden)]
    fn write(&self, fields: &mut Flattened<'_>);
    #[doc(hidden)]
    fn domains(fields: &mut Fields<'_, [IntSet]>) -> Self::Domains;
}

/// Deals out the declared variables, a field at a time, from values, domains or (with `()`) as handles.
pub struct Fields<'a, Source: ?Sized> {
    model: &'a Model,
    declared: std::slice::Iter<'a, Declared>,
    source: &'a Source,
    next: usize,
}

impl<'a, Source: ?Sized> Fields<'a, Source> {
    #[inline]
    pub(super) fn new(model: &'a Model, source: &'a Source) -> Self {
        Self { model, declared: model.tape().declared.iter(), source, next: 0 }
    }

    /// The model, and all that there is to deal out.
    #[inline]
    pub(crate) fn whole(&self) -> (&'a Model, &'a Source) {
        (self.model, self.source)
    }

    /// The next field.
    #[inline]
    pub fn field<T: Field<Source>>(&mut self) -> T {
        let lengths = self.declared.next().map_or(&[][..], |declared| &declared.lengths);
        T::read(self, lengths)
    }

    #[inline]
    fn advance(&mut self) -> usize {
        self.next += 1;
        self.next - 1
    }
}

/// A field, or a part of one.
pub trait Field<Source: ?Sized>: Sized {
    /// Reads one with these lengths.
    fn read(fields: &mut Fields<'_, Source>, lengths: &[usize]) -> Self;

    /// Reads `count` of them.
    #[inline]
    fn read_many(fields: &mut Fields<'_, Source>, count: usize, lengths: &[usize]) -> Vec<Self> {
        (0..count).map(|_| Self::read(fields, lengths)).collect()
    }
}

impl<T: Value> Field<[i64]> for T {
    #[inline]
    fn read(fields: &mut Fields<'_, [i64]>, _: &[usize]) -> Self {
        T::from_int(fields.source[fields.advance()])
    }

    // One slice, with no cursor to keep: this is most of the time that a solution takes to build.
    #[inline]
    fn read_many(fields: &mut Fields<'_, [i64]>, count: usize, _: &[usize]) -> Vec<Self> {
        fields.next += count;
        fields.source[fields.next - count..fields.next].iter().map(|&value| T::from_int(value)).collect()
    }
}

impl<T> Field<[IntSet]> for Domain<T> {
    fn read(fields: &mut Fields<'_, [IntSet]>, _: &[usize]) -> Self {
        Self { set: fields.source[fields.advance()].clone(), value: PhantomData }
    }
}

impl<T> Field<()> for Variable<T> {
    fn read(fields: &mut Fields<'_, ()>, _: &[usize]) -> Self {
        let tape = fields.model.tape();
        let declared = &tape.declared[tape.declared.len() - fields.declared.len() - 1];
        // There is no source to index, so the cursor counts within each field.
        let position = fields.advance();
        fields.next %= declared.count();
        Self { path: Path::new(tape, declared, position), value: PhantomData }
    }
}

macro_rules! arrays {
    ($($source:ty),*) => {$(
        impl<T: Field<$source>> Field<$source> for Vec<T> {
            #[inline]
            fn read(fields: &mut Fields<'_, $source>, lengths: &[usize]) -> Self {
                T::read_many(fields, lengths[0], &lengths[1..])
            }
        }

        impl<T: Field<$source>, const N: usize> Field<$source> for [T; N] {
            #[inline]
            fn read(fields: &mut Fields<'_, $source>, lengths: &[usize]) -> Self {
                std::array::from_fn(|_| T::read(fields, &lengths[1..]))
            }
        }
    )*};
}

arrays!([i64], [IntSet], ());

/// Collects the fields of a solution as numbers.
pub struct Flattened<'a> {
    declared: std::slice::Iter<'a, Declared>,
    /// `None` for a field that does not have its declared lengths.
    pub(super) fields: Vec<Option<Vec<Int>>>,
}

impl<'a> Flattened<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self { declared: model.tape().declared.iter(), fields: Vec::new() }
    }

    /// Adds every field, from the values of all variables in order.
    #[inline]
    pub(crate) fn whole(&mut self, mut values: &[i64]) {
        let fits = self.declared.clone().map(Declared::count).sum::<usize>() == values.len();
        for declared in self.declared.by_ref() {
            let field = values.split_off(..declared.count()).filter(|_| fits);
            self.fields.push(field.map(|field| field.iter().map(|&value| Int::new(value.into())).collect()));
        }
    }

    /// Adds the next field.
    pub fn field(&mut self, field: &impl Flatten) {
        let mut values = Vec::new();
        let fits = self.declared.next().is_some_and(|declared| field.flatten(&declared.lengths, &mut values));
        self.fields.push(fits.then_some(values));
    }
}

/// A field of a solution.
pub trait Flatten {
    /// Adds its values by rows; false unless it has these lengths.
    fn flatten(&self, lengths: &[usize], values: &mut Vec<Int>) -> bool;
}

impl<T: Value> Flatten for T {
    fn flatten(&self, _: &[usize], values: &mut Vec<Int>) -> bool {
        values.push(self.int());
        true
    }
}

fn flatten_items<T: Flatten>(items: &[T], lengths: &[usize], values: &mut Vec<Int>) -> bool {
    items.len() == lengths[0] && items.iter().all(|item| item.flatten(&lengths[1..], values))
}

impl<T: Flatten> Flatten for Vec<T> {
    fn flatten(&self, lengths: &[usize], values: &mut Vec<Int>) -> bool {
        flatten_items(self, lengths, values)
    }
}

impl<T: Flatten, const N: usize> Flatten for [T; N] {
    fn flatten(&self, lengths: &[usize], values: &mut Vec<Int>) -> bool {
        flatten_items(self, lengths, values)
    }
}

/// A solution's objective. The variables determine it, so comparing and hashing pass over it.
#[derive(Clone, Copy, Default, Eq)]
pub struct ObjectiveValue(pub i64);

impl std::fmt::Debug for ObjectiveValue {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl PartialEq for ObjectiveValue {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl PartialOrd for ObjectiveValue {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for ObjectiveValue {
    fn cmp(&self, _: &Self) -> Ordering {
        Ordering::Equal
    }
}

impl Hash for ObjectiveValue {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

/// Prints a solution, a field a line.
pub fn show_fields(f: &mut std::fmt::Formatter<'_>, fields: &[(&str, &dyn std::fmt::Debug)]) -> std::fmt::Result {
    fields
        .iter()
        .enumerate()
        .try_for_each(|(line, (name, value))| write!(f, "{}{name} = {value:?}", if line == 0 { "" } else { "\n" }))
}
