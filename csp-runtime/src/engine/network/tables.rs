//! One copy of each table that building derives, however many constraints need it.

use std::any::Any;
use std::collections::{HashMap, HashSet};
use std::hash::Hash;
use std::sync::Arc;

use crate::store::{IntSet, Var};

/// What the constraints remember from one row to the next: a value of each type that has been asked for.
#[derive(Default)]
pub struct Caches(Vec<Box<dyn Any + Send>>);

impl Caches {
    fn position<T: Any>(&self) -> Option<usize> {
        self.0.iter().position(|cache| cache.is::<T>())
    }

    pub(crate) fn get<T: Any + Send + Default>(&mut self) -> &mut T {
        let position = self.position::<T>().unwrap_or_else(|| {
            self.0.push(Box::<T>::default());
            self.0.len() - 1
        });
        self.0[position].downcast_mut().expect("it was found by its type")
    }

    pub(crate) fn take<T: Any>(&mut self) -> Option<T> {
        self.0.swap_remove(self.position::<T>()?).downcast().ok().map(|cache| *cache)
    }
}

/// Slices, found by their contents.
pub struct Slices<T> {
    last: Arc<[T]>,
    all: HashSet<Arc<[T]>>,
}

impl<T> Default for Slices<T> {
    fn default() -> Self {
        Self { last: Arc::default(), all: HashSet::new() }
    }
}

impl<T: Eq + Hash> Slices<T> {
    /// A shorter table costs less than finding an equal one, unless that is the last.
    pub(crate) const SHORTEST: usize = 32;

    pub(crate) fn get(&mut self, contents: Vec<T>) -> Arc<[T]> {
        if *self.last == *contents {
        } else if contents.len() < Self::SHORTEST {
            self.last = contents.into();
        } else if let Some(known) = self.all.get(&*contents) {
            self.last = Arc::clone(known);
        } else {
            self.last = contents.into();
            self.all.insert(Arc::clone(&self.last));
        }
        Arc::clone(&self.last)
    }
}

/// A way to make a set from a large one.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Derivation {
    Complement,
    /// The values underneath this view.
    Underneath(Var),
    /// With the large set that has this identity.
    Intersection(usize),
}

/// Sets, by the identity of the large set that each was derived from. That is kept, so that no other gets its identity.
#[derive(Default)]
pub struct DerivedSets(HashMap<(usize, Derivation), [IntSet; 3]>);

impl DerivedSets {
    fn derived(&mut self, from: [&IntSet; 2], how: Derivation, make: impl FnOnce() -> IntSet) -> IntSet {
        let Some(identity) = from[0].identity() else { return make() };
        self.0.entry((identity, how)).or_insert_with(|| [make(), from[0].clone(), from[1].clone()])[0].clone()
    }

    pub(crate) fn complement(&mut self, set: &IntSet) -> IntSet {
        self.derived([set; 2], Derivation::Complement, || set.complement())
    }

    /// The values of the variable under `x` where `x` is in `set`.
    pub(crate) fn underneath(&mut self, set: &IntSet, x: Var) -> IntSet {
        if x == x.id().into() {
            return set.clone();
        }
        let view = x.over(Var::default().id());
        self.derived([set; 2], Derivation::Underneath(view), || set.map(|value| x.inner(value)))
    }

    pub(crate) fn intersection(&mut self, a: &IntSet, b: &IntSet) -> IntSet {
        match b.identity() {
            Some(identity) => self.derived([a, b], Derivation::Intersection(identity), || a.intersection(b)),
            None => a.intersection(b),
        }
    }
}
