//! Arithmetic over the integers, for data and for checking solutions.

use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use super::{Fault, Set, Value};

/// No number is larger, which leaves room for the open ends of ranges.
pub(super) const LARGEST: i128 = 1 << 125;

/// The value of an integer expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Int {
    /// It has one.
    Value(i128),
    /// It divides by zero, indexes out of range, or is the extreme of an empty list.
    Undefined,
    /// It is too large to compute.
    Overflow,
    /// It comes from a function of another block, which has found a fault in its data.
    Faulty,
}

impl Int {
    /// A number, if it is not too large.
    #[inline]
    pub fn new(value: i128) -> Self {
        if (-LARGEST..=LARGEST).contains(&value) { Self::Value(value) } else { Self::Overflow }
    }

    /// 1 or 0.
    #[inline]
    pub fn from_bool(truth: bool) -> Self {
        Self::Value(truth.into())
    }

    /// The number, if there is one.
    #[inline]
    pub fn value(self) -> Option<i128> {
        if let Self::Value(value) = self { Some(value) } else { None }
    }

    /// The number, or `None` where it is undefined.
    #[inline]
    pub fn defined(self) -> Result<Option<i128>, Fault> {
        match self {
            Self::Value(_) | Self::Undefined => Ok(self.value()),
            Self::Overflow => Err(Fault::overflow()),
            Self::Faulty => Err(Fault::new("a function that is called here has found a fault in its data")),
        }
    }

    /// The number, where nothing else will do.
    #[inline]
    pub fn get(self) -> Result<i128, Fault> {
        self.defined()?.ok_or_else(Fault::undefined)
    }

    /// The number, for a Rust binding.
    pub fn to<T: Value>(self) -> Result<T, Fault> {
        let value = self.to_i64()?;
        let fits = (T::TYPE.min..=T::TYPE.max).contains(&value.into());
        fits.then(|| T::from_int(value))
            .ok_or_else(|| Fault::new(format_args!("{value} does not fit the type `{}`", T::TYPE.name)))
    }

    /// The numbers of a list, for a Rust binding.
    pub fn to_vec<T: Value>(list: &[Self]) -> Result<Vec<T>, Fault> {
        list.iter().map(|item| item.to()).collect()
    }

    /// An end of a slice of data; 0 if it is missing.
    pub fn bound(end: Option<Self>) -> Result<usize, Fault> {
        let end = end.map_or(Ok(0), Self::get)?;
        usize::try_from(end).map_err(|_| Fault::new(format_args!("index {end} is out of range")))
    }

    /// An item of a list, all of which must be defined.
    pub fn pick(list: &[Self], index: Self) -> Self {
        let position = index.position(list.len()).ok().filter(|_| Self::all_defined(list).is_some());
        position.map_or(Self::Undefined, |position| list[position])
    }

    /// Whether it is defined and in `set`.
    pub fn is_in(self, set: &impl Set) -> Result<bool, Fault> {
        Ok(self.defined()?.is_some_and(|value| set.has(value)))
    }

    /// The number, if it fits a variable.
    pub fn to_i64(self) -> Result<i64, Fault> {
        let value = self.get()?;
        i64::try_from(value).map_err(|_| Fault::too_large(value))
    }

    /// The number as a position in `0..len`.
    pub fn position(self, len: usize) -> Result<usize, Fault> {
        let index = self.get()?;
        usize::try_from(index).ok().filter(|&position| position < len).ok_or_else(|| Fault::out_of_range(index, len))
    }

    #[inline]
    fn combine(self, other: Self, operation: impl FnOnce(i128, i128) -> Self) -> Self {
        match (self, other) {
            (Self::Value(a), Self::Value(b)) => operation(a, b),
            (fault @ (Self::Overflow | Self::Faulty), _) | (_, fault @ (Self::Overflow | Self::Faulty)) => fault,
            _ => Self::Undefined,
        }
    }

    /// Whether both are defined and `test` accepts them.
    pub fn compare(self, test: fn(&i128, &i128) -> bool, other: Self) -> Result<bool, Fault> {
        Ok(self.defined()?.zip(other.defined()?).is_some_and(|(a, b)| test(&a, &b)))
    }

    /// Whether it is defined and not 0.
    pub fn is_true(self) -> Result<bool, Fault> {
        self.compare(i128::ne, Self::Value(0))
    }

    /// Whether all are defined and `lo <= self <= hi`.
    pub fn is_between(self, lo: Self, hi: Self) -> Result<bool, Fault> {
        Ok(lo.compare(i128::le, self)? & self.compare(i128::le, hi)?)
    }

    /// Whether all are defined and it equals one of `candidates`.
    pub fn is_among(self, candidates: &[Self]) -> Result<bool, Fault> {
        Ok(self.defined()?.zip(Self::all_defined(candidates)).is_some_and(|(value, all)| all.contains(&value)))
    }

    /// The absolute value.
    #[must_use]
    pub fn abs(self) -> Self {
        self.combine(self, |value, _| Self::Value(value.abs()))
    }

    /// The sum of a list.
    pub fn sum(list: &[Self]) -> Self {
        list.iter().fold(Self::Value(0), |sum, &item| sum + item)
    }

    /// The least of a list.
    pub fn min(list: &[Self]) -> Self {
        list.iter().copied().reduce(|a, b| a.combine(b, |a, b| Self::Value(a.min(b)))).unwrap_or(Self::Undefined)
    }

    /// The greatest of a list.
    pub fn max(list: &[Self]) -> Self {
        list.iter().copied().reduce(|a, b| a.combine(b, |a, b| Self::Value(a.max(b)))).unwrap_or(Self::Undefined)
    }

    /// The numbers of a list, if all are defined.
    pub fn all_defined(list: &[Self]) -> Option<Vec<i128>> {
        list.iter().map(|item| item.value()).collect()
    }
}

macro_rules! operators {
    ($($name:ident $method:ident $checked:ident $otherwise:ident,)*) => {$(
        impl $name for Int {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.combine(other, |a, b| a.$checked(b).map_or(Self::$otherwise, Self::new))
            }
        }
    )*};
}

operators! {
    Add add checked_add Overflow,
    Sub sub checked_sub Overflow,
    Mul mul checked_mul Overflow,
    Div div checked_div Undefined,
    Rem rem checked_rem Undefined,
}

impl Neg for Int {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self::Value(0) - self
    }
}
