//! Indexing and comparing data whose type the macro cannot see.
//!
//! Method resolution picks the first route whose bounds the types meet: one that checks an index or
//! compares over the integers, or else plain Rust.

use std::borrow::Borrow;
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::rc::Rc;
use std::sync::Arc;

/// Data with positions `0..length`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be indexed by a variable",
    label = "expected an array, slice or `Vec`"
)]
pub trait Slice {
    /// How many items it has.
    fn length(&self) -> usize;
}

macro_rules! slices {
    ($([$($generics:tt)*] $slice:ty: |$it:ident| $length:expr,)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Slice for $slice {
            #[inline]
            fn length(&self) -> usize {
                let $it = self;
                $length
            }
        }
    )*};
}

slices! {
    [T] [T]: |it| it.len(),
    [T, const N: usize] [T; N]: |it| it.len(),
    [T] Vec<T>: |it| it.len(),
    [T] VecDeque<T>: |it| it.len(),
    [T: super::Layout] super::Array<T>: |it| it.len(),
    [T: Slice + ?Sized] &T: |it| (**it).length(),
    [T: Slice + ?Sized] &mut T: |it| (**it).length(),
    [T: Slice + ?Sized] Box<T>: |it| (**it).length(),
    [T: Slice + ?Sized] Rc<T>: |it| (**it).length(),
    [T: Slice + ?Sized] Arc<T>: |it| (**it).length(),
}

/// Data that may lack a key.
pub trait Map<Key> {
    /// Whether it has `key`.
    fn has(&self, key: &Key) -> bool;
}

impl<K: Borrow<Q> + Eq + Hash, Q: Eq + Hash + ?Sized, V, S: BuildHasher> Map<&Q> for HashMap<K, V, S> {
    fn has(&self, key: &&Q) -> bool {
        self.contains_key(key)
    }
}

impl<K: Borrow<Q> + Ord, Q: Ord + ?Sized, V> Map<&Q> for BTreeMap<K, V> {
    fn has(&self, key: &&Q) -> bool {
        self.contains_key(key)
    }
}

impl<Key, T: Map<Key>> Map<Key> for &T {
    fn has(&self, key: &Key) -> bool {
        (**self).has(key)
    }
}

/// `container[index]`, with a fault in place of a panic.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_index {
    ($container:expr, $index:expr, |$items:ident, $at:ident| $element:expr) => {
        *match (&$container, $index) {
            ($items, index) => {
                #[allow(unused_imports)]
                use $crate::__private::routes::{
                    ByKey as _, ByNumber as _, ByPosition as _, ByRange as _, ByRust as _,
                };
                let $at = (&&&&&$crate::__private::routes::Pair($items, &index)).route().pass($items, index)?;
                &$element
            }
        }
    };
}

/// `a op b`: over the integers if both are numbers, and else as Rust has it.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_compare {
    ($a:expr, $op:tt, $b:expr) => {
        match (&$a, &$b) {
            (a, b) => {
                #[allow(unused_imports)]
                use $crate::__private::routes::{AsNumbers as _, AsRust as _};
                let (a, b) = (&&$crate::__private::routes::Pair(a, b)).operands();
                a $op b
            }
        }
    };
}

/// An [`Exact`](super::exact::Exact) as an operand of `compare!`: itself if it is a number, and else its value.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_comparand {
    ($exact:expr) => {
        match $exact {
            exact => {
                #[allow(unused_imports)]
                use $crate::__private::routes::{KeepsExact as _, TakesRust as _};
                (&&$crate::__private::exact::Probe::of(&exact)).comparand(exact)
            }
        }
    };
}

/// An argument for one more item of a look-up: a clone of what `$first` borrows, or failing that a new one.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_again {
    ($first:ident, $anew:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::routes::{Clones as _, Consumes as _};
        match (&&$crate::__private::routes::Pair($first, &())).again() {
            ::core::option::Option::Some(clone) => clone,
            ::core::option::Option::None => $anew,
        }
    }};
}

/// What a closure keeps of a name that it captures: a copy, or failing that a reference.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_lend {
    ($name:ident) => {{
        #[allow(unused_imports)]
        use $crate::__private::routes::{Copies as _, Lends as _};
        (&&$crate::__private::routes::Pair(&$name, &())).lend()
    }};
}

/// The routes, each on one reference fewer than the one that it gives way to.
#[allow(missing_docs)]
pub mod routes {
    use std::ops::{Bound, RangeBounds};

    use super::{Map, Slice};
    use crate::model::tape::exact::{Exact, Probe};
    use crate::model::tape::{Fault, Int, Scalar};

    pub struct Pair<'a, A: ?Sized, B: ?Sized>(pub &'a A, pub &'a B);

    macro_rules! route {
        ($name:ident, $tag:ident, [$($bounds:tt)*] $receiver:ty, $index:ty => $output:ty, |$container:pat_param, $it:ident| $body:expr) => {
            pub struct $tag;

            pub trait $name {
                #[inline]
                fn route(&self) -> $tag {
                    $tag
                }
            }

            impl<$($bounds)*> $name for $receiver {}

            impl $tag {
                #[inline]
                pub fn pass<$($bounds)*>(self, $container: &C, $it: $index) -> Result<$output, Fault> {
                    $body
                }
            }
        };
    }

    route!(ByKey, Key, [C: Map<I>, I] &&&&Pair<'_, C, I>, I => I, |map, key| {
        if map.has(&key) { Ok(key) } else { Err(Fault::new("the map has no such key")) }
    });
    route!(ByPosition, Position, [C: Slice + ?Sized, I: Scalar] &&&Pair<'_, C, I>, I => usize, |container, index| {
        index.int().position(container.length())
    });
    route!(ByRange, Span, [C: Slice + ?Sized, I: RangeBounds<usize>] &&Pair<'_, C, I>, I => I, |container, range| {
        let end = |bound: Bound<&usize>, inclusive: i128| match bound {
            Bound::Included(&at) => Some(Int::new(at as i128 + inclusive)),
            Bound::Excluded(&at) => Some(Int::new(at as i128 + 1 - inclusive)),
            Bound::Unbounded => None,
        };
        let start = end(range.start_bound(), 0);
        let stop = end(range.end_bound(), 1);
        crate::model::tape::array::span(start, stop, container.length()).map(|_| range)
    });
    route!(ByNumber, Computed, [C: ?Sized] &Pair<'_, C, Int>, Int => usize, |_, index| index.position(usize::MAX));
    route!(ByRust, Unchecked, [C: ?Sized, I] Pair<'_, C, I>, I => I, |_, index| Ok(index));

    type Rank = (i128, u128);

    pub trait AsNumbers {
        fn operands(&self) -> (Rank, Rank);
    }

    impl<A: Scalar + ?Sized, B: Scalar + ?Sized> AsNumbers for &Pair<'_, A, B> {
        #[inline]
        fn operands(&self) -> (Rank, Rank) {
            (self.0.rank(), self.1.rank())
        }
    }

    pub trait AsRust<'a, A: ?Sized, B: ?Sized> {
        fn operands(&self) -> (&'a A, &'a B);
    }

    impl<'a, A: ?Sized, B: ?Sized> AsRust<'a, A, B> for Pair<'a, A, B> {
        #[inline]
        fn operands(&self) -> (&'a A, &'a B) {
            (self.0, self.1)
        }
    }

    pub trait KeepsExact<T> {
        #[inline]
        fn comparand(&self, exact: Exact<T>) -> Result<Exact<T>, Fault> {
            Ok(exact)
        }
    }

    impl<T: Scalar> KeepsExact<T> for &Probe<T> {}

    pub trait TakesRust<T> {
        #[inline]
        fn comparand(&self, exact: Exact<T>) -> Result<T, Fault> {
            exact.rust()
        }
    }

    impl<T> TakesRust<T> for Probe<T> {}

    pub trait Clones<T> {
        fn again(&self) -> Option<T>;
    }

    impl<T: Clone> Clones<T> for &Pair<'_, T, ()> {
        #[inline]
        fn again(&self) -> Option<T> {
            Some(self.0.clone())
        }
    }

    pub trait Copies<T> {
        fn lend(&self) -> T;
    }

    impl<T: Copy> Copies<T> for &Pair<'_, T, ()> {
        fn lend(&self) -> T {
            *self.0
        }
    }

    pub trait Lends<'a, T> {
        fn lend(&self) -> &'a T;
    }

    impl<'a, T> Lends<'a, T> for Pair<'a, T, ()> {
        fn lend(&self) -> &'a T {
            self.0
        }
    }

    pub trait Consumes<T> {
        #[inline]
        fn again(&self) -> Option<T> {
            None
        }
    }

    impl<T> Consumes<T> for Pair<'_, T, ()> {}
}
