//! The Rust types that hold many values: lists, sets and tables.

use std::collections::{BTreeSet, HashSet, VecDeque, btree_map, btree_set, hash_map, hash_set};
use std::hash::{Hash, Hasher};
use std::iter;
use std::ops::{Range, RangeFrom, RangeFull, RangeInclusive, RangeTo, RangeToInclusive};
use std::rc::Rc;
use std::sync::Arc;

use super::rows::{Order, RowWriter};
use super::unordered::is_hashed;
use super::{Fault, Image, Int, Number, Runs, Scalar, Value};

/// A leaf that holds any number of values; nested collections are flattened by rows.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a list or a set in a model",
    label = "expected a range, array, slice or `Vec` of integers, `bool`s or enums with `#[derive(Finite)]`"
)]
pub trait Members {
    /// The kind of its values.
    type Kind;
    /// The type of their sum in plain Rust.
    type Total: Value;

    /// Adds its values, in order.
    fn add_to(&self, runs: &mut Runs) -> Result<(), Fault>;

    /// Shows `image` all that decides its values, unless its type has no quick way to.
    fn show(&self, _image: &mut Image) -> bool {
        false
    }

    /// The same for several, which integers do in one step.
    fn show_all(items: &[Self], image: &mut Image) -> bool
    where
        Self: Sized,
    {
        items.iter().all(|item| item.show(image))
    }
}

/// A leaf that is a list of lists.
#[diagnostic::on_unimplemented(
    message = "`{Self}` does not have rows",
    label = "expected an array, slice or `Vec` of rows"
)]
pub trait Rows {
    /// Adds its rows.
    fn add_rows(&self, rows: &mut RowWriter) -> Result<(), Fault>;

    /// As [`Members::show`].
    fn show_rows(&self, _image: &mut Image) -> bool {
        false
    }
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

            #[inline]
            fn show(&self, image: &mut Image) -> bool {
                self.hash(image);
                true
            }

            #[inline]
            fn show_all(items: &[Self], image: &mut Image) -> bool {
                Self::hash_slice(items, image);
                true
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

            fn show(&self, image: &mut Image) -> bool {
                (**self).show(image)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Rows + ?Sized> Rows for $pointer {
            fn add_rows(&self, rows: &mut RowWriter) -> Result<(), Fault> {
                (**self).add_rows(rows)
            }

            fn show_rows(&self, image: &mut Image) -> bool {
                (**self).show_rows(image)
            }
        }
    )*};
}

pointers!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

/// For each: whether its order is that of a hash table, and its items as a slice if it has them so.
macro_rules! collections {
    ($([$($generics:tt)*] $collection:ty: $is_hashed:literal, |$it:pat_param| $slice:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Members, $($generics)*> Members for $collection {
            type Kind = T::Kind;
            type Total = T::Total;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                runs.is_unordered |= $is_hashed;
                self.iter().try_for_each(|item| item.add_to(runs))
            }

            fn show(&self, image: &mut Image) -> bool {
                let $it = self;
                image.write_usize(self.len());
                $slice.is_some_and(|items: &[T]| T::show_all(items, image))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: Members, $($generics)*> Rows for $collection {
            fn add_rows(&self, rows: &mut RowWriter) -> Result<(), Fault> {
                rows.order = if $is_hashed { Order::Table } else { Order::Given };
                let mut row = Runs::new();
                self.iter().try_for_each(|item| {
                    row.clear();
                    item.add_to(&mut row)?;
                    rows.push(&row)
                })
            }

            fn show_rows(&self, image: &mut Image) -> bool {
                self.show(image)
            }
        }
    )*};
}

collections! {
    [] [T]: false, |it| Some(it);
    [const N: usize] [T; N]: false, |it| Some(it.as_slice());
    [] Vec<T>: false, |it| Some(it.as_slice());
    [] VecDeque<T>: false, |_| None;
    [] BTreeSet<T>: false, |_| None;
    [S] HashSet<T, S>: true, |_| None;
}

macro_rules! iterators {
    ($([$($generics:tt)*] $iterator:ty,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Members for $iterator where Self: Iterator<Item: Members> + Clone {
            type Kind = <<Self as Iterator>::Item as Members>::Kind;
            type Total = <<Self as Iterator>::Item as Members>::Total;

            fn add_to(&self, runs: &mut Runs) -> Result<(), Fault> {
                runs.is_unordered |= is_hashed::<Self>();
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

            fn show(&self, image: &mut Image) -> bool {
                [$(self.$index.int()),*].into_iter().all(|item| item.value().map(|value| image.write_i128(value)).is_some())
            }
        }
    )*};
}

tuples!((A 0, B 1) (A 0, B 1, C 2) (A 0, B 1, C 2, D 3) (A 0, B 1, C 2, D 3, E 4) (A 0, B 1, C 2, D 3, E 4, F 5));
