//! Threads that work under one set of limits, and report to the caller's.

use std::sync::mpsc;

use crate::engine::{Budget, CancelToken, Stopped};
use crate::search::Assignment;

pub(super) const MOST_THREADS: usize = 1024;

/// How a thread's work ended, if no limit ended it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Verdict {
    /// It has done its share.
    ShareDone,
    /// It has the answer, so the others may stop.
    Decided,
}

/// A thread's work, given its number, its budget and where to report solutions.
type Work<'a> =
    &'a (dyn Fn(usize, &mut Budget, &mut dyn FnMut(&Assignment, &Budget)) -> Result<Verdict, Stopped> + Sync);

enum Message {
    Found(Assignment),
    Ended(Result<Verdict, Stopped>, Box<Budget>),
}

pub(super) struct Team {
    threads: usize,
    stop: CancelToken,
}

/// Stops the team if its thread unwinds, so that a panic is not kept waiting.
struct StopOnPanic<'a>(&'a CancelToken);

impl Drop for StopOnPanic<'_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.0.cancel();
        }
    }
}

impl Team {
    pub(super) fn new(threads: usize) -> Self {
        Self { threads, stop: CancelToken::new() }
    }

    /// Runs `work` on every thread, shows their solutions to `found` on this one, and adds their
    /// effort to `budget`. It is complete if one decides, or all do their share.
    pub(super) fn run(
        &self,
        budget: &mut Budget,
        work: Work<'_>,
        found: &mut dyn FnMut(&Assignment, &Budget),
    ) -> Result<(), Stopped> {
        let Ok(pool) = rayon::ThreadPoolBuilder::new().num_threads(self.threads).build() else {
            // Where the system gives no threads, this one does every share.
            return work(0, budget, found).map(drop);
        };
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            let _guard = StopOnPanic(&self.stop);
            for thread in 0..self.threads {
                let (sender, mut budget) = (sender.clone(), self.share(budget, thread));
                scope.spawn(move |_| {
                    let _guard = StopOnPanic(&self.stop);
                    let verdict = work(thread, &mut budget, &mut |assignment, _| {
                        _ = sender.send(Message::Found(assignment.clone()))
                    });
                    if verdict == Ok(Verdict::Decided) {
                        self.stop.cancel();
                    }
                    _ = sender.send(Message::Ended(verdict, Box::new(budget)));
                });
            }
            drop(sender);
            let (mut decided, mut stopped) = (false, false);
            for message in receiver {
                match message {
                    Message::Found(assignment) => found(&assignment, budget),
                    Message::Ended(verdict, spent) => {
                        decided |= verdict == Ok(Verdict::Decided);
                        stopped |= verdict.is_err();
                        absorb(budget, &spent);
                    }
                }
            }
            if stopped && !decided { Err(Stopped) } else { Ok(()) }
        })
    }

    /// One thread's limits. The nodes that are left are divided evenly.
    fn share(&self, budget: &Budget, thread: usize) -> Budget {
        let mut share = Budget::default();
        (share.deadline, share.variables) = (budget.deadline, budget.variables);
        share.node_limit = budget.node_limit.map(|limit| limit.saturating_sub(budget.nodes) / self.threads as u64);
        share.cancel = budget.cancel.iter().chain([&self.stop]).cloned().collect();
        (share.gap_limit, share.least_cost) = (budget.gap_limit.clone(), budget.least_cost);
        share.ledger.clone_from(&budget.ledger);
        share.progress = budget.progress.clone().filter(|_| thread == 0);
        share
    }
}

fn absorb(budget: &mut Budget, spent: &Budget) {
    budget.nodes += spent.nodes;
    budget.failures += spent.failures;
    budget.propagations += spent.propagations;
    budget.derived += spent.derived;
    budget.out_of_rule_memory |= spent.out_of_rule_memory;
    budget.bounds.extend(&spent.bounds);
    budget.least_cost = budget.least_cost.max(spent.least_cost);
}
