//! Ragged arrays, maps, sets and parts as `new` sees them. Each is kept in a local, and used through a handle that is
//! `Copy`.

use std::borrow::Borrow;
use std::fmt::Debug;
use std::iter;
use std::ops::Range;
use std::sync::Arc;

use super::array::{chunks, span, windows};
use super::{Array, Contiguous, Fault, Int, Layout, Optional, Ref, Runs, Set, Slice};

/// What a declaration leaves in a local.
pub trait Storage {
    /// What the model's statements use.
    type Handle<'a>: Copy
    where
        Self: 'a;

    /// That handle.
    fn handle(&self) -> Self::Handle<'_>;
}

macro_rules! own_handles {
    ($([$($generics:tt)*] $storage:ty,)*) => {$(
        impl<$($generics)*> Storage for $storage {
            type Handle<'a> = Self where Self: 'a;

            #[inline]
            fn handle(&self) -> Self {
                *self
            }
        }
    )*};
}

own_handles!([] Ref, [] Optional, [T: Layout] Array<T>,);

/// An array whose items differ in shape.
pub struct List<'a, T>(&'a [T]);

impl<T> Clone for List<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for List<'_, T> {}

impl<T: Storage> Storage for Vec<T> {
    type Handle<'a>
        = List<'a, T>
    where
        T: 'a;

    fn handle(&self) -> List<'_, T> {
        List(self)
    }
}

type Items<'a, T> = iter::Map<std::slice::Iter<'a, T>, fn(&'a T) -> <T as Storage>::Handle<'a>>;

/// The methods are those of [`Array`].
#[allow(missing_docs)]
impl<'a, T: Storage> List<'a, T> {
    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn at(self, index: Int) -> Result<T::Handle<'a>, Fault> {
        Ok(self.0[index.position(self.len())?].handle())
    }

    pub fn last(self) -> Result<T::Handle<'a>, Fault> {
        self.at(Int::Value(self.len().saturating_sub(1) as i128))
    }

    pub fn slice(self, start: Option<Int>, end: Option<Int>) -> Result<Self, Fault> {
        Ok(Self(&self.0[span(start, end, self.len())?]))
    }

    pub fn iter(self) -> Items<'a, T> {
        self.0.iter().map(T::handle)
    }

    pub fn windows(self, size: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        windows(self.len(), size).map(move |range| Self(&self.0[range]))
    }

    pub fn chunks(self, size: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator {
        chunks(self.len(), size).map(move |range| Self(&self.0[range]))
    }
}

impl<'a, T: Storage> IntoIterator for List<'a, T> {
    type Item = T::Handle<'a>;
    type IntoIter = Items<'a, T>;

    fn into_iter(self) -> Items<'a, T> {
        self.iter()
    }
}

#[diagnostic::do_not_recommend]
impl<T> Slice for List<'_, T> {
    fn length(&self) -> usize {
        self.0.len()
    }
}

/// Its items were declared one after the other.
impl<'a, T: Storage<Handle<'a>: Contiguous>> Contiguous for List<'a, T> {
    fn references(self) -> Range<u32> {
        let mut runs = self.iter().map(Contiguous::references).filter(|run| !run.is_empty());
        runs.next().map_or(0..0, |first| first.start..runs.next_back().map_or(first.end, |last| last.end))
    }
}

/// A map of variables. The methods are those of a `BTreeMap`.
pub struct Keyed<K, T> {
    pub(super) keys: Arc<Vec<K>>,
    pub(super) values: Vec<T>,
}

impl<K, T> Storage for Keyed<K, T> {
    type Handle<'a>
        = &'a Self
    where
        Self: 'a;

    fn handle(&self) -> &Self {
        self
    }
}

#[allow(missing_docs)]
impl<K, T: Storage> Keyed<K, T> {
    pub fn len(&self) -> usize {
        self.keys.len()
    }

    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn keys(&self) -> std::slice::Iter<'_, K> {
        self.keys.iter()
    }

    pub fn values(&self) -> List<'_, T> {
        List(&self.values)
    }

    pub fn iter(&self) -> iter::Zip<std::slice::Iter<'_, K>, Items<'_, T>> {
        self.keys().zip(self.values())
    }

    pub fn contains_key<Q: Ord + ?Sized>(&self, key: &Q) -> bool
    where
        K: Borrow<Q>,
    {
        self.position(key).is_some()
    }

    fn position<Q: Ord + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        self.keys.binary_search_by(|own| own.borrow().cmp(key)).ok()
    }

    pub fn get<Q: Ord + Debug + ?Sized>(&self, key: &Q) -> Result<T::Handle<'_>, Fault>
    where
        K: Borrow<Q>,
    {
        self.position(key)
            .map(|at| self.values[at].handle())
            .ok_or_else(|| Fault::new(format_args!("the map has no key {key:?}")))
    }
}

impl<'a, K, T: Storage> IntoIterator for &'a Keyed<K, T> {
    type Item = (&'a K, T::Handle<'a>);
    type IntoIter = iter::Zip<std::slice::Iter<'a, K>, Items<'a, T>>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<'a, K, T: Storage<Handle<'a>: Contiguous>> Contiguous for &'a Keyed<K, T> {
    fn references(self) -> Range<u32> {
        self.values().references()
    }
}

/// A set variable.
pub struct Subset<T> {
    /// What may be in it, in increasing order: in the user's type, and as numbers.
    pub(super) keys: Arc<Vec<T>>,
    pub(super) members: Arc<[i64]>,
    /// The reference of the first member's Boolean.
    pub(super) first: u32,
}

impl<T> Storage for Subset<T> {
    type Handle<'a>
        = &'a Self
    where
        Self: 'a;

    fn handle(&self) -> &Self {
        self
    }
}

impl<T> Contiguous for &Subset<T> {
    fn references(self) -> Range<u32> {
        self.first..self.constant(true).0 + 1
    }
}

impl<T> Subset<T> {
    /// For each possible member, whether it is in the set.
    pub fn flags(&self) -> Array<Ref> {
        Array::new(self.first, &[self.members.len()])
    }

    /// Each possible member with its Boolean.
    pub fn candidates(&self) -> impl Iterator<Item = (&T, Ref)> {
        self.keys.iter().zip(self.flags())
    }

    fn constant(&self, truth: bool) -> Ref {
        Ref(self.first + self.members.len() as u32 + u32::from(truth))
    }

    /// Whether `value` is in the set.
    pub fn flag(&self, value: Int) -> Ref {
        let position = value.to_i64().ok().and_then(|value| self.members.binary_search(&value).ok());
        position.map_or(self.constant(false), |position| Ref(self.first + position as u32))
    }

    /// Whether the possible members have no gap between them.
    pub fn is_dense(&self) -> bool {
        self.members.last().is_some_and(|last| last.abs_diff(self.members[0]) < self.members.len() as u64)
    }

    /// The least possible member.
    pub fn least(&self) -> i64 {
        self.members.first().copied().unwrap_or(0)
    }

    fn flags_of(&self) -> impl Iterator<Item = (Int, Ref)> {
        self.members.iter().map(|&member| Int::Value(member.into())).zip(self.flags())
    }

    /// For each value that either set may have, whether this has it and whether `other` does.
    pub fn beside<U>(&self, other: &Subset<U>) -> Vec<(Ref, Ref)> {
        let own = self.flags_of().map(|(member, flag)| (flag, other.flag(member)));
        let rest = other.flags_of().map(|(member, flag)| (self.flag(member), flag));
        own.chain(rest.filter(|pair| pair.0.0 == self.constant(false).0)).collect()
    }

    /// The same beside data. One pair stands for all the values that only `other` may have.
    pub fn beside_data(&self, other: &Runs) -> Vec<(Ref, Ref)> {
        let sorted = other.sorted();
        let is_within = sorted.iter().all(|&(lo, hi)| {
            let below = |end: i128| self.members.partition_point(|&member| i128::from(member) < end);
            (below(hi + 1) - below(lo)) as i128 == hi - lo + 1
        });
        let has = |member: Int| member.value().is_some_and(|member| sorted.has(member));
        let own = self.flags_of().map(|(member, flag)| (flag, self.constant(has(member))));
        own.chain((!is_within).then(|| (self.constant(false), self.constant(true)))).collect()
    }
}

/// The `Result` of `map[key]` on variables, where the key may be lent or not. `$find` gives a mistake its place.
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_keyed {
    ($map:expr, $key:expr, $find:ident) => {
        match ($map, &$key) {
            (map, key) => {
                #[allow(unused_imports)]
                use $crate::__private::keys::{Lent as _, LentTwice as _, Owned as _, Wrong as _};
                (&&&&$crate::__private::keys::Search(map, key)).$find()
            }
        }
    };
}

/// The routes of [`__csp_keyed`], each on one reference fewer than the one that it gives way to.
#[allow(missing_docs)]
pub mod keys {
    use super::{Borrow, Debug, Fault, Keyed, Storage};

    pub struct Search<'a, 'b, K, T, Q: ?Sized>(pub &'a Keyed<K, T>, pub &'b Q);

    macro_rules! route {
        ($name:ident, [$($references:tt)*], $key:ty, |$it:ident| $borrowed:expr) => {
            pub trait $name<'a, T: Storage> {
                fn find(&self) -> Result<T::Handle<'a>, Fault>;
            }

            impl<'a, K: Borrow<Q>, T: Storage, Q: Ord + Debug + ?Sized> $name<'a, T> for $($references)* Search<'a, '_, K, T, $key> {
                fn find(&self) -> Result<T::Handle<'a>, Fault> {
                    let $it = self.1;
                    self.0.get::<Q>($borrowed)
                }
            }
        };
    }

    route!(Owned, [& & &], Q, |key| key);
    route!(Lent, [& &], &Q, |key| *key);
    route!(LentTwice, [&], &&Q, |key| **key);

    /// No type is: its message is for a key that no other route takes.
    #[diagnostic::on_unimplemented(message = "this map has keys of the type `{K}`, and not `{Self}`")]
    pub trait KeyOf<K> {}

    pub trait Wrong<'a, K, T: Storage, Q: ?Sized> {
        fn find(&self) -> Result<T::Handle<'a>, Fault>
        where
            Q: KeyOf<K>,
        {
            unreachable!("it does not compile")
        }
    }

    impl<'a, K, T: Storage, Q: ?Sized> Wrong<'a, K, T, Q> for Search<'a, '_, K, T, Q> {}
}
