//! What a tape knows of the variables and statements that were made at run time, and so have no source.

use std::fmt::Debug;
use std::sync::Arc;

use super::{Origin, Tape};

/// The site of the first constraint that a solver requires. The others follow it.
pub(crate) const FIRST_REQUIRED: u32 = 1 << 31;

/// A variable that was made at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Handle {
    /// Tells the model that made it from all others.
    pub stamp: u32,
    pub index: u32,
}

/// The variables of a model that was made at run time, in order.
#[derive(Clone, Debug, Default)]
pub(crate) struct Roll {
    /// The names end to end, and where each ends.
    names: String,
    ends: Vec<usize>,
    pub is_bool: Vec<bool>,
    /// Empty if they were read from storage, which keeps no stamps.
    pub stamps: Vec<u32>,
}

impl Roll {
    #[inline]
    pub(crate) fn push(&mut self, name: &str, is_bool: bool) {
        self.names.push_str(name);
        self.ends.push(self.names.len());
        self.is_bool.push(is_bool);
    }

    #[inline]
    pub(crate) fn name(&self, position: usize) -> &str {
        &self.names[position.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[position]]
    }

    /// Where `handle` is, unless it belongs to another model.
    #[inline]
    pub(crate) fn position(&self, handle: Handle) -> Option<usize> {
        Some(handle.index as usize).filter(|&at| self.stamps.get(at) == Some(&handle.stamp))
    }
}

/// Statements that can tell where they come from.
pub(crate) trait Origins: Debug + Send + Sync {
    fn origin(&self, tape: &Tape, site: u32) -> Origin;
}

/// The part of a tape that was made at run time.
#[derive(Clone, Debug, Default)]
pub(crate) struct RunTime {
    /// The variables and the statements, if the whole model was.
    pub model: Option<(Arc<Roll>, Arc<dyn Origins>)>,
    pub required: Vec<Arc<dyn Origins>>,
}

impl Tape {
    /// The origin of `site`, unless it is in the source.
    pub(super) fn run_time_origin(&self, site: u32) -> Option<Origin> {
        let origins = match site.checked_sub(FIRST_REQUIRED) {
            Some(position) => &self.run_time.required[position as usize],
            None => &self.run_time.model.as_ref()?.1,
        };
        Some(origins.origin(self, site))
    }

    /// The variables, if the model was made at run time.
    #[inline]
    pub(crate) fn roll(&self) -> Option<&Arc<Roll>> {
        self.run_time.model.as_ref().map(|model| &model.0)
    }

    /// Adds a constraint to the outline, whose numbers are elsewhere.
    #[inline]
    pub(crate) fn require(&mut self, constraint: Arc<dyn Origins>) {
        self.outline.event(super::Event::Constraint(FIRST_REQUIRED + self.run_time.required.len() as u32));
        self.run_time.required.push(constraint);
    }
}
