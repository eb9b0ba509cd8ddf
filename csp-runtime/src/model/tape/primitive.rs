//! Rust's own numbers, as exact arithmetic sees them.

use super::{Value, ValueType};

/// An integer type or a reference to one. Floats are here because this route is taken for a type that is not yet
/// inferred.
pub trait Primitive: Sized {
    /// Its limits, if it is an integer type.
    const TYPE: Option<&'static ValueType> = None;

    /// Its value, if it is an integer.
    fn integer(&self) -> Option<i128> {
        None
    }

    /// The one that equals `value`.
    fn fit(_value: i128) -> Option<Self> {
        None
    }
}

macro_rules! integers {
    ($($int:ident)*) => {$(
        impl Primitive for $int {
            const TYPE: Option<&'static ValueType> = Some(&<Self as Value>::TYPE);

            #[inline]
            fn integer(&self) -> Option<i128> {
                (*self).try_into().ok()
            }

            #[inline]
            fn fit(value: i128) -> Option<Self> {
                value.try_into().ok()
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl Primitive for f32 {}
impl Primitive for f64 {}

impl<T: Primitive> Primitive for &T {
    #[inline]
    fn integer(&self) -> Option<i128> {
        (**self).integer()
    }
}
