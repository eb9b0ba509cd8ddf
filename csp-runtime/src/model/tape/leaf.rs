//! The Rust types that a variable can have and that a leaf can be.
//!
//! The macro cannot see a leaf's type, so these traits check it, and word the errors.

use std::fmt::Debug;

use super::Int;
use crate::store::IntSet;

/// The kind of every integer type.
#[derive(Debug)]
pub enum Number {}

/// What is expected where any kind will do.
#[derive(Debug)]
pub enum Any {}

/// The type of a leaf that panics, which may stand anywhere.
#[derive(Debug)]
pub enum Never {}

#[diagnostic::do_not_recommend]
impl Scalar for Never {
    type Kind = Self;

    fn int(&self) -> Int {
        match *self {}
    }
}

/// A kind that may stand where `Expected` is.
#[diagnostic::on_unimplemented(message = "expected `{Expected}`, found `{Self}`", label = "this is not a `{Expected}`")]
pub trait Fits<Expected> {}

#[diagnostic::do_not_recommend]
impl<Kind> Fits<Any> for Kind {}
#[diagnostic::do_not_recommend]
impl<Kind: Value> Fits<Kind> for Kind {}
#[diagnostic::do_not_recommend]
impl<Kind: Value> Fits<Kind> for Never {}
#[diagnostic::do_not_recommend]
impl Fits<Number> for Never {}
#[diagnostic::do_not_recommend]
impl Fits<Number> for Number {}
#[diagnostic::do_not_recommend]
impl Fits<Number> for bool {}

/// A leaf that comes to one integer.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a value in a constraint",
    label = "expected an integer, a `bool`, or an enum with `#[derive(Finite)]`"
)]
pub trait Scalar {
    /// [`Number`], `bool`, or the enum.
    type Kind;

    /// The integer; for an enum, the position of the variant.
    fn int(&self) -> Int;

    /// What orders it among all integers, those too that are too large for [`Self::int`].
    #[doc(hidden)]
    #[inline]
    fn rank(&self) -> (i128, u128) {
        (self.int().value().unwrap_or(i128::MAX), 0)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Scalar + ?Sized> Scalar for &T {
    type Kind = T::Kind;

    #[inline]
    fn int(&self) -> Int {
        (**self).int()
    }

    #[inline]
    fn rank(&self) -> (i128, u128) {
        (**self).rank()
    }
}

#[diagnostic::do_not_recommend]
impl Scalar for Int {
    type Kind = Number;

    #[inline]
    fn int(&self) -> Int {
        *self
    }
}

/// What the runtime needs to know of a variable's type.
#[derive(Clone, Copy, Debug)]
pub struct ValueType {
    /// Its name.
    pub name: &'static str,
    /// Its least value.
    pub min: i128,
    /// Its greatest value.
    pub max: i128,
    /// The names of its values, unless it is an integer type.
    pub labels: &'static [&'static str],
}

/// A type that a variable can have: an integer type, `bool`, or a [`Finite`] enum.
#[diagnostic::on_unimplemented(
    message = "a variable cannot have the type `{Self}`",
    label = "expected an integer type, `bool`, or an enum with `#[derive(Finite)]`",
    note = "an enum needs `#[derive(Clone, Copy, Debug, Finite)]`, and variants without data",
    note = "in place of a struct, declare a `model` and use it as a part, with parentheses: `var tile: Tile();`"
)]
pub trait Value: Scalar + Copy + Debug + 'static {
    #[doc(hidden)]
    const TYPE: ValueType;

    /// The value for an integer that is within [`Self::TYPE`].
    #[doc(hidden)]
    fn from_int(value: i64) -> Self;
}

/// An enum whose variants a variable can take: one of a `csp!` block, or one that derives this.
///
/// ```
/// use csp_runtime::prelude::*;
///
/// #[derive(Clone, Copy, Debug, PartialEq, Finite)]
/// enum Cpu { Basic, Fast }
///
/// csp! {
///     model Server { var cpu: Cpu; cpu != Cpu::Basic; }
/// }
///
/// assert_eq!(Cpu::ALL, [Cpu::Basic, Cpu::Fast]);
/// assert_eq!(Server::new()?.solve().solution().unwrap().cpu, Cpu::Fast);
/// # Ok::<(), ModelError>(())
/// ```
pub trait Finite: Value {
    /// Its variants, in the order of their declaration.
    const ALL: &'static [Self];
}

macro_rules! integers {
    ($($int:ident)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Scalar for $int {
            type Kind = Number;

            #[inline]
            fn int(&self) -> Int {
                i128::try_from(*self).ok().map_or(Int::Overflow, Int::new)
            }

            #[inline]
            fn rank(&self) -> (i128, u128) {
                i128::try_from(*self).map_or((i128::MAX, *self as u128), |value| (value, 0))
            }
        }

        #[diagnostic::do_not_recommend]
        impl Value for $int {
            const TYPE: ValueType = ValueType {
                name: stringify!($int),
                min: $int::MIN as i128,
                max: if $int::BITS == 128 { i128::MAX } else { $int::MAX as i128 },
                labels: &[],
            };

            #[inline]
            fn from_int(value: i64) -> Self {
                value as Self
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

#[diagnostic::do_not_recommend]
impl Scalar for bool {
    type Kind = Self;

    #[inline]
    fn int(&self) -> Int {
        Int::from_bool(*self)
    }
}

#[diagnostic::do_not_recommend]
impl Value for bool {
    const TYPE: ValueType = ValueType { name: "bool", min: 0, max: 1, labels: &["false", "true"] };

    #[inline]
    fn from_int(value: i64) -> Self {
        value != 0
    }
}

/// The integer of a leaf that stands where `Expected` is.
#[inline]
pub fn number<Expected, T: Scalar<Kind: Fits<Expected>> + ?Sized>(leaf: &T) -> Int {
    leaf.int()
}

/// What `cast` gives for each variant of an enum; nothing for an integer type.
pub fn discriminants<T: Value>(cast: fn(T) -> i128) -> Vec<i128> {
    (0..).take(T::TYPE.labels.len()).map(|position| cast(T::from_int(position))).collect()
}

/// Whether `cast` gives each value the number that a variable has for it.
pub fn casts_to_position<T: Value>(cast: fn(T) -> i128) -> bool {
    discriminants(cast).into_iter().zip(0..).all(|(discriminant, position)| discriminant == position)
}

/// A value as an argument of the function in `holds`, if it fits the parameter.
#[inline]
pub fn untyped_argument<T: Value>(value: i64) -> Option<T> {
    (T::TYPE.min..=T::TYPE.max).contains(&value.into()).then(|| T::from_int(value))
}

/// The same, for a value that is known to be of the kind `Found`.
#[inline]
pub fn argument<Found: Fits<T::Kind>, T: Value>(value: i64) -> Option<T> {
    untyped_argument(value)
}

/// Compiles only if the leaf may be passed as a `T`. It is never called.
pub fn stands_for<T: Value>(_leaf: &(impl Scalar<Kind: Fits<T::Kind>> + ?Sized)) -> T {
    unreachable!("only its type is wanted")
}

/// Compiles only if the kind `Found` may stand where `Expected` is.
pub const fn fits<Expected, Found: Fits<Expected>>() {}

/// Compiles only if a variable can have the type `T`.
pub const fn is_value<T: Value>() -> bool {
    true
}

/// `T`, once the constant `CHECK` compiles. If that does not, the compiler is silent about the type's uses.
pub type Checked<T, const CHECK: bool> = <T as Passes<CHECK>>::Type;

/// Any type.
pub trait Passes<const CHECK: bool> {
    /// Itself.
    type Type;
}

impl<T, const CHECK: bool> Passes<CHECK> for T {
    type Type = T;
}

impl ValueType {
    /// A value as the user would write it.
    pub(crate) fn show(self, value: i128) -> String {
        let label = usize::try_from(value).ok().and_then(|position| self.labels.get(position));
        label.map_or_else(|| value.to_string(), |&label| label.to_owned())
    }

    /// A set of values as the user would write it, with long runs of numbers as ranges.
    pub(crate) fn show_set(self, set: &IntSet) -> String {
        let mut items = Vec::new();
        for &(lo, hi) in set.runs() {
            if self.labels.is_empty() && hi.abs_diff(lo) > 1 {
                items.push(format!("{lo}..={hi}"));
            } else {
                items.extend((lo..=hi).map(|value| self.show(value.into())));
            }
        }
        format!("{{{}}}", items.join(", "))
    }
}
