//! Large arrays, tables, automata and sets, which the tape holds once however often they are used.

use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::collections::HashMap;
use std::hash::{DefaultHasher, Hasher};
use std::sync::{Arc, Mutex, PoisonError};

use super::Reader;
use super::image::Image;

/// Anything shorter is written where it is used, which costs less than naming it.
pub(super) const SHORTEST_SHARED: usize = 96;

/// Stands before the number of a shared datum. It is 0 in two bytes, which no writer produces.
pub(super) const ESCAPE: [u8; 2] = [0x80, 0];

type Derived = Arc<dyn Any + Send + Sync>;

/// The bytes of a shared datum, and what builders and `check` have made of them.
#[derive(Debug)]
pub(super) struct Datum {
    pub bytes: Box<[u8]>,
    derived: Mutex<HashMap<(TypeId, Vec<i64>), Derived>>,
}

/// An array, a table or a set as it is read from the tape, still encoded.
#[derive(Clone, Debug)]
pub(super) enum Encoded<'a> {
    Inline(Cow<'a, [u8]>),
    /// All the shared data of a tape, and the position of this datum.
    Shared(Cow<'a, Arc<[Datum]>>, usize),
}

impl Encoded<'_> {
    /// The same, without a borrow of the tape.
    pub(super) fn to_owned(&self) -> Encoded<'static> {
        match self {
            Self::Inline(bytes) => Encoded::Inline(Cow::Owned(bytes.to_vec())),
            Self::Shared(data, at) => Encoded::Shared(Cow::Owned(Arc::clone(data)), *at),
        }
    }

    pub(super) fn reader(&self) -> Reader<'_> {
        Reader::new(match self {
            Self::Inline(bytes) => bytes,
            Self::Shared(data, at) => &data[*at].bytes,
        })
    }

    /// What `make` gives, which depends only on the bytes and `key`. For a shared datum it is made once.
    pub(super) fn derived<T: Any + Send + Sync>(&self, key: &[i64], make: impl FnOnce() -> T) -> Arc<T> {
        let Self::Shared(data, at) = self else { return Arc::new(make()) };
        let datum = &data[*at];
        let known = datum.derived(TypeId::of::<T>(), key, None).and_then(|known| known.downcast().ok());
        known.unwrap_or_else(|| {
            let made = Arc::new(make());
            datum.derived(TypeId::of::<T>(), key, Some(made.clone()));
            made
        })
    }
}

impl Datum {
    /// What is known under a key, or with `made` what was.
    fn derived(&self, kind: TypeId, key: &[i64], made: Option<Derived>) -> Option<Derived> {
        let (mut derived, key) = (self.derived.lock().unwrap_or_else(PoisonError::into_inner), (kind, key.to_vec()));
        match made {
            Some(made) => derived.insert(key, made),
            None => derived.get(&key).cloned(),
        }
    }
}

/// How the bytes of a datum are read. Equal bytes of two kinds are two data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Encoding {
    Set,
    Rows,
    Grid { depth: usize },
}

/// A collection of the user's: where it is, its type, and how it is used.
pub(super) type Place = (usize, &'static str, Encoding);

/// The shared data of a tape that is being written.
#[derive(Debug, Default)]
pub(super) struct Pool {
    pub data: Vec<Datum>,
    by_hash: HashMap<(Encoding, u64), Vec<usize>>,
    last: Option<(Encoding, usize)>,
    /// The datum that each collection came to last time.
    by_place: HashMap<Place, usize>,
    /// For a datum and a type, the memory of a collection that comes to it.
    images: HashMap<(usize, &'static str), Image>,
    /// The collection that is being written, with its image if it has been seen before.
    pending: Option<(Place, Option<Image>)>,
}

impl Pool {
    /// The datum that the collection at `place` came to before, if it still holds the same. If not, the next
    /// call of [`Self::intern`] is about it.
    pub(super) fn recall(&mut self, place: Place, show: &dyn Fn(&mut Image) -> bool) -> Option<usize> {
        let earlier = if self.data.is_empty() { None } else { self.by_place.get(&place).copied() };
        if earlier.and_then(|datum| self.images.get_mut(&(datum, place.1))).is_some_and(|image| image.is_of(show)) {
            return earlier;
        }
        self.pending = Some((place, earlier.and_then(|_| Image::of(show))));
        None
    }

    /// The number of the datum with these bytes, unless they are better left where they are.
    pub(super) fn intern(&mut self, encoding: Encoding, bytes: &[u8]) -> Option<usize> {
        let pending = self.pending.take();
        if bytes.len() < SHORTEST_SHARED {
            return None;
        }
        let last = self.last.filter(|last| last.0 == encoding && *self.data[last.1].bytes == *bytes);
        let datum = last.map_or_else(|| self.find_or_add(encoding, bytes), |last| last.1);
        self.last = Some((encoding, datum));
        if let Some((place, image)) = pending {
            self.by_place.insert(place, datum);
            self.images.extend(image.map(|image| ((datum, place.1), image)));
        }
        Some(datum)
    }

    /// The collection that was not recalled will not be interned either.
    pub(super) fn give_up(&mut self) {
        self.pending = None;
    }

    fn find_or_add(&mut self, encoding: Encoding, bytes: &[u8]) -> usize {
        let mut hasher = DefaultHasher::new();
        hasher.write(bytes);
        let alike = self.by_hash.entry((encoding, hasher.finish())).or_default();
        alike.iter().copied().find(|&datum| *self.data[datum].bytes == *bytes).unwrap_or_else(|| {
            alike.push(self.data.len());
            self.data.push(Datum { bytes: bytes.into(), derived: Mutex::default() });
            self.data.len() - 1
        })
    }
}
