//! Rust's operators on data whose type the macro cannot see: over the integers where the operands are integers,
//! by declared order where they are variants, and else as Rust has them.
//!
//! Generated code passes Rust's own operation as a closure, so the types are checked and inferred as written.

use std::cmp::Ordering;
use std::ops::{Range, RangeInclusive};

pub use super::primitive::Primitive;
use super::{Fault, Int, Members, Runs, Scalar, Value, ValueType};

/// What the language knows of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Known {
    Nothing,
    Integer(Int),
    /// The position of a variant, or of a `bool`.
    Position(Int),
}

impl Known {
    #[inline]
    fn int(self) -> Option<Int> {
        match self {
            Self::Nothing => None,
            Self::Integer(int) | Self::Position(int) => Some(int),
        }
    }
}

/// A value of type `T`, or an integer that would be one if it fitted.
#[derive(Clone, Copy, Debug)]
pub struct Exact<T> {
    rust: Option<T>,
    known: Known,
    ty: Option<&'static ValueType>,
    fit: fn(i128) -> Option<T>,
}

/// Gives an [`Exact`] what its type tells of it.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_typed {
    ($exact:expr) => {
        match $exact {
            exact => {
                #[allow(unused_imports)]
                use $crate::__private::exact::{IsOther as _, IsPrimitive as _, IsScalar as _, IsValue as _};
                (&&&&$crate::__private::exact::Probe::of(&exact)).typed(exact)
            }
        }
    };
}

/// Picks a route for a type: method resolution takes the first whose bound the type meets.
pub struct Probe<T>(std::marker::PhantomData<T>);

impl<T> Probe<T> {
    /// For the type inside `exact`.
    #[inline]
    pub fn of(_exact: &Exact<T>) -> Self {
        Self(std::marker::PhantomData)
    }
}

macro_rules! routes {
    ($($name:ident [$($bound:path)?] $receiver:ty: $known:expr, $ty:expr, $fit:expr;)*) => {$(
        #[allow(missing_docs)]
        pub trait $name<T> {
            fn typed(&self, exact: Exact<T>) -> Exact<T>;
        }

        impl<T $(: $bound)?> $name<T> for $receiver {
            #[inline]
            fn typed(&self, exact: Exact<T>) -> Exact<T> {
                exact.typed($known, $ty, $fit)
            }
        }
    )*};
}

routes! {
    IsPrimitive [Primitive] &&&Probe<T>:
        |it| it.integer().map_or(Known::Nothing, |value| Known::Integer(Int::Value(value))), T::TYPE, T::fit;
    IsValue [Value] &&Probe<T>: |it| Known::Position(it.int()), None, |position| Int::Value(position).to().ok();
    IsScalar [Scalar] &Probe<T>: |it| Known::Position(it.int()), None, |_| None;
    IsOther [] Probe<T>: |_| Known::Nothing, None, |_| None;
}

impl<T> Exact<T> {
    /// A value, of which nothing is known yet.
    #[inline]
    pub fn new(value: T) -> Self {
        Self::raw(Some(value), Known::Nothing)
    }

    #[inline]
    fn raw(rust: Option<T>, known: Known) -> Self {
        Self { rust, known, ty: None, fit: |_| None }
    }

    #[inline]
    fn typed(self, know: fn(&T) -> Known, ty: Option<&'static ValueType>, fit: fn(i128) -> Option<T>) -> Self {
        match self.rust.as_ref().map(know) {
            Some(known) if known == self.known || known == Known::Nothing || self.known == Known::Nothing => {
                Self { known, ty, fit, ..self }
            }
            _ => Self { rust: self.known.int().and_then(Int::value).and_then(fit), ty, fit, ..self },
        }
    }

    /// What is known of it, without the borrow.
    #[inline]
    pub fn detached(self) -> Exact<()> {
        Exact::raw(Some(()), self.known)
    }

    /// The value for Rust to go on with, which must fit its type.
    #[inline]
    pub fn rust(self) -> Result<T, Fault> {
        self.rust.ok_or_else(|| unfit(self.known, self.ty))
    }

    /// Itself, where it must have a value.
    #[inline]
    pub fn defined(self) -> Result<Self, Fault> {
        self.known.int().map_or(Ok(0), Int::get).map(|_| self)
    }

    /// Whether it is not undefined.
    #[inline]
    pub fn has_value(&self) -> Result<bool, Fault> {
        self.known.int().map_or(Ok(true), |int| Ok(int.defined()?.is_some()))
    }

    /// What a pattern is matched with.
    #[inline]
    pub fn fit(self) -> Result<Fit<T>, Fault> {
        Ok(match (self.rust, self.known.int().map_or(Ok(None), Int::defined)?) {
            (Some(value), _) => Fit::Within(value),
            (None, Some(..0)) => Fit::Below,
            (None, Some(_)) => Fit::Above,
            (None, None) => Fit::Undefined,
        })
    }

    /// `self as R`, by `rust` or by `wide`.
    #[inline]
    pub fn cast<R>(self, rust: impl FnOnce(T) -> R, wide: fn(i128) -> R) -> Exact<R> {
        let wide = || self.known.int().and_then(Int::value).map(wide);
        self.rust.map(rust).or_else(wide).map_or(Exact::raw(None, self.known), Exact::new)
    }

    /// `self << amount` or `self >> amount`, for an amount at which Rust does not overflow.
    #[inline]
    pub fn shift<A, R>(self, amount: Exact<A>, rust: impl FnOnce(T, A) -> R) -> Result<R, Fault> {
        if let (Some(ty), Known::Integer(amount)) = (self.ty, amount.known) {
            let (amount, bits) = (amount.get()?, (ty.max.abs_diff(ty.min).ilog2() + 1).next_power_of_two());
            if !(0..bits.into()).contains(&amount) {
                return Err(Fault::new(format_args!("a `{}` cannot be shifted by {amount}", ty.name)));
            }
        }
        Ok(rust(self.rust()?, amount.rust()?))
    }

    /// `self..end`. An empty range need not fit its type.
    #[inline]
    pub fn until(self, end: Self) -> Result<Range<T>, Fault> {
        let empty = self.if_empty(&end, i128::ge, (0, 0));
        empty.map_or_else(|| Ok(self.rust()?..end.rust()?), |(start, end)| Ok(start..end))
    }

    /// `self..=last`. An empty range need not fit its type.
    #[inline]
    pub fn through(self, last: Self) -> Result<RangeInclusive<T>, Fault> {
        let empty = self.if_empty(&last, i128::gt, (1, 0));
        empty.map_or_else(|| Ok(self.rust()?..=last.rust()?), |(start, last)| Ok(start..=last))
    }

    /// The values of `self..end`, whose end need not fit their type.
    #[inline]
    pub fn before(self, end: Self) -> Result<RangeInclusive<T>, Fault> {
        let last = end.known.int().map_or(Int::Undefined, |end| integers([end, Int::Value(1)], sub));
        self.through(Self { rust: last.value().and_then(end.fit), known: Known::Integer(last), ..end })
    }

    #[inline]
    fn if_empty(&self, end: &Self, is_empty: fn(&i128, &i128) -> bool, ends: (i128, i128)) -> Option<(T, T)> {
        let is_unfit = self.rust.is_none() || end.rust.is_none();
        let (start, end) = (self.known.int()?.value()?, end.known.int()?.value()?);
        (is_unfit && is_empty(&start, &end)).then(|| (self.fit)(ends.0).zip((self.fit)(ends.1)))?
    }

    /// Whether `set` contains it: by `rust` if it fits its type, and else by `wide`.
    #[inline]
    pub fn is_in<S: ?Sized>(
        self,
        set: &S,
        rust: impl FnOnce(&S, T) -> bool,
        wide: fn(&S, Int) -> Option<Result<bool, Fault>>,
    ) -> Result<bool, Fault> {
        match self.rust {
            Some(value) => Ok(rust(set, value)),
            None => self.known.int().and_then(|int| wide(set, int)).unwrap_or_else(|| Err(unfit(self.known, self.ty))),
        }
    }
}

#[cold]
fn unfit(known: Known, ty: Option<&ValueType>) -> Fault {
    match (known.int().map_or(Ok(0), Int::get), ty) {
        (Err(fault), _) => fault,
        (Ok(value), Some(ty)) => Fault::new(format_args!("{value} does not fit the type `{}`", ty.name)),
        (Ok(_), None) => Fault::new("these variants are ordered as they are declared; compare them by value"),
    }
}

/// Where an integer lies with respect to its type.
#[derive(Debug)]
pub enum Fit<T> {
    /// It is one of its values.
    Within(T),
    /// It is less than all of them.
    Below,
    /// It is greater than all of them.
    Above,
    /// It has no value.
    Undefined,
}

/// A tuple of operands.
pub trait Operands<const N: usize> {
    /// The same without [`Exact`].
    type Rust;

    /// Their integers if all are integers; with `or_positions`, also if all are variants.
    fn ints(&self, or_positions: bool) -> Option<[Int; N]>;

    /// Their values for Rust.
    fn rust(self) -> Result<Self::Rust, Fault>;
}

macro_rules! operands {
    ($($count:literal: $($ty:ident $at:tt),*;)*) => {$(
        impl<$($ty),*> Operands<$count> for ($(Exact<$ty>,)*) {
            type Rust = ($($ty,)*);

            #[inline]
            fn ints(&self, or_positions: bool) -> Option<[Int; $count]> {
                let are_integers = $(matches!(self.$at.known, Known::Integer(_)))&&*;
                let are_positions = $(matches!(self.$at.known, Known::Position(_)))&&*;
                (are_integers || or_positions && are_positions).then_some([$(self.$at.known.int()?),*])
            }

            #[inline]
            fn rust(self) -> Result<Self::Rust, Fault> {
                Ok(($(self.$at.rust()?,)*))
            }
        }
    )*};
}

operands! {
    1: A 0;
    2: A 0, B 1;
    3: A 0, B 1, C 2;
}

/// `operation` of `ints`, unless one of them has no value.
#[inline]
fn integers<const N: usize>(ints: [Int; N], operation: impl FnOnce([i128; N]) -> Int) -> Int {
    if ints.contains(&Int::Overflow) {
        Int::Overflow
    } else if ints.contains(&Int::Undefined) {
        Int::Undefined
    } else {
        operation(ints.map(|int| int.value().unwrap_or(0)))
    }
}

#[inline]
fn checked(value: Option<i128>) -> Int {
    value.map_or(Int::Overflow, Int::Value)
}

macro_rules! operations {
    ($($name:ident($($operand:ident),*) -> $result:ty = $value:expr;)*) => {$(
        #[doc = concat!("`", stringify!($name), "` on the integers.")]
        #[inline]
        pub fn $name([$($operand),*]: [i128; [$(stringify!($operand)),*].len()]) -> $result {
            $value
        }
    )*};
}

operations! {
    from(a) -> Int = Int::Value(a);
    neg(a) -> Int = checked(a.checked_neg());
    abs(a) -> Int = checked(a.checked_abs());
    add(a, b) -> Int = checked(a.checked_add(b));
    sub(a, b) -> Int = checked(a.checked_sub(b));
    mul(a, b) -> Int = checked(a.checked_mul(b));
    div(a, b) -> Int = if b == 0 { Int::Undefined } else { checked(a.checked_div(b)) };
    rem(a, b) -> Int = if b == 0 { Int::Undefined } else { Int::Value(a.wrapping_rem(b)) };
    pow(a, b) -> Int = if b < 0 { Int::Undefined } else { checked(b.try_into().ok().and_then(|b| a.checked_pow(b))) };
    abs_diff(a, b) -> Int = checked(a.abs_diff(b).try_into().ok());
    clamp(a, lo, hi) -> Int = Int::Value(a.max(lo).min(hi));
    eq(a, b) -> bool = a == b;
    ne(a, b) -> bool = a != b;
    lt(a, b) -> bool = a < b;
    le(a, b) -> bool = a <= b;
    gt(a, b) -> bool = a > b;
    ge(a, b) -> bool = a >= b;
}

/// An operation, by `exact` on integers and else by `rust`.
#[inline]
pub fn compute<const N: usize, O: Operands<N>, R>(
    operands: O,
    exact: fn([i128; N]) -> Int,
    rust: impl FnOnce(O::Rust) -> R,
) -> Result<Exact<R>, Fault> {
    match operands.ints(false) {
        Some(ints) => Ok(Exact::raw(None, Known::Integer(integers(ints, exact)))),
        None => operands.rust().map(rust).map(Exact::new),
    }
}

/// The one of two operands that `exact` picks. Rust picks too, as only it can give back a reference.
#[inline]
pub fn select<A, B, R>(
    operands: (Exact<A>, Exact<B>),
    exact: fn(i128, i128) -> i128,
    rust: impl FnOnce((A, B)) -> R,
) -> Result<Exact<R>, Fault> {
    let known =
        match (operands.ints(true).map(|ints| integers(ints, |[a, b]| Int::Value(exact(a, b)))), operands.0.known) {
            (None, _) => return operands.rust().map(rust).map(Exact::new),
            (Some(int), Known::Position(_)) => Known::Position(int),
            (Some(int), _) => Known::Integer(int),
        };
    Ok(Exact::raw(operands.0.rust.zip(operands.1.rust).map(rust), known))
}

/// A test, by `exact` on integers or variants and else by `rust`. It is false if an operand is undefined.
#[inline]
pub fn test<const N: usize, O: Operands<N>>(
    operands: O,
    exact: fn([i128; N]) -> bool,
    rust: impl FnOnce(O::Rust) -> bool,
) -> Result<bool, Fault> {
    match operands.ints(true) {
        Some(ints) => integers(ints, |values| Int::from_bool(exact(values))).is_true(),
        None => operands.rust().map(rust),
    }
}

/// Whether the items of a written array contain `value`. It is false if any of them is undefined.
#[inline]
pub fn contains<T: PartialEq>(items: &[Exact<T>], value: Exact<T>) -> Result<bool, Fault> {
    let are_defined = items.iter().try_fold(value.has_value()?, |all, item| item.has_value().map(|has| all && has))?;
    Ok(are_defined && items.contains(&value))
}

/// What a fault comes to inside a closure, which cannot return it.
#[inline]
#[track_caller]
pub fn or_panic<T>(result: Result<T, Fault>) -> T {
    match result {
        Ok(value) => value,
        Err(fault) => panic!("{}", fault.message()),
    }
}

/// Tests an integer that is beyond the type of a set's items, if the set is one that the language knows.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_has {
    () => {
        |set, int| {
            #[allow(unused_imports)]
            use $crate::__private::exact::{HasMembers as _, HasOthers as _};
            (&&$crate::__private::exact::Set(set)).has(int)
        }
    };
}

/// What `contains` is called on.
pub struct Set<'a, S: ?Sized>(pub &'a S);

#[allow(missing_docs)]
pub trait HasMembers {
    fn has(&self, int: Int) -> Option<Result<bool, Fault>>;
}

impl<S: Members + ?Sized> HasMembers for &Set<'_, S> {
    fn has(&self, int: Int) -> Option<Result<bool, Fault>> {
        let mut runs = Runs::new();
        Some(self.0.add_to(&mut runs).and_then(|()| int.is_in(&runs)))
    }
}

#[allow(missing_docs)]
pub trait HasOthers {
    fn has(&self, _: Int) -> Option<Result<bool, Fault>> {
        None
    }
}

impl<S: ?Sized> HasOthers for Set<'_, S> {}

#[diagnostic::do_not_recommend]
impl<T: Scalar> Scalar for Exact<T> {
    type Kind = T::Kind;

    #[inline]
    fn int(&self) -> Int {
        match (&self.rust, self.known.int()) {
            (Some(value), _) => value.int(),
            (None, int) => integers([int.unwrap_or(Int::Undefined)], |[value]| Int::new(value)),
        }
    }

    #[inline]
    fn rank(&self) -> (i128, u128) {
        self.rust.as_ref().map_or_else(|| (self.known.int().and_then(Int::value).unwrap_or(i128::MAX), 0), T::rank)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Members> Members for Exact<T> {
    type Kind = T::Kind;
    type Total = T::Total;

    fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
        match (&self.rust, self.known.int()) {
            (Some(value), _) => value.add_to(runs),
            (None, int) => runs.value(integers([int.unwrap_or(Int::Undefined)], |[value]| Int::new(value))),
        }
    }
}

// These two serve the items of tuples and arrays that are written out.
impl<T: PartialEq> PartialEq for Exact<T> {
    fn eq(&self, other: &Self) -> bool {
        match (self.known, other.known) {
            (Known::Integer(a), Known::Integer(b)) => a == b && a.value().is_some(),
            _ => self.rust == other.rust,
        }
    }
}

impl<T: PartialOrd> PartialOrd for Exact<T> {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match self.known.int().zip(other.known.int()) {
            Some((a, b)) => Some(a.value()?.cmp(&b.value()?)),
            None => self.rust.partial_cmp(&other.rust),
        }
    }
}
