//! For a small model, a table gives what each change adds to the agenda.

use crate::store::{Agenda, Events, VarId, Watches};

/// A bit for each propagator of a model that has at most four blocks of them.
pub(super) type Due = [u64; Agenda::FEW];

/// For each variable and each kind of change, the propagators that it wakes.
pub(super) fn wake_table(variables: usize, watches: &Watches) -> Vec<[Due; 8]> {
    let mut table = vec![[Due::default(); 8]; variables];
    for (x, row) in table.iter_mut().enumerate() {
        for watch in watches.of(VarId(x as u32)) {
            for (change, due) in (0..).zip(row.iter_mut()) {
                due[watch.block as usize] |=
                    if watch.events.intersects(Events(change) | Events::DOMAIN) { watch.mask } else { 0 };
            }
        }
    }
    table
}
