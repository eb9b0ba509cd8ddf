//! What a search starts from.

use std::sync::Arc;

use crate::engine::{Network, Propagators, Stopped};
use crate::store::{Alarm, Atom};

/// What a search starts from.
#[derive(Clone)]
pub struct Start {
    pub(crate) network: Arc<Network>,
    /// Atoms that hold throughout.
    pub(crate) assumptions: Vec<Atom>,
    pub(crate) seed: u64,
    pub(crate) alarm: Alarm,
}

/// Setting up a model with fewer variables and propagators than this takes under a millisecond.
const LARGE: usize = 4096;

impl Start {
    /// Looks at the alarm between two steps of setting up a large model.
    pub(crate) fn check(&self) -> Result<(), Stopped> {
        let is_large = self.network.declared.len() + self.network.slots.slots.len() >= LARGE;
        if is_large && self.alarm.has_rung() { Err(Stopped) } else { Ok(()) }
    }

    /// The propagators, for one search to change.
    pub(crate) fn fork(&self) -> Result<Box<dyn Propagators>, Stopped> {
        self.check()?;
        let propagators = self.network.propagators.fork_until(&self.alarm).ok_or(Stopped)?;
        self.check().map(|()| propagators)
    }
}
