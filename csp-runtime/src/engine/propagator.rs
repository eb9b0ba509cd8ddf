//! What every propagator provides.

use super::Precedences;
use crate::store::{Atom, Domains, Events, Failure, Op, Store, Var, VarId, Why};

/// What a propagator knows after a run that did not fail.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
// The fixpoint loop counts on the order of the first three, and on the whole fitting a register.
#[repr(u8, align(8))]
pub enum Status {
    /// It runs again if its own changes concern it. Always safe.
    Open,
    /// Running it again would change nothing until someone else narrows a domain.
    Stable,
    /// Every assignment that is left satisfies it, so it is dropped until search backtracks.
    Entailed,
    /// It has more to do and runs again, after limits have been looked at.
    Unfinished,
    /// [`Status::Stable`] after a run as long as this many hundreds of usual ones, so that limits are looked at now.
    #[doc(hidden)]
    Laboured {
        /// How many hundreds of usual runs it was worth.
        hundreds: u16,
        /// Whether it has more to do, and so is not stable after all.
        unfinished: bool,
    },
    /// A rule engine's [`Status::Open`] or [`Status::Unfinished`], with news for the statistics.
    #[doc(hidden)]
    Derived {
        /// How many constraints it derived.
        facts: u16,
        /// Whether it has more to do.
        unfinished: bool,
        /// Whether it ran out of memory for them.
        overflowed: bool,
    },
}

impl Status {
    /// Labour is told in hundreds of runs, which keeps a status small. Less than this counts for nothing.
    pub(crate) const LEAST_LABOUR: u64 = 100;

    /// [`Status::Laboured`] after as much work as `runs` usual runs.
    #[inline]
    pub(crate) fn laboured(runs: u64, unfinished: bool) -> Self {
        Self::Laboured { hundreds: (runs / Self::LEAST_LABOUR).try_into().unwrap_or(u16::MAX), unfinished }
    }
}

/// The result of running a propagator.
pub type Propagation = Result<Status, Failure>;

/// When a propagator runs: nothing runs while something earlier in this list is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Priority {
    /// Before all else, because it can end a slow fixpoint at once.
    First,
    /// Constant or linear time.
    Cheap,
    /// About `n log n`.
    Costly,
    /// Quadratic or worse.
    Last,
}

/// The changes that a propagator wants to be woken by.
#[derive(Debug, Default)]
pub struct Subscriptions {
    pub(crate) list: Vec<(VarId, Events)>,
}

impl Subscriptions {
    /// Wakes it on `events` of `x`.
    #[inline]
    pub fn on(&mut self, x: Var, events: Events) {
        if x.id() != VarId::ZERO {
            self.list.push((x.id(), if x.is_negated() { events.mirrored() } else { events }));
        }
    }

    /// Wakes it on `events` of any of `xs`.
    pub fn on_all(&mut self, xs: &[Var], events: Events) {
        for &x in xs {
            self.on(x, events);
        }
    }

    /// Wakes it when `atom` may have become true.
    pub fn on_true(&mut self, atom: Atom) {
        let events = match atom.op {
            Op::Ge => Events::LO,
            Op::Le => Events::HI,
            Op::Eq => Events::FIXED,
            Op::Ne => Events::DOMAIN,
        };
        self.on(atom.var.into(), events);
    }

    /// Wakes it when `atom` may have become true or false.
    pub fn on_decided(&mut self, atom: Atom) {
        let events = if matches!(atom.op, Op::Ge | Op::Le) { Events::BOUNDS } else { Events::DOMAIN };
        self.on(atom.var.into(), events);
    }
}

/// A constraint's domain reduction rules, written once for every store.
///
/// It may meet the same variable twice, and must stay sound then; its [`Status::Stable`] is then
/// not believed. Under a guard it runs only once the guard is true, which may be deep in the search.
/// Fields that `propagate` changes are not restored on backtracking; cells are.
pub trait Propagator: Clone + Send + Sync + 'static {
    /// When it runs.
    const PRIORITY: Priority = Priority::Cheap;

    /// When this instance runs, if that depends on its size.
    fn priority(&self) -> Priority {
        Self::PRIORITY
    }

    /// Names every variable that it reads, with the changes that could let it prune or fail.
    fn subscribe(&self, on: &mut Subscriptions);

    /// Removes values that are in no solution. With all its variables fixed, it fails unless the
    /// constraint holds.
    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation;

    /// Whether the constraint holds. Asked only when all its variables are fixed.
    fn holds<D: Domains>(&self, domains: &D) -> bool;

    /// Whether the constraint is sure to hold. `count` multiplies out what nothing else restricts.
    fn is_entailed<D: Domains>(&self, _domains: &D) -> bool {
        false
    }

    /// Names the precedences that it enforces under these domains, by which bounds could creep round a cycle.
    #[inline]
    fn precedences<D: Domains>(&self, _domains: &D, _into: &mut Precedences) {}

    /// Gives a reason that was deferred with `hint`, from the domains as they were then.
    ///
    /// `atom` is the one that was asked for, or a weaker bound, which may have a more general reason.
    fn explain<D: Domains>(&self, _atom: Atom, _hint: u32, _why: &mut Why<'_, D>) {
        unreachable!("a propagator that defers a reason implements `explain`");
    }
}
