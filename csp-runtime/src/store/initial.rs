//! What a store starts from.

use super::{Atom, DeclaredBounds, Difference, IntSet, Op, Var, VarId};

/// Lists of items, end to end.
#[derive(Clone, Debug)]
pub struct Groups<T> {
    pub(crate) members: Vec<T>,
    /// Where each group ends in `members`.
    pub(crate) ends: Vec<u32>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { members: Vec::new(), ends: Vec::new() }
    }
}

impl<T: Copy> Groups<T> {
    pub(crate) fn push(&mut self, group: &[T]) {
        self.members.extend(group);
        self.ends.push(self.members.len() as u32);
    }

    pub(crate) fn groups(&self) -> impl Iterator<Item = &[T]> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.members[std::mem::replace(&mut start, end as usize)..end as usize])
    }
}

/// Groups of views that must all differ, and of which no two are the same. Stores apply them when a variable is
/// fixed, and never queue them.
pub type Disequalities = Groups<Var>;

/// What a store starts from. No domain is empty.
#[derive(Clone, Debug, Default)]
pub struct Initial {
    pub(crate) bounds: Vec<(i64, i64)>,
    /// For each variable 0, or else one more than the index in `sets` of a set that holds its
    /// domain: the domain is that set cut to the bounds, which are members.
    pub(crate) set_of: Vec<u32>,
    pub(crate) sets: Vec<IntSet>,
    pub(crate) cells: Vec<u64>,
    pub(crate) disequalities: Disequalities,
    /// These two are only in a model that is built for learning, since the plain store does not apply them.
    pub(crate) differences: Vec<Difference>,
    pub(crate) clauses: Groups<Atom>,
}

impl DeclaredBounds for Initial {
    fn declared(&self) -> &[(i64, i64)] {
        &self.bounds
    }
}

impl Initial {
    pub(crate) fn set(&self, x: VarId) -> Option<&IntSet> {
        self.sets.get((self.set_of[x.index()] as usize).checked_sub(1)?)
    }

    pub(crate) fn domain(&self, x: VarId) -> IntSet {
        let (lo, hi) = self.bounds[x.index()];
        let range = IntSet::range(lo, hi);
        self.set(x).map(|set| set.intersection(&range)).unwrap_or(range)
    }

    /// As [`DeclaredBounds::simplified`], but it sees holes too.
    pub(crate) fn decided(&self, atom: Atom) -> Atom {
        let atom = self.simplified(atom);
        let is_hole =
            matches!(atom.op, Op::Eq | Op::Ne) && self.set(atom.var).is_some_and(|it| !it.contains(atom.value));
        if is_hole { Atom::constant(atom.op == Op::Ne) } else { atom }
    }

    /// Narrows the domain of `x` to `set`; false if that would leave nothing. `shared` intersects two large sets.
    pub(crate) fn narrow(
        &mut self,
        x: VarId,
        set: &IntSet,
        shared: &mut dyn FnMut(&IntSet, &IntSet) -> IntSet,
    ) -> bool {
        let (lo, hi) = self.bounds[x.index()];
        let Some((lo, hi)) = set.bounds_within(lo, hi) else { return false };
        let old = self.set(x);
        // A large set stays whole, so that other variables can share it.
        let new = match old {
            _ if set.runs().len() == 1 => None,
            Some(old) if set.identity().is_some() && old.identity().is_some() => Some(shared(old, set)),
            Some(old) => Some(old.intersection(&set.intersection(&IntSet::range(lo, hi)))),
            None => Some(set.clone()),
        };
        let Some((lo, hi)) = new.as_ref().or(old).map_or(Some((lo, hi)), |set| set.bounds_within(lo, hi)) else {
            return false;
        };
        self.bounds[x.index()] = (lo, hi);
        if let Some(new) = new.filter(|new| new.runs_within(lo, hi).len() > 1) {
            self.sets.push(new);
            self.set_of[x.index()] = self.sets.len() as u32;
        }
        true
    }
}
