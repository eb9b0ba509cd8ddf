//! The types of single variables, optional ones included, as numbers in their order.

use crate::model::tape::{Value, ValueType};

/// The number for `None` in a handle or a domain, which is below that of every value.
pub(crate) const NONE: i64 = i64::MIN;

/// A [`Value`], or an `Option` of one.
pub trait Coded: Copy {
    /// The type of the value.
    const VALUE_TYPE: ValueType;
    /// Whether it is an `Option`.
    const IS_OPTIONAL: bool;

    /// Its number. Beyond `i64` a value is beyond every domain, so only its sign matters.
    fn code(self) -> i64;

    /// The one with this number.
    fn from_code(code: i64) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Value> Coded for T {
    const VALUE_TYPE: ValueType = T::TYPE;
    const IS_OPTIONAL: bool = false;

    fn code(self) -> i64 {
        self.rank().0.clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    fn from_code(code: i64) -> Self {
        T::from_int(code)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Value> Coded for Option<T> {
    const VALUE_TYPE: ValueType = T::TYPE;
    const IS_OPTIONAL: bool = true;

    fn code(self) -> i64 {
        self.map_or(NONE, |value| value.code().max(NONE + 1))
    }

    fn from_code(code: i64) -> Self {
        (code != NONE).then(|| T::from_int(code))
    }
}
