//! Runs a redundant propagator about as often as it finds something.

use crate::store::Store;

/// Each so many fruitless runs in a row add one to the runs that are skipped in between.
const PATIENCE: u32 = 2;
/// Trades the cost of fruitless runs against how late it notices that they would prune again.
const MOST_SKIPPED: u32 = 64;
/// A run that prunes divides the fruitless ones by this. More would let one lucky run undo the throttle.
const FORGIVENESS: u32 = 4;

/// Under learning, other constraints decide what a costly propagator would, only later. Whether
/// it repays its cost differs from one model to the next, and from one part of a search to another.
#[derive(Clone, Copy, Debug, Default)]
pub struct Throttle {
    is_on: bool,
    fruitless: u32,
    skipped: u32,
}

impl Throttle {
    /// One that may skip runs if `is_on`, and otherwise never does.
    pub(crate) fn new(is_on: bool) -> Self {
        Self { is_on, ..Self::default() }
    }

    /// Whether to skip this run. One that is made counts as fruitless until [`Self::reward`].
    #[inline]
    pub(crate) fn skips<S: Store>(&mut self, store: &S) -> bool {
        if !S::EXPLAINS || !self.is_on || store.is_near_root() {
            return false;
        }
        let skips = self.skipped < self.fruitless / PATIENCE;
        self.skipped = if skips { self.skipped + 1 } else { 0 };
        self.fruitless = (self.fruitless + u32::from(!skips)).min(PATIENCE * MOST_SKIPPED);
        skips
    }

    /// Notes that the run pruned or failed.
    #[inline]
    pub(crate) fn reward(&mut self) {
        self.fruitless /= FORGIVENESS;
    }
}
