//! From the fields of a solution to flat lists of numbers.

use std::collections::{BTreeMap, BTreeSet};

use super::field::keys;
use crate::lower::Model;
use crate::model::tape::{Declared, Form, Int, Value};

/// Collects the values of each declaration. `None` in an optional variable is undefined.
pub struct Flattened<'a> {
    declared: &'a [Declared],
    /// `None` for one whose field does not have its shape.
    pub(super) fields: Vec<Option<Vec<Int>>>,
}

impl<'a> Flattened<'a> {
    pub(super) fn new(model: &'a Model) -> Self {
        Self { declared: &model.tape().declared, fields: Vec::new() }
    }

    /// Adds every field, from the numbers of all variables in order.
    #[inline]
    pub(crate) fn whole(&mut self, mut numbers: &[i64]) {
        let fits = self.declared.iter().map(Declared::count).sum::<usize>() == numbers.len();
        for declared in self.declared {
            let field = numbers.split_off(..declared.count()).filter(|_| fits);
            let decode = |(position, &number)| declared.decode(position, number);
            self.fields.push(field.map(|field| field.iter().enumerate().map(decode).collect()));
        }
    }

    /// Adds the next field.
    pub fn field(&mut self, field: &impl Flatten) {
        field.field(self);
    }

    fn next(&self) -> &'a Declared {
        &self.declared[self.fields.len()]
    }

    fn rectangle(&mut self, field: &impl Flatten) {
        let mut values = Vec::new();
        let fits = field.flatten(&self.next().lengths, &mut values);
        self.fields.push(fits.then_some(values));
    }

    /// Adds a container that should have `len` items. Those that it has are added even if it is wrong, for a hint.
    fn container<'i, T: Flatten + 'i>(&mut self, len: usize, ends: &[usize], item: impl Fn(usize) -> Option<&'i T>) {
        let fits = len == ends.len() && (0..len).all(|position| item(position).is_some());
        self.fields.push(fits.then(Vec::new));
        for (position, &end) in ends.iter().enumerate() {
            match item(position) {
                Some(item) => item.field(self),
                None => self.fields.resize(end, None),
            }
        }
    }
}

/// A field of a solution, or an item of one.
pub trait Flatten: Sized {
    /// Adds one that has a declaration to itself, or several.
    fn field(&self, fields: &mut Flattened<'_>) {
        fields.rectangle(self);
    }

    /// Adds the values of a rectangular array by rows; false unless it is one with these lengths.
    fn flatten(&self, _lengths: &[usize], _values: &mut Vec<Int>) -> bool {
        false
    }
}

impl<T: Value> Flatten for T {
    fn flatten(&self, _: &[usize], values: &mut Vec<Int>) -> bool {
        values.push(self.int());
        true
    }
}

impl<T: Value> Flatten for Option<T> {
    fn flatten(&self, _: &[usize], values: &mut Vec<Int>) -> bool {
        values.push(self.map_or(Int::Undefined, |value| value.int()));
        true
    }
}

impl<T: Value + Ord> Flatten for BTreeSet<T> {
    fn field(&self, fields: &mut Flattened<'_>) {
        let flags: Vec<_> = keys::<T>(fields.next()).iter().map(|it| Int::from_bool(self.contains(it))).collect();
        let fits = flags.iter().filter(|&&flag| flag == Int::Value(1)).count() == self.len();
        fields.fields.push(fits.then_some(flags));
    }
}

impl<K: Ord + 'static, T: Flatten> Flatten for BTreeMap<K, T> {
    fn field(&self, fields: &mut Flattened<'_>) {
        let declared = fields.next();
        let Form::Container { ends, .. } = &declared.form else { unreachable!("it is a map") };
        fields.container(self.len(), ends, |position| self.get(&keys::<K>(declared)[position]));
    }
}

macro_rules! arrays {
    ($([$($generics:tt)*] $array:ty,)*) => {$(
        impl<T: Flatten, $($generics)*> Flatten for $array {
            fn field(&self, fields: &mut Flattened<'_>) {
                match &fields.next().form {
                    Form::Container { ends, .. } => fields.container(self.len(), ends, |position| self.get(position)),
                    _ => fields.rectangle(self),
                }
            }

            fn flatten(&self, lengths: &[usize], values: &mut Vec<Int>) -> bool {
                self.len() == lengths[0] && self.iter().all(|item| item.flatten(&lengths[1..], values))
            }
        }
    )*};
}

arrays!([] Vec<T>, [const N: usize] [T; N],);
