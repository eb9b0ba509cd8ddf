//! Limits on a run, and the counts that they are measured against.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{GapLimit, Halt, Presolved, Progress, Status, Strategy};
use crate::store::{Alarm, Instant, Ledger};

/// A limit ended the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Stopped;

/// Stops a run from another thread, or from a callback. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct CancelToken(Arc<AtomicBool>);

impl CancelToken {
    /// A token that has not been cancelled.
    #[must_use]
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops every run that was given this token, now or later.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[must_use]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Searches in other processes, which work on the same objective.
#[cfg(feature = "cluster")]
pub trait Relay: std::fmt::Debug + Send + Sync {
    /// The cost of the best solution that any has found.
    fn best_cost(&self) -> Option<i64>;

    /// Tells them that no better solution costs less than `least`.
    fn note_bound(&self, least: i64, strategy: Strategy);
}

/// Work between two looks at the clock; a unit is a few nanoseconds.
const FUEL: i64 = 2048;
/// A node may read every variable, to choose one or to hand over a solution, and is charged nothing for
/// that. So a model with more variables than this gets less fuel in proportion, down to a node's worth.
const MANY_VARIABLES: usize = 1 << 13;
/// The fuel that a node burns.
const NODE: u32 = 16;
/// What a propagation and a node add to the work beyond their fuel, so that strategies get like time for like work.
const WORK_PER_RUN: u64 = 6;
const WORK_PER_NODE: u64 = 40;

/// The limits of one run, and its effort so far.
#[derive(Clone, Debug, Default)]
pub struct Budget {
    pub(crate) deadline: Option<Instant>,
    pub(crate) node_limit: Option<u64>,
    /// These two are looked at only as often as the clock is.
    pub(crate) propagation_limit: Option<u64>,
    pub(crate) work_limit: Option<u64>,
    pub(crate) cancel: Vec<CancelToken>,
    pub(crate) nodes: u64,
    pub(crate) failures: u64,
    pub(crate) propagations: u64,
    /// How many usual propagations the long ones were worth.
    pub(crate) labour: u64,
    pub(crate) derived: u64,
    pub(crate) out_of_rule_memory: bool,
    /// The user's rules, each with how often it rewrote the model, and what they do in search.
    pub(crate) rules: Vec<(&'static str, u64)>,
    pub(crate) ledger: Option<Arc<Ledger>>,
    /// A cost that no solution is below.
    pub(crate) least_cost: Option<i64>,
    /// Each time that has risen, and by whom.
    pub(crate) bounds: Vec<(Instant, Strategy, i64)>,
    pub(crate) gap_limit: Option<Arc<GapLimit>>,
    #[cfg(feature = "cluster")]
    pub(crate) relay: Option<Arc<dyn Relay>>,
    pub(crate) presolved: Presolved,
    pub(crate) progress: Option<Arc<Progress>>,
    /// How many variables the model declares.
    pub(crate) variables: usize,
    fuel: i64,
    /// All the fuel that there has been.
    filled: i64,
}

impl Budget {
    /// Accounts for some work, and now and then looks at the clock and the tokens.
    #[inline]
    pub(crate) fn spend(&mut self, work: u32) -> Result<(), Halt> {
        if self.charge(work) { self.check() } else { Ok(()) }
    }

    /// As [`Self::spend`], for work of any length.
    pub(crate) fn spend_long(&mut self, work: u64) -> Result<(), Stopped> {
        self.spend(work.try_into().unwrap_or(u32::MAX)).map_err(|_| Stopped)
    }

    /// Runs `search` until the work reaches `end`; `None` if that is what stops it.
    pub(crate) fn until<T>(
        &mut self,
        end: u64,
        search: impl FnOnce(&mut Self) -> Result<T, Stopped>,
    ) -> Result<Option<T>, Stopped> {
        let outer = self.work_limit;
        self.work_limit = Some(outer.unwrap_or(u64::MAX).min(end));
        let result = search(self);
        self.work_limit = outer;
        let is_over =
            |this: &mut Self| this.check().is_err() || this.node_limit.is_some_and(|limit| this.nodes >= limit);
        result.map(Some).or_else(|Stopped| if is_over(self) { Err(Stopped) } else { Ok(None) })
    }

    /// Notes that no solution costs less than `least`; true if that is news.
    pub(crate) fn raise_bound(&mut self, least: i64, strategy: Strategy) -> bool {
        let is_news = Some(least) > self.least_cost;
        if is_news {
            self.least_cost = Some(least);
            self.bounds.push((Instant::now(), strategy, least));
            self.gap_limit.iter().for_each(|limit| limit.note(None, Some(least)));
            #[cfg(feature = "cluster")]
            self.relay.iter().for_each(|relay| relay.note_bound(least, strategy));
        }
        is_news
    }

    /// Accounts for some work, and tells whether a [`Self::check`] is due.
    #[inline]
    pub(crate) fn charge(&mut self, work: u32) -> bool {
        self.fuel -= i64::from(work);
        self.fuel < 0
    }

    /// Its deadline and tokens.
    pub(crate) fn alarm(&self) -> Alarm {
        let tokens = self.cancel.iter().map(|token| Arc::clone(&token.0)).collect();
        Alarm { deadline: self.deadline, tokens, ledger: self.ledger.clone() }
    }

    /// Lets rules rest. The token stops the search if it is better off without them.
    pub(crate) fn let_rules_rest(&mut self) -> Option<CancelToken> {
        let (ledger, token) = (self.ledger.as_mut()?, CancelToken::new());
        *ledger = Arc::new(Ledger::new(Some(Arc::clone(&token.0))));
        self.cancel.push(token.clone());
        Some(token)
    }

    /// Goes on after `token` has stopped a search.
    pub(crate) fn forget(&mut self, token: &CancelToken) {
        self.cancel.retain(|other| !Arc::ptr_eq(&other.0, &token.0));
    }

    /// Accounts for a node that is about to be explored.
    #[inline]
    pub(crate) fn enter_node(&mut self) -> Result<(), Halt> {
        if self.node_limit.is_some_and(|limit| self.nodes >= limit) {
            return Err(Halt::Stopped);
        }
        self.spend(NODE)?;
        self.nodes += 1;
        Ok(())
    }

    #[inline]
    pub(crate) fn is_cancelled(&self) -> bool {
        self.cancel.iter().any(CancelToken::is_cancelled)
    }

    /// The effort so far, in the units of [`Self::spend`]: roughly the time, but the same in every run.
    pub(crate) fn work(&self) -> u64 {
        (self.filled - self.fuel) as u64 + WORK_PER_RUN * (self.propagations + self.labour) + WORK_PER_NODE * self.nodes
    }

    fn refuel(&mut self, fuel: i64) {
        self.filled += fuel - std::mem::replace(&mut self.fuel, fuel);
    }

    /// Makes the next piece of work look at the clock and the tokens.
    pub(crate) fn check_soon(&mut self) {
        self.fuel = -1;
    }

    /// Accounts for a propagation as long as `hundreds` of usual ones.
    pub(crate) fn note_labour(&mut self, hundreds: u16) {
        self.labour += Status::LEAST_LABOUR * u64::from(hundreds);
        self.check_soon();
    }

    /// Looks at the clock and the tokens now.
    #[cold]
    pub(crate) fn check(&mut self) -> Result<(), Halt> {
        if let Some(progress) = &self.progress {
            progress.tick(self.least_cost, self.nodes);
        }
        if self.is_cancelled()
            || self.propagation_limit.is_some_and(|limit| self.propagations >= limit)
            || self.work_limit.is_some_and(|limit| self.work() >= limit)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
        {
            self.refuel(-1);
            return Err(Halt::Stopped);
        }
        self.refuel((FUEL / (1 + self.variables / MANY_VARIABLES) as i64).max(NODE.into()));
        Ok(())
    }
}
