//! Sets, tables and arrays, which expressions share.

use std::collections::{BTreeSet, HashSet};
use std::fmt;
use std::ops::{Bound, Range, RangeBounds, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};
use std::sync::Arc;

use super::IntExpr;
use super::expr::clamped;
use super::term::{Kind, Shape, Term};
use crate::model::tape::Scalar;
use crate::store::IntSet;

/// The values of a domain, or of [`IntExpr::is_in`]. A clone shares them.
///
/// Ranges, arrays, slices, `Vec`s and sets of integers convert to one, and any iterator of integers collects into one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Set(pub(super) Arc<IntSet>);

impl Set {
    /// The values that are in any of `ranges`, in memory that does not grow with their widths.
    ///
    /// ```
    /// use csp_runtime::dynamic::Set;
    ///
    /// assert_eq!(Set::from_ranges([1..3, 5..6]), Set::from([1, 2, 5]));
    /// ```
    pub fn from_ranges<T: Scalar>(ranges: impl IntoIterator<Item: RangeBounds<T>>) -> Self {
        let end = |bound: Bound<&T>, inward: i64, open: i64| match bound {
            Bound::Included(value) => clamped(value),
            Bound::Excluded(value) => clamped(value).saturating_add(inward),
            Bound::Unbounded => open,
        };
        let runs = ranges.into_iter().map(|it| (end(it.start_bound(), 1, i64::MIN), end(it.end_bound(), -1, i64::MAX)));
        Self(Arc::new(IntSet::from_runs(runs)))
    }
}

impl<T: Scalar> FromIterator<T> for Set {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self(Arc::new(values.into_iter().map(|value| clamped(&value)).collect()))
    }
}

impl From<&Self> for Set {
    #[inline]
    fn from(set: &Self) -> Self {
        set.clone()
    }
}

macro_rules! sets {
    (|$it:ident| $make:expr; $([$($generics:tt)*] $source:ty,)*) => {$(
        impl<T: Scalar, $($generics)*> From<$source> for Set {
            fn from($it: $source) -> Self {
                $make
            }
        }
    )*};
}

sets! { |range| Self::from_ranges::<T>([range]);
    [] Range<T>, [] RangeInclusive<T>, [] RangeFrom<T>, [] RangeTo<T>, [] RangeToInclusive<T>,
}

sets! { |values| Self::from_iter(values);
    [const N: usize] [T; N], [const N: usize] &[T; N], [] &[T], [] Vec<T>, [] &Vec<T>,
    [] BTreeSet<T>, [] &BTreeSet<T>, [S] HashSet<T, S>, [S] &HashSet<T, S>,
}

/// The rows of a [`table`](super::table). A clone shares them, so a model holds them once however often they are used.
///
/// Any iterator of rows of integers converts to one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table(pub(super) Arc<Vec<Vec<i128>>>);

impl<Rows: IntoIterator<Item: IntoIterator<Item: Scalar>>> From<Rows> for Table {
    fn from(rows: Rows) -> Self {
        let row = |row: Rows::Item| row.into_iter().map(|value| clamped(&value).into()).collect();
        Self(Arc::new(rows.into_iter().map(row).collect()))
    }
}

impl From<&Self> for Table {
    #[inline]
    fn from(table: &Self) -> Self {
        table.clone()
    }
}

/// Data, variables or expressions that a variable can index, counting from 0. All its uses share it.
///
/// An item at an index that is out of range has no value, so a constraint on it that must hold keeps the index in
/// range.
///
/// ```
/// use csp_runtime::dynamic::{Array, Model};
///
/// let fee = Array::new([30, 10, 20]);
/// let distance = Array::from_rows([[0, 7, 4], [7, 0, 9], [4, 9, 0]].map(Array::new));
///
/// let mut m = Model::new();
/// let (from, to) = (m.int("from", 0..3), m.int("to", 0..3));
/// m.require(from.ne(to));
/// m.minimize(fee.at(from) + distance.cell([from, to]));
/// assert_eq!(m.build()?.solve().solution().unwrap().objective(), 17);
/// # Ok::<(), csp_runtime::ModelError>(())
/// ```
#[derive(Clone)]
pub struct Array(Term);

impl Array {
    /// An array of one dimension.
    pub fn new(items: impl IntoIterator<Item: Into<IntExpr>>) -> Self {
        let cells: Vec<Term> = items.into_iter().map(|item| item.into().0).collect();
        Self(Term::node(Kind::Cells(Box::new(vec![vec![cells.len()]])), cells))
    }

    /// An array with one dimension more than its rows, which may differ in length.
    pub fn from_rows(rows: impl IntoIterator<Item = Self>) -> Self {
        let (mut shape, mut cells): (Shape, _) = (vec![vec![0]], Vec::new());
        for row in rows {
            let Some((Kind::Cells(inner), items)) = row.0.as_node().map(|node| (&node.kind, &node.operands)) else {
                return row;
            };
            // An array without items stands for one of any depth.
            let is_shallow = |levels: &[Vec<usize>]| levels.last().is_some_and(|last| last.iter().any(|&len| len > 0));
            if inner.len() + 1 < shape.len() && is_shallow(inner) || inner.len() >= shape.len() && !cells.is_empty() {
                return Self(Term::node(Kind::Fault(&"the rows of an array differ in their number of dimensions"), []));
            }
            shape.resize(shape.len().max(inner.len() + 1), Vec::new());
            shape[0][0] += 1;
            shape[1..].iter_mut().zip(inner.iter()).for_each(|(level, lengths)| level.extend(lengths));
            cells.extend_from_slice(items);
        }
        Self(Term::node(Kind::Cells(Box::new(shape)), cells))
    }

    /// The item at `index`, in an array of one dimension.
    pub fn at(&self, index: impl Into<IntExpr>) -> IntExpr {
        self.cell([index])
    }

    /// The item with these indices, one for each dimension and the outermost first.
    pub fn cell(&self, indices: impl IntoIterator<Item: Into<IntExpr>>) -> IntExpr {
        let indices = indices.into_iter().map(|index| index.into().0);
        IntExpr(Term::node(Kind::Element, [self.0.clone()].into_iter().chain(indices)))
    }
}

impl fmt::Debug for Array {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&super::show::text(&self.0, None))
    }
}
