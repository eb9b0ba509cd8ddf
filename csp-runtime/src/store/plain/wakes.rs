//! For a small model, a table gives what each change adds to the agenda.

use std::sync::Arc;

use super::Place;
use crate::store::{Agenda, Events, Watches};

/// What follows from a change to one variable, by its [`Events`] other than `DOMAIN`.
#[derive(Clone, Debug, Default)]
pub(super) struct Wakes {
    /// For each block, the propagators that it wakes.
    pub due: [[u64; 8]; Agenda::FEW],
    /// Whether it has disequalities to apply.
    pub is_listed: [bool; 8],
}

pub(super) fn wake_table(places: &[Place], watches: &Watches) -> Arc<[Wakes]> {
    let row = |place: &Place| {
        let is_listed = std::array::from_fn(|change| place.linked && Events(change as u8).intersects(Events::FIXED));
        let mut wakes = Wakes { is_listed, ..Wakes::default() };
        for watch in &watches.entries[place.watches.start as usize..place.watches.end as usize] {
            for (change, due) in (0..).zip(&mut wakes.due[watch.block as usize]) {
                *due |= if watch.events.intersects(Events(change) | Events::DOMAIN) { watch.mask } else { 0 };
            }
        }
        wakes
    };
    places.iter().map(row).collect()
}
