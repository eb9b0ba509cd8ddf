//! A variable's domain, in the user's type.

use std::fmt::{self, Debug, Display};
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;

use super::coded::{Coded, NONE};
use crate::store::IntSet;

/// The values that are left for a variable. There is at least one.
///
/// It prints as `{1, 3, 5..=9}`, or for an optional variable as `{None, Some(1, 3)}`.
#[derive(Clone)]
pub struct Domain<T> {
    pub(crate) set: IntSet,
    pub(crate) value: PhantomData<T>,
}

// A derive would ask these of `T`.
impl<T> PartialEq for Domain<T> {
    fn eq(&self, other: &Self) -> bool {
        self.set == other.set
    }
}

impl<T> Eq for Domain<T> {}

impl<T> Hash for Domain<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.set.hash(state);
    }
}

#[allow(clippy::len_without_is_empty)]
impl<T: Coded> Domain<T> {
    /// The least value.
    #[must_use]
    pub fn min(&self) -> T {
        T::from_code(self.set.bounds().map_or(0, |bounds| bounds.0))
    }

    /// The greatest value.
    #[must_use]
    pub fn max(&self) -> T {
        T::from_code(self.set.bounds().map_or(0, |bounds| bounds.1))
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
        self.set.contains(value.code())
    }

    /// The values, in increasing order.
    #[must_use]
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = T> {
        self.set.iter().map(T::from_code)
    }
}

impl<T: Coded> Display for Domain<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self.set.intersection(&IntSet::range(NONE + 1, i64::MAX));
        let shown = T::VALUE_TYPE.show_set(&values);
        let inside = &shown[1..shown.len() - 1];
        match (T::IS_OPTIONAL, self.set.contains(NONE)) {
            (false, _) => f.pad(&shown),
            (true, true) if values.is_empty() => f.pad("{None}"),
            (true, has_none) => f.pad(&format!("{{{}Some({inside})}}", if has_none { "None, " } else { "" })),
        }
    }
}

impl<T: Coded> Debug for Domain<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
