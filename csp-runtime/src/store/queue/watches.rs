//! Who waits for which change.

use std::ops::{BitOr, Range};
use std::sync::Arc;

use crate::sort;
use crate::store::VarId;

/// Kinds of change to a domain, combined with `|`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Events(pub(crate) u8);

impl Events {
    /// The least value went up.
    pub const LO: Self = Self(1);
    /// The greatest value went down.
    pub const HI: Self = Self(2);
    /// Either bound moved.
    pub const BOUNDS: Self = Self(3);
    /// One value is left.
    pub const FIXED: Self = Self(4);
    /// Any value went.
    pub const DOMAIN: Self = Self(8);

    /// What a change amounts to, given which bounds moved and whether it fixed the variable.
    #[inline]
    pub(crate) fn of_change(lo: bool, hi: bool, fixed: bool) -> Self {
        Self(u8::from(lo) | u8::from(hi) << 1 | u8::from(fixed) << 2 | Self::DOMAIN.0)
    }

    /// The same events, seen through a negated view.
    pub(crate) fn mirrored(self) -> Self {
        Self(self.0 & !3 | (self.0 & 1) << 1 | (self.0 & 2) >> 1)
    }

    #[inline]
    pub(crate) fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Events {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A propagator's interest in a variable.
#[derive(Clone, Copy, Debug)]
pub struct Subscription {
    pub(crate) var: VarId,
    pub(crate) propagator: u32,
    pub(crate) events: Events,
}

/// The propagators of one block that wait for the same events of one variable.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Watch {
    pub mask: u64,
    pub block: u32,
    pub events: Events,
}

/// The listeners of every variable. Cloning shares them.
#[derive(Clone, Debug)]
pub struct Watches {
    starts: Arc<[u32]>,
    pub(crate) entries: Arc<Vec<Watch>>,
}

impl Watches {
    pub(crate) fn new(variables: usize, mut subscriptions: Vec<Subscription>) -> Self {
        let key =
            |s: &Subscription| u64::from(s.var.0) << 32 | u64::from(s.propagator / 64) << 4 | u64::from(s.events.0);
        sort::by_index(&mut subscriptions, |s| s.var.index());
        for same_variable in subscriptions.chunk_by_mut(|a, b| a.var == b.var) {
            sort::unstable_by_key(same_variable, key);
        }
        let mut starts = vec![0; variables + 1];
        let mut entries = Vec::with_capacity(variables.min(subscriptions.len()));
        for group in subscriptions.chunk_by(|a, b| key(a) == key(b)) {
            let mask = group.iter().fold(0, |mask, s| mask | 1 << (s.propagator % 64));
            entries.push(Watch { mask, block: group[0].propagator / 64, events: group[0].events });
            starts[group[0].var.index() + 1] += 1;
        }
        for x in 0..variables {
            starts[x + 1] += starts[x];
        }
        Self { starts: starts.into(), entries: Arc::new(entries) }
    }

    /// How many variables the model has.
    pub(crate) fn variables(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline]
    pub(crate) fn span(&self, x: VarId) -> Range<u32> {
        self.starts[x.index()]..self.starts[x.index() + 1]
    }

    #[inline]
    pub(crate) fn of(&self, x: VarId) -> &[Watch] {
        let span = self.span(x);
        &self.entries[span.start as usize..span.end as usize]
    }

    /// The propagators that listen to `x`; one may come twice.
    pub(crate) fn listeners(&self, x: VarId) -> impl Iterator<Item = u32> {
        self.of(x).iter().flat_map(|watch| crate::store::Bits(watch.mask).map(|bit| watch.block * 64 + bit))
    }
}
