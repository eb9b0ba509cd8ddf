//! Data that holds many values: lists, sets and tables.

use std::collections::{BTreeSet, HashSet, VecDeque, btree_map, btree_set, hash_map, hash_set};
use std::iter;
use std::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use std::rc::Rc;
use std::sync::Arc;

use super::int::LARGEST;
use super::{Any, Fault, Fits, Int, Number, Scalar, Value, ValueType};
use crate::domain::{IntSet, LIMIT};

/// Stands for the missing end of a range.
const OPEN: i128 = LARGEST + 1;
/// The most values that a range may spell out as a list.
const LONGEST: i128 = 1 << 26;

/// Inclusive ranges, in the order given.
#[derive(Clone, Debug, Default)]
pub struct Runs {
    pub(super) runs: smallvec::SmallVec<[(i128, i128); 2]>,
    /// Whether an end or a value has been undefined. Nothing is then in the set, and it is no list or domain.
    pub(super) is_undefined: bool,
}

impl Runs {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds `lo..=hi`; either end may be missing.
    pub fn range(&mut self, lo: Option<Int>, hi: Option<Int>) -> Result<(), Fault> {
        match lo.map_or(Ok(Some(-OPEN)), Int::defined)?.zip(hi.map_or(Ok(Some(OPEN)), Int::defined)?) {
            None => *self = Self { is_undefined: true, ..Self::new() },
            Some(run) if !self.is_undefined => self.runs.push(run),
            Some(_) => {}
        }
        Ok(())
    }

    /// Adds one value.
    pub fn value(&mut self, value: Int) -> Result<(), Fault> {
        self.range(Some(value), Some(value))
    }

    /// Adds everything in a leaf that stands where `Expected` is.
    pub fn members<Expected, T: Members<Kind: Fits<Expected>> + ?Sized>(&mut self, leaf: &T) -> Result<(), Fault> {
        leaf.add_to(self)
    }

    /// The values of a leaf that stands where a list of `Expected` is.
    pub fn list<Expected, T: Members<Kind: Fits<Expected>> + ?Sized>(leaf: &T) -> Result<Vec<Int>, Fault> {
        let mut runs = Self::new();
        leaf.add_to(&mut runs)?;
        runs.values()
    }

    fn defined(&self) -> Result<&[(i128, i128)], Fault> {
        if self.is_undefined { Err(Fault::undefined()) } else { Ok(&self.runs) }
    }

    /// Every value, spelled out.
    pub fn values(&self) -> Result<Vec<Int>, Fault> {
        if self.defined()?.iter().any(|run| run.1 - run.0 > LONGEST) {
            return Err(Fault::new("a range is too long to serve as a list"));
        }
        Ok(self.runs.iter().flat_map(|run| run.0..=run.1).map(Int::new).collect())
    }

    /// Whether `value` is defined and among them.
    pub fn contains(&self, value: Int) -> Result<bool, Fault> {
        Ok(value.defined()?.is_some_and(|value| self.runs.iter().any(|run| run.0 <= value && value <= run.1)))
    }

    /// Those that a variable could take.
    pub fn to_set(&self) -> IntSet {
        let clamp = |value: i128| value.clamp((-LIMIT - 1).into(), (LIMIT + 1).into()) as i64;
        IntSet::from_runs(self.runs.iter().map(|run| (clamp(run.0).max(-LIMIT), clamp(run.1).min(LIMIT))))
    }

    /// The domain of a variable of type `of`, whose limits stand in for missing ends.
    pub(super) fn to_domain(&self, of: ValueType) -> Result<IntSet, Fault> {
        let closed = self
            .defined()?
            .iter()
            .map(|&(lo, hi)| (if lo == -OPEN { of.min } else { lo }, if hi == OPEN { of.max } else { hi }));
        let runs: smallvec::SmallVec<_> = closed.filter(|run| run.0 <= run.1).collect();
        for &value in runs.iter().flat_map(|run: &(i128, i128)| [&run.0, &run.1]) {
            of.admit(value)?;
            if value.unsigned_abs() > LIMIT.unsigned_abs().into() {
                return Err(Fault::too_large(value));
            }
        }
        Ok(Self { runs, is_undefined: false }.to_set())
    }
}

impl ValueType {
    /// Fails unless a domain may hold `value`.
    pub(crate) fn admit(self, value: i128) -> Result<(), Fault> {
        if (self.min..=self.max).contains(&value) {
            return Ok(());
        }
        Err(Fault::new(format_args!("the domain reaches {value}, which does not fit the type `{}`", self.name)))
    }
}

/// A leaf that holds any number of values; nested collections are flattened by rows.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a list or a set in a model",
    label = "expected a range, array, slice or `Vec` of integers, `bool`s or enums declared in `csp!`"
)]
pub trait Members {
    /// The kind of its values.
    type Kind;
    /// The type of their sum in plain Rust.
    type Total: Value;

    /// Adds its values, in order.
    fn add_to(&self, runs: &mut Runs) -> Result<(), Fault>;
}

/// A leaf that is a list of lists.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have rows",
    label = "expected an array, slice or `Vec` of rows"
)]
pub trait Rows {
    /// Its rows.
    fn rows(&self) -> Result<Vec<Vec<Int>>, Fault>;
}

macro_rules! scalars {
    ($($scalar:ty: $total:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Members for $scalar {
            type Kind = <Self as Scalar>::Kind;
            type Total = $total;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                runs.value(self.int())
            }
        }
    )*};
}

scalars!(i8: i8, i16: i16, i32: i32, i64: i64, i128: i128, isize: isize);
scalars!(u8: u8, u16: u16, u32: u32, u64: u64, u128: u128, usize: usize, bool: usize);

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Members + ?Sized> Members for $pointer {
            type Kind = T::Kind;
            type Total = T::Total;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                (**self).add_to(runs)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Rows + ?Sized> Rows for $pointer {
            fn rows(&self) -> Result<Vec<Vec<Int>>, Fault> {
                (**self).rows()
            }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

macro_rules! collections {
    ($([$($generics:tt)*] $collection:ty,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Members, $($generics)*> Members for $collection {
            type Kind = T::Kind;
            type Total = T::Total;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                self.iter().try_for_each(|item| item.add_to(runs))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Members, $($generics)*> Rows for $collection {
            fn rows(&self) -> Result<Vec<Vec<Int>>, Fault> {
                self.iter().map(Runs::list::<Any, T>).collect()
            }
        }
    )*};
}

collections! {
    [] [T],
    [const N: usize] [T; N],
    [] Vec<T>,
    [] VecDeque<T>,
    [] BTreeSet<T>,
    [S] HashSet<T, S>,
}

macro_rules! iterators {
    ($([$($generics:tt)*] $iterator:ty,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Members for $iterator where Self: Iterator<Item: Members> + Clone {
            type Kind = <<Self as Iterator>::Item as Members>::Kind;
            type Total = <<Self as Iterator>::Item as Members>::Total;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                self.clone().try_for_each(|item| item.add_to(runs))
            }
        }
    )*};
}

iterators! {
    [T] std::slice::Iter<'_, T>,
    [T] std::vec::IntoIter<T>,
    [T, const N: usize] std::array::IntoIter<T, N>,
    [K, V] hash_map::Keys<'_, K, V>,
    [K, V] hash_map::Values<'_, K, V>,
    [T] hash_set::Iter<'_, T>,
    [K, V] btree_map::Keys<'_, K, V>,
    [K, V] btree_map::Values<'_, K, V>,
    [T] btree_set::Iter<'_, T>,
    [I, F] iter::FilterMap<I, F>,
    [I, U: IntoIterator, F] iter::FlatMap<I, U, F>,
    [I: Iterator<Item: IntoIterator>] iter::Flatten<I>,
    [A, B] iter::Chain<A, B>,
    [I] iter::Cloned<I>,
    [I] iter::Copied<I>,
    [I, F] iter::Filter<I, F>,
    [I, F] iter::Map<I, F>,
    [I] iter::Rev<I>,
    [I] iter::Skip<I>,
    [I] iter::StepBy<I>,
    [I] iter::Take<I>,
}

macro_rules! ranges {
    ($($range:ident |$it:ident| $lo:expr, $hi:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Scalar + Members> Members for $range<T> {
            type Kind = <T as Scalar>::Kind;
            type Total = T::Total;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                let $it = self;
                runs.range($lo, $hi)
            }
        }
    )*};
}

ranges! {
    Range |it| Some(it.start.int()), Some(it.end.int() - Int::Value(1));
    RangeInclusive |it| Some(it.start().int()), Some(it.end().int());
    RangeFrom |it| Some(it.start.int()), None;
    RangeTo |it| None, Some(it.end.int() - Int::Value(1));
    RangeToInclusive |it| None, Some(it.end.int());
}

#[diagnostic::do_not_recommend]
impl Members for RangeFull {
    type Kind = Number;
    type Total = i64;

    fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
        runs.range(None, None)
    }
}

macro_rules! tuples {
    ($(($($item:ident $index:tt),*))*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($item: Scalar),*> Members for ($($item,)*) {
            type Kind = Number;
            type Total = i64;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                [$(self.$index.int()),*].into_iter().try_for_each(|value| runs.value(value))
            }
        }
    )*};
}

tuples!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4) (A 0, B 1, C 2, D 3, E 4, F 5));
