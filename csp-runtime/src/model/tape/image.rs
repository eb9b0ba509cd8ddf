//! Tells at the speed of a memory comparison that a collection holds what it held before.
//!
//! Its address proves nothing, since `new` may change data between statements.

use std::hash::Hasher;

use super::{Array, Contiguous, Layout, Members};

/// The lengths and the native bytes of nested slices of integers.
#[derive(Debug, Default)]
pub struct Image {
    bytes: Vec<u8>,
    /// While a collection is compared with it, how many bytes have been shown.
    compared: Option<usize>,
    differs: bool,
}

impl Image {
    /// The image of what `show` shows, if that has one.
    pub(super) fn of(show: &dyn Fn(&mut Self) -> bool) -> Option<Self> {
        let mut image = Self::default();
        show(&mut image).then_some(image)
    }

    pub(super) fn is_of(&mut self, show: &dyn Fn(&mut Self) -> bool) -> bool {
        (self.compared, self.differs) = (Some(0), false);
        show(self) && !self.differs && self.compared == Some(self.bytes.len())
    }
}

/// Hashing is how safe code gets a slice of integers as bytes.
impl Hasher for Image {
    fn write(&mut self, bytes: &[u8]) {
        let Some(at) = &mut self.compared else { return self.bytes.extend_from_slice(bytes) };
        self.differs = self.differs || self.bytes.get(*at..*at + bytes.len()) != Some(bytes);
        *at += bytes.len();
    }

    fn finish(&self) -> u64 {
        unreachable!("an image is no hash")
    }
}

/// A collection of any type that can show its [`Image`].
pub trait Shown {
    /// Its address and the name of its type.
    fn place(&self) -> (usize, &'static str);
    /// As [`Members::show`].
    fn show(&self, image: &mut Image) -> bool;
}

/// An array that may or may not be made of plain values. Method resolution tells.
#[derive(Debug)]
pub struct Probe<'a, T: ?Sized>(pub &'a T);

impl<T: Members + ?Sized> Shown for Probe<'_, T> {
    fn place(&self) -> (usize, &'static str) {
        place_of(self.0)
    }

    fn show(&self, image: &mut Image) -> bool {
        self.0.show(image)
    }
}

impl<T: Layout> Shown for Probe<'_, Array<T>> {
    fn place(&self) -> (usize, &'static str) {
        (self.0.references().start as usize, std::any::type_name::<Array<T>>())
    }

    fn show(&self, image: &mut Image) -> bool {
        self.0.show(image);
        true
    }
}

pub(super) fn place_of<T: ?Sized>(leaf: &T) -> (usize, &'static str) {
    (std::ptr::from_ref(leaf).addr(), std::any::type_name::<T>())
}

/// The route of an array of plain values or of variables.
pub trait WithImage {
    /// Itself.
    fn __shown(&self) -> Option<&dyn Shown>;
}

impl<T: Members + ?Sized> WithImage for Probe<'_, T> {
    fn __shown(&self) -> Option<&dyn Shown> {
        Some(self)
    }
}

impl<T: Layout> WithImage for Probe<'_, Array<T>> {
    fn __shown(&self) -> Option<&dyn Shown> {
        Some(self)
    }
}

/// The route of any other.
pub trait WithoutImage {
    /// Nothing.
    fn __shown(&self) -> Option<&dyn Shown> {
        None
    }
}

impl<T: ?Sized> WithoutImage for &Probe<'_, T> {}

/// Begins to write an array, and tells whether its cells have to be written.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_begin_grid {
    ($data:ident, $depth:expr, $array:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::{WithImage as _, WithoutImage as _};
        $data.begin_grid($depth, (&$crate::__private::Probe(&$array)).__shown())
    }};
}
