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
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable, or an array of any depth; always a run of consecutive references.
pub trait Layout: Copy {
    /// The one that starts at `first` and has these lengths, outermost first.
    fn new(first: u32, lengths: &[usize]) -> Self;
    /// The same shape, `by` references further on.
    #[must_use]
    fn shifted(self, by: u32) -> Self;
    /// Its references.
    fn references(self) -> Range<u32>;
    /// Shows `image` its lengths and its first reference.
    fn show(self, image: &mut Image);
}

impl Layout for Ref {
    fn new(first: u32, _: &[usize]) -> Self {
        Self(first)
    }

    #[inline]
    fn shifted(self, by: u32) -> Self {
        Self(self.0 + by)
    }

    #[inline]
    fn references(self) -> Range<u32> {
        self.0..self.0 + 1
    }

    fn show(self, image: &mut Image) {
        image.write_u32(self.0);
    }
}

/// An array of variables or of arrays.
#[derive(Clone, Copy)]
pub struct Array<T> {
    first: T,
    len: usize,
}

impl<T: Layout> Layout for Array<T> {
    fn new(first: u32, lengths: &[usize]) -> Self {
        Self { first: T::new(first, &lengths[1..]), len: lengths[0] }
    }

    #[inline]
    fn shifted(self, by: u32) -> Self {
        Self { first: self.first.shifted(by), ..self }
    }

    #[inline]
    fn references(self) -> Range<u32> {
        let first = self.first.references();
        first.start..first.start + (first.len() * self.len) as u32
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
        let count = if size == 0 { 0 } else { (self.len + 1).saturating_sub(size) };
        (0..count).map(move |start| self.part(start..start + size))
    }

    /// Its consecutive parts of at most `size` items; none for a size of 0.
    pub fn chunks(self, size: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        let count = if size == 0 { 0 } else { self.len.div_ceil(size) };
        (0..count).map(move |chunk| self.part(chunk * size..self.len.min((chunk + 1).saturating_mul(size))))
    }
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
