//! The agenda of a small model: four words, to which a table gives what each change adds.

use crate::domain::{Agenda, Events, VarId, Watches};

/// A bit for each propagator of a model that has at most four blocks of them.
pub(crate) type Due = [u64; 4];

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

impl super::Plain {
    /// Whether it keeps what is due in four words, so that the short propagation loop can drive it.
    #[inline]
    pub(crate) fn is_small(&self) -> bool {
        !self.wakes.is_empty()
    }

    /// For a small store: what is due, and the propagators' cells.
    #[inline]
    pub(crate) fn due(&mut self) -> (&mut Due, &mut [u64]) {
        (&mut self.due, &mut self.cells[self.state..])
    }

    /// The agenda, with all that is due, and the propagators' cells.
    #[inline]
    pub(crate) fn agenda(&mut self) -> (&mut Agenda, &[u64]) {
        if self.is_small() {
            self.hand_over();
        }
        (&mut self.agenda, &self.cells[self.state..])
    }

    #[cold]
    fn hand_over(&mut self) {
        for (block, mask) in (0..).zip(std::mem::take(&mut self.due)).filter(|entry| entry.1 != 0) {
            self.agenda.wake_block(block, mask);
        }
        self.uses_agenda = true;
    }
}
