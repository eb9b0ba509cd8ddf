//! From flat lists of numbers to the fields of generated structs.

use std::collections::{BTreeMap, BTreeSet};
use std::marker::PhantomData;

use super::assumption::Path;
use super::coded::NONE;
use super::{Domain, Variable};
use crate::lower::Model;
use crate::model::tape::{Declared, Form, Value};
use crate::store::IntSet;

/// Deals out the declared variables, a field at a time, from values, domains or (with `()`) as handles.
pub struct Fields<'a, Source: ?Sized> {
    model: &'a Model,
    declared: &'a [Declared],
    source: &'a Source,
    /// How many declarations have been begun, how many variables dealt, and how many of the outputs after those.
    begun: usize,
    next: usize,
    extra: usize,
}

impl<'a, Source: ?Sized> Fields<'a, Source> {
    #[inline]
    pub(super) fn new(model: &'a Model, source: &'a Source) -> Self {
        Self { model, declared: &model.tape().declared, source, begun: 0, next: 0, extra: 0 }
    }

    /// The model, and all that there is to deal out.
    #[inline]
    pub(crate) fn whole(&self) -> (&'a Model, &'a Source) {
        (self.model, self.source)
    }

    /// The next field.
    #[inline]
    pub fn field<T: Field<Source>>(&mut self) -> T {
        T::field(self)
    }

    #[inline]
    fn begin(&mut self) -> &'a Declared {
        self.begun += 1;
        &self.declared[self.begun - 1]
    }

    #[inline]
    fn advance(&mut self) -> usize {
        self.next += 1;
        self.next - 1
    }

    /// The declaration of the variable that was dealt last, and its position there.
    fn last(&self) -> (&'a Declared, usize) {
        let declared = &self.declared[self.begun - 1];
        (declared, self.next - 1 - declared.first_output)
    }
}

impl Fields<'_, [i64]> {
    /// The next value after those of the variables: a part's penalty, or a member of the objective. An objective
    /// that the data has left out is 0.
    pub fn objective(&mut self) -> i64 {
        self.extra += 1;
        self.source.get(self.model.tape().output_count() + self.extra - 1).copied().unwrap_or(0)
    }
}

/// A field, or an item of one. A type has at least one of the first two methods of its own.
pub trait Field<Source: ?Sized>: Sized {
    /// Reads one that has a declaration to itself, or several.
    #[inline]
    fn field(fields: &mut Fields<'_, Source>) -> Self {
        let declared = fields.begin();
        Self::read(fields, &declared.lengths)
    }

    /// Reads one with these lengths, from the declaration at hand.
    fn read(fields: &mut Fields<'_, Source>, _lengths: &[usize]) -> Self {
        Self::field(fields)
    }

    /// Reads `count` of those.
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

impl<T: Value> Field<[i64]> for Option<T> {
    fn read(fields: &mut Fields<'_, [i64]>, _: &[usize]) -> Self {
        let (number, (declared, position)) = (fields.source[fields.advance()], fields.last());
        (declared.none_at(position) != Some(number)).then(|| T::from_int(number))
    }
}

impl<T: Value + Ord> Field<[i64]> for BTreeSet<T> {
    fn field(fields: &mut Fields<'_, [i64]>) -> Self {
        let members = keys::<T>(fields.begin());
        members.iter().copied().filter(|_| fields.source[fields.advance()] != 0).collect()
    }
}

impl<T> Field<[IntSet]> for Domain<T> {
    fn read(fields: &mut Fields<'_, [IntSet]>, _: &[usize]) -> Self {
        let (set, (declared, position)) = (&fields.source[fields.advance()], fields.last());
        let set = match declared.none_at(position).filter(|&none| set.contains(none)) {
            Some(none) => set.intersection(&IntSet::range(none + 1, i64::MAX)).union(&IntSet::range(NONE, NONE)),
            None => set.clone(),
        };
        Self { set, value: PhantomData }
    }
}

impl<T> Field<()> for Variable<T> {
    fn read(fields: &mut Fields<'_, ()>, _: &[usize]) -> Self {
        fields.advance();
        let (declared, position) = fields.last();
        Self { path: Path::new(fields.model.tape(), declared, position), value: PhantomData }
    }
}

/// The keys of a map, or the possible members of a set.
pub(super) fn keys<K: 'static>(declared: &Declared) -> &[K] {
    match &declared.form {
        Form::Set { keys, .. } | Form::Container { keys: Some(keys), .. } => {
            keys.downcast_ref::<Vec<K>>().expect("the field has the type that was declared")
        }
        _ => unreachable!("it is a map or a set"),
    }
}

macro_rules! containers {
    ($($source:ty),*) => {$(
        impl<T: Field<$source>> Field<$source> for Vec<T> {
            #[inline]
            fn field(fields: &mut Fields<'_, $source>) -> Self {
                match fields.begin() {
                    Declared { form: Form::Container { ends, .. }, .. } => ends.iter().map(|_| T::field(fields)).collect(),
                    declared => Self::read(fields, &declared.lengths),
                }
            }

            #[inline]
            fn read(fields: &mut Fields<'_, $source>, lengths: &[usize]) -> Self {
                T::read_many(fields, lengths[0], &lengths[1..])
            }
        }

        impl<T: Field<$source>, const N: usize> Field<$source> for [T; N] {
            #[inline]
            fn field(fields: &mut Fields<'_, $source>) -> Self {
                match fields.begin() {
                    Declared { form: Form::Container { .. }, .. } => std::array::from_fn(|_| T::field(fields)),
                    declared => Self::read(fields, &declared.lengths),
                }
            }

            #[inline]
            fn read(fields: &mut Fields<'_, $source>, lengths: &[usize]) -> Self {
                std::array::from_fn(|_| T::read(fields, &lengths[1..]))
            }
        }

        /// A map, or a set as the Boolean of each possible member.
        impl<K: Ord + Clone + 'static, T: Field<$source>> Field<$source> for BTreeMap<K, T> {
            fn field(fields: &mut Fields<'_, $source>) -> Self {
                let declared = fields.begin();
                let is_set = matches!(declared.form, Form::Set { .. });
                let item = |key: &K| (key.clone(), if is_set { T::read(fields, &[]) } else { T::field(fields) });
                keys(declared).iter().map(item).collect()
            }
        }
    )*};
}

containers!([i64], [IntSet], ());
