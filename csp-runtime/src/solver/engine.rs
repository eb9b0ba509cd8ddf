//! The choice between plain search and clause learning.

use super::Run;
use crate::build::{Mode, Order, Purpose};
use crate::learning::{Enumeration, Learner, Settings};
use crate::schedule::Budget;
use crate::search::{Assignment, Dfs, Start, Stopped};

impl Run {
    /// Where a search with learning starts.
    pub(super) fn learning_start(&self) -> Start {
        self.start(Mode { purpose: Purpose::Learn, ..self.mode })
    }

    /// A search for every solution. `leftover` orders a plain one.
    pub(super) fn lister(&self, leftover: Order) -> Lister {
        if self.learning == Some(true) {
            Lister::Learning(Box::new(Enumeration::new(Learner::new(&self.learning_start(), Settings::default()))))
        } else {
            Lister::Plain(Box::new(Dfs::new(&self.start(self.mode), leftover)))
        }
    }
}

/// A search for every solution, by either engine.
pub(super) enum Lister {
    Plain(Box<Dfs>),
    Learning(Box<Enumeration>),
}

impl Lister {
    /// Reads the next solution into `assignment`; false if there is none.
    #[inline]
    pub(super) fn next(&mut self, budget: &mut Budget, assignment: &mut Assignment) -> Result<bool, Stopped> {
        match self {
            Self::Plain(search) => search.next(budget).inspect(|&found| _ = found.then(|| search.read(assignment))),
            Self::Learning(search) => search.next(budget).inspect(|&found| _ = found.then(|| search.read(assignment))),
        }
    }

    /// Counts the solutions; `None` if there are too many.
    pub(super) fn count(&mut self, budget: &mut Budget) -> Result<Option<u128>, Stopped> {
        match self {
            Self::Plain(search) => search.count(budget),
            Self::Learning(search) => search.count(budget),
        }
    }
}
