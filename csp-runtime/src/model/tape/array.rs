//! Variables as `new` sees them: numbers, in arrays that can be indexed, sliced and looped over.

use std::hash::Hasher;
use std::ops::Range;

use super::{Fault, Image, Int};

/// A declared variable or a named expression, numbered in order of appearance.
///
/// It is not `Debug`, so that a loop over variables is noted by its iteration.
#[derive(Clone, Copy)]
pub struct Ref(pub(crate) u32);

impl Ref {
    /// Those that an expression names for itself are numbered from here on, apart from those of statements.
    pub(crate) const FIRST_TEMPORARY: u32 = 1 << 30;

    pub(crate) fn is_temporary(self) -> bool {
        self.0 >= Self::FIRST_TEMPORARY
    }

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// An optional variable.
#[derive(Clone, Copy)]
pub struct Optional(u32);

impl Optional {
    /// Whether it has a value.
    pub fn has_value(self) -> Ref {
        Ref(self.0)
    }

    /// That value, which is undefined if it has none.
    pub fn value(self) -> Ref {
        Ref(self.0 + 1)
    }

    /// That value, and whether it has one.
    pub fn split(self) -> (Ref, Ref) {
        (self.value(), self.has_value())
    }
}

/// An `Option` of data, perhaps behind references.
#[diagnostic::on_unimplemented(
    message = "this is compared with an optional variable, but it is a `{Self}`",
    label = "write `Some(..)` around it"
)]
pub trait Maybe {
    /// The type of its value.
    type Value;

    /// That value.
    fn maybe(&self) -> Option<&Self::Value>;
}

#[diagnostic::do_not_recommend]
impl<T> Maybe for Option<T> {
    type Value = T;

    fn maybe(&self) -> Option<&T> {
        self.as_ref()
    }
}

#[diagnostic::do_not_recommend]
impl<M: Maybe> Maybe for &M {
    type Value = M::Value;

    fn maybe(&self) -> Option<&M::Value> {
        M::maybe(self)
    }
}

/// A handle on a run of consecutive references.
pub trait Contiguous: Copy {
    /// Its references.
    fn references(self) -> Range<u32>;
}

/// A variable, or a rectangular array of any depth.
pub trait Layout: Contiguous {
    /// How many references each variable has.
    const WIDTH: usize;

    /// The one that starts at `first` and has these lengths, outermost first.
    fn new(first: u32, lengths: &[usize]) -> Self;
    /// The same shape, `by` references further on.
    #[must_use]
    fn shifted(self, by: u32) -> Self;
    /// Shows `image` its lengths and its first reference.
    fn show(self, image: &mut Image);
}

macro_rules! variables {
    ($($handle:ident: $width:literal),*) => {$(
        impl Contiguous for $handle {
            #[inline]
            fn references(self) -> Range<u32> {
                self.0..self.0 + $width
            }
        }

        impl Layout for $handle {
            const WIDTH: usize = $width;

            fn new(first: u32, _: &[usize]) -> Self {
                Self(first)
            }

            #[inline]
            fn shifted(self, by: u32) -> Self {
                Self(self.0 + by)
            }

            fn show(self, image: &mut Image) {
                image.write_u32(self.0);
            }
        }
    )*};
}

variables!(Ref: 1, Optional: 2);

/// An array of variables or of arrays.
#[derive(Clone, Copy)]
pub struct Array<T> {
    first: T,
    len: usize,
}

impl<T: Layout> Contiguous for Array<T> {
    #[inline]
    fn references(self) -> Range<u32> {
        let first = self.first.references();
        first.start..first.start + (first.len() * self.len) as u32
    }
}

impl<T: Layout> Layout for Array<T> {
    const WIDTH: usize = T::WIDTH;

    fn new(first: u32, lengths: &[usize]) -> Self {
        Self { first: T::new(first, &lengths[1..]), len: lengths[0] }
    }

    #[inline]
    fn shifted(self, by: u32) -> Self {
        Self { first: self.first.shifted(by), ..self }
    }

    fn show(self, image: &mut Image) {
        image.write_usize(self.len);
        self.first.show(image);
    }
}

impl<T: Layout> Array<T> {
    /// How many items it has.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether it has none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    fn item(self, position: usize) -> T {
        self.first.shifted((self.first.references().len() * position) as u32)
    }

    fn part(self, range: Range<usize>) -> Self {
        Self { first: self.item(range.start), len: range.len() }
    }

    /// `self[index]`.
    #[inline]
    pub fn at(self, index: Int) -> Result<T, Fault> {
        Ok(self.item(index.position(self.len)?))
    }

    /// Its last item.
    pub fn last(self) -> Result<T, Fault> {
        self.at(Int::Value(self.len.saturating_sub(1) as i128))
    }

    /// Its one item.
    pub fn only(self) -> Result<T, Fault> {
        if self.len == 1 {
            Ok(self.first)
        } else {
            Err(Fault::new(format_args!("expected one value, found a list of {}", self.len)))
        }
    }

    /// `self[start..end]`.
    pub fn slice(self, start: Option<Int>, end: Option<Int>) -> Result<Self, Fault> {
        Ok(self.part(span(start, end, self.len)?))
    }

    /// Its items.
    pub fn iter(self) -> Items<T> {
        Items { array: self, positions: 0..self.len }
    }

    /// Its overlapping parts of `size` items; none for a size of 0.
    pub fn windows(self, size: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        windows(self.len, size).map(move |range| self.part(range))
    }

    /// Its consecutive parts of at most `size` items; none for a size of 0.
    pub fn chunks(self, size: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        chunks(self.len, size).map(move |range| self.part(range))
    }
}

pub(super) fn windows(len: usize, size: usize) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
    let count = if size == 0 { 0 } else { (len + 1).saturating_sub(size) };
    (0..count).map(move |start| start..start + size)
}

pub(super) fn chunks(len: usize, size: usize) -> impl DoubleEndedIterator<Item = Range<usize>> + ExactSizeIterator {
    let count = if size == 0 { 0 } else { len.div_ceil(size) };
    (0..count).map(move |chunk| chunk * size..len.min((chunk + 1).saturating_mul(size)))
}

/// `start..end` as positions among `len`.
pub(super) fn span(start: Option<Int>, end: Option<Int>, len: usize) -> Result<Range<usize>, Fault> {
    let (start, end) = (start.map_or(Ok(0), Int::get)?, end.map_or(Ok(len as i128), Int::get)?);
    if 0 <= start && start <= end && end <= len as i128 {
        Ok(start as usize..end as usize)
    } else {
        Err(Fault::out_of_range(format_args!("{start}..{end}"), len))
    }
}

/// The items of an array.
#[derive(Clone)]
pub struct Items<T> {
    array: Array<T>,
    positions: Range<usize>,
}

impl<T: Layout> Iterator for Items<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.positions.next().map(|position| self.array.item(position))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl<T: Layout> DoubleEndedIterator for Items<T> {
    fn next_back(&mut self) -> Option<T> {
        self.positions.next_back().map(|position| self.array.item(position))
    }
}

impl<T: Layout> ExactSizeIterator for Items<T> {}

impl<T: Layout> IntoIterator for Array<T> {
    type Item = T;
    type IntoIter = Items<T>;

    fn into_iter(self) -> Items<T> {
        self.iter()
    }
}
