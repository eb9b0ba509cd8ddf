//! A variable's domain, in the user's type.

use std::fmt::{self, Debug, Display};
use std::marker::PhantomData;

use crate::model::tape::Value;
use crate::store::IntSet;

/// The values that propagation has left a variable. There is at least one.
///
/// It prints as `{1, 3, 5..=9}`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Domain<T> {
    pub(crate) set: IntSet,
    pub(crate) value: PhantomData<T>,
}

#[allow(clippy::len_without_is_empty)]
impl<T: Value> Domain<T> {
    /// The least value.
    #[must_use]
    pub fn min(&self) -> T {
        T::from_int(self.set.bounds().map_or(0, |bounds| bounds.0))
    }

    /// The greatest value.
    #[must_use]
    pub fn max(&self) -> T {
        T::from_int(self.set.bounds().map_or(0, |bounds| bounds.1))
    }

    /// How many values there are, up to `usize::MAX`.
    #[must_use]
    pub fn len(&self) -> usize {
        self.set.len().try_into().unwrap_or(usize::MAX)
    }

    /// The value, if only one is left.
    #[must_use]
    pub fn value(&self) -> Option<T> {
        (self.len() == 1).then(|| self.min())
    }

    /// Whether `value` is left.
    #[must_use]
    pub fn contains(&self, value: T) -> bool {
        value.int().to_i64().is_ok_and(|value| self.set.contains(value))
    }

    /// The values, in increasing order.
    #[must_use]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> {
        self.set.iter().map(T::from_int)
    }
}

impl<T: Value> Display for Domain<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&T::TYPE.show_set(&self.set))
    }
}

impl<T: Value> Debug for Domain<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
