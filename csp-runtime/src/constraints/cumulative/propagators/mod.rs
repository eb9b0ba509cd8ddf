//! `cumulative`: a resource that tasks share, up to its capacity.

mod overload;
mod peak;
mod profile;
mod time_table;

pub use overload::Overload;
pub use peak::Peak;
pub use time_table::TimeTable;

use crate::constraints::tasks::{Task, at_least};
use crate::engine::Subscriptions;
use crate::store::{Atom, Domains, Events, Var};

/// A task and what it takes of the resource while it runs.
#[derive(Clone, Copy, Debug)]
pub struct Usage {
    pub(crate) task: Task,
    pub(crate) demand: Var,
}

/// The least that a task can be, at the start of a run.
#[derive(Clone, Copy, Debug, Default)]
struct Least {
    est: i64,
    lst: i64,
    duration: i64,
    demand: i64,
}

impl Least {
    fn ect(self) -> i64 {
        self.est + self.duration
    }

    fn lct(self) -> i64 {
        self.lst + self.duration
    }
}

impl Usage {
    #[inline]
    fn least(&self, domains: &impl Domains) -> Least {
        let (est, lst) = self.task.start.bounds(domains);
        Least { est, lst, duration: self.task.duration.lo(domains).max(0), demand: self.demand.lo(domains).max(0) }
    }

    /// The atoms that make it at least as long and as high as `least`.
    fn size(&self, least: Least) -> impl Iterator<Item = Atom> {
        at_least(self.task.duration, least.duration).into_iter().chain(at_least(self.demand, least.demand))
    }
}

fn subscribe(usages: &[Usage], capacity: Var, on: &mut Subscriptions) {
    for usage in usages {
        on.on(usage.task.start, Events::BOUNDS);
        on.on_all(&[usage.task.duration, usage.demand], Events::LO);
    }
    on.on(capacity, Events::HI);
}
