//! What the store keeps only for a trace.

use super::Explained;
use crate::store::Remark;

/// A remark, with the length of the trail when it was made and the propagator that made it.
pub type Noted = (usize, u32, Remark);

#[derive(Clone, Debug)]
pub(super) struct Journal {
    remarks: Vec<Noted>,
    /// How long the trail, the reasons and the remarks may get together.
    limit: usize,
}

impl Explained {
    /// Listens to remarks from now on, and stops propagation once it has stored about `room` more facts.
    pub(crate) fn open_journal(&mut self, room: usize) {
        let limit = room.saturating_add(self.trail.len() + self.given.len());
        self.journal = Some(Box::new(Journal { remarks: Vec::new(), limit }));
    }

    /// The remarks since the journal was opened.
    pub(crate) fn close_journal(&mut self) -> Vec<Noted> {
        self.journal.take().map_or_else(Vec::new, |journal| journal.remarks)
    }

    #[inline]
    pub(crate) fn is_journal_full(&self) -> bool {
        let size = |journal: &Journal| self.trail.len() + self.given.len() + journal.remarks.len();
        self.journal.as_ref().is_some_and(|journal| size(journal) > journal.limit)
    }

    pub(super) fn note(&mut self, remark: Remark) {
        let Some(Journal { remarks, .. }) = self.journal.as_deref_mut() else { return };
        // What announced prunings that did not come is forgotten.
        let is_void = |last: &mut Noted| match last.2 {
            _ if last.0 < self.trail.len() => false,
            Remark::Applies(_) => true,
            Remark::Enforces(_) => !matches!(remark, Remark::Applies(_)),
            Remark::Derives(..) => false,
        };
        while remarks.pop_if(is_void).is_some() {}
        remarks.push((self.trail.len(), self.propagator, remark));
    }
}
