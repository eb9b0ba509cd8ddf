//! Counts what each rule of an engine does, and rests those that cost more than they earn.
//!
//! Everything is in counted work, so a run on one thread is repeatable.

use std::any::TypeId;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::store::{Account, Ledger};

/// The work that a rule may waste at first: some milliseconds. More finds rules that earn late, and delays the rest.
const TRIAL: i64 = 1 << 19;
/// The same for each constraint that the engine watches, as a larger model takes longer to get going.
const TRIAL_PER_CANDIDATE: i64 = 256;
/// What the rules together get for each run of the engine. It is a small part of the propagation that woke it, and
/// pays for trying a rested rule again.
const INCOME: i64 = 8;
/// What a pruning and a failure are taken to save search. Both are generous: resting a rule that search needs can
/// cost any amount of time, and keeping one that it does not only a factor.
const PRUNING: i64 = 512;
const FAILURE: i64 = 4096;
/// Rules that all rest within this many trials' work are dropped. After that, starting again would lose too much.
const EARLY: i64 = 16;

/// What the engine knows of one of its rules.
#[derive(Clone, Copy, Debug)]
pub struct Rule {
    /// Its name.
    pub name: &'static str,
    /// Whether the answers and the promised propagation are the same without it.
    pub may_rest: bool,
    /// Whether it is applied before search, and so is a join only where no constraint may be replaced.
    pub rewrites: bool,
    /// The rules that can match what follows from it, and itself. It shares in what they earn.
    pub feeds: &'static [usize],
}

/// What a rule has done in one run of the engine.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effort {
    pub fired: i64,
    pub pruned: i64,
    pub failed: i64,
    pub work: i64,
    pub is_awake: bool,
}

/// The bookkeeping of one engine.
#[derive(Clone, Debug)]
pub(super) struct Warden {
    rules: &'static [Rule],
    account: Account,
    /// If rules may rest, the flag that ends the search that has them.
    dismissal: Option<Arc<AtomicBool>>,
    trial: i64,
    /// Whether rewriting rules are joins.
    joins_rewrites: bool,
    /// Whether the model has no other engine, which would be dropped with this one.
    is_alone: bool,
    /// Whether the rules have yet to reach their first fixpoint. What follows from the model alone is worth any work.
    pub is_opening: bool,
}

impl Warden {
    pub fn new(ledger: Option<&Ledger>, (id, rules): (TypeId, &'static [Rule]), setup: &super::setup::Setup) -> Self {
        Self {
            rules,
            account: Ledger::open(ledger, id, &mut rules.iter().map(|rule| rule.name)),
            dismissal: ledger.and_then(|ledger| ledger.dismissal.clone()),
            trial: TRIAL + TRIAL_PER_CANDIDATE * setup.candidates.len() as i64,
            joins_rewrites: setup.joins_rewrites,
            is_alone: setup.is_alone,
            is_opening: true,
        }
    }

    /// Clears the efforts for a run of the engine; false if no rule is awake.
    pub fn begin(&self, efforts: &mut [Effort]) -> bool {
        efforts.fill(Effort::default());
        for ((effort, rule), tally) in efforts.iter_mut().zip(self.rules).zip(&*self.account) {
            effort.is_awake = tally.rests.get() == 0 && (!rule.rewrites || self.joins_rewrites);
        }
        efforts.iter().any(|effort| effort.is_awake)
    }

    /// Books a run. The last of `efforts` is the engine's own, which the rules that are awake share.
    pub fn end(&self, efforts: &[Effort]) {
        let awake = efforts.iter().filter(|effort| effort.is_awake).count().max(1) as i64;
        let (overhead, income) = (efforts[self.rules.len()].work / awake, (INCOME / self.rules.len() as i64).max(1));
        for ((effort, rule), tally) in efforts.iter().zip(self.rules).zip(&*self.account) {
            let work = effort.work + if effort.is_awake { overhead } else { 0 };
            tally.fired.add(effort.fired);
            tally.pruned.add(effort.pruned);
            tally.failed.add(effort.failed);
            tally.work.add(work);
            if self.dismissal.is_some() && rule.may_rest && !rule.rewrites {
                let saved = |&fed: &usize| PRUNING * efforts[fed].pruned + FAILURE * efforts[fed].failed;
                let charged = if self.is_opening { 0 } else { work };
                tally.balance.add(income + rule.feeds.iter().map(saved).sum::<i64>() - charged);
                // It wakes with enough in hand to catch up with the constraints that it has missed.
                let least = if effort.is_awake { -self.trial } else { 0 };
                tally.rests.set((tally.balance.get() < least).into());
            }
        }
        if let Some(flag) = self.dismissal.as_ref().filter(|_| self.is_alone && self.is_idle()) {
            flag.store(true, Ordering::Relaxed);
        }
    }

    /// Whether every rule has come to rest soon after the start.
    fn is_idle(&self) -> bool {
        let is_early = |work: i64| work < EARLY * self.trial;
        let mut rules = self.rules.iter().zip(&*self.account);
        rules.all(|(rule, tally)| rule.rewrites || tally.rests.get() == 1 && is_early(tally.work.get()))
    }
}
