//! Runs a relation's membership rules to their fixpoint under each scheduler.

use super::layout::{Field, Values, bits, is_inhabited};
use crate::engine::scheduler::Scheduler;

/// When no domain holds a value of `excluded`, the values of `removed` have no support.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Rule {
    pub excluded: Values,
    pub removed: Values,
}

/// What the macro works out for the fine-tuned scheduler.
#[derive(Debug)]
pub(super) struct Stability {
    /// For each rule, the fixpoint of all rules from its premise.
    pub outcomes: Box<[Values]>,
    /// For each rule, the set of rules that can change nothing once it has fired. Empty when the
    /// rules are too many for that.
    pub pointless: Box<[u64]>,
}

/// A list of rules, indexed for scheduling. A set of rules is [`Self::words`] words.
#[derive(Debug)]
pub(super) struct RuleProgram {
    fields: Box<[Field]>,
    rules: Box<[Rule]>,
    stability: Stability,
    /// For each column, the rules that mention it.
    mentioning: Box<[Box<[u64]>]>,
    /// For each column, the rules whose premise mentions it.
    testing: Box<[Box<[u64]>]>,
    /// For each value, the rules whose premise admits it.
    admitting: Box<[Box<[u64]>]>,
    /// For each value, the rules that remove it.
    removing: Box<[Box<[u64]>]>,
    everything: Box<[u64]>,
}

/// The state of one run.
pub(super) struct Run<'a> {
    /// The domains: a column is left empty on failure.
    pub domains: Values,
    /// The rules that are out until backtracking; only `FineTuned` adds to them.
    pub dropped: &'a mut [u64],
    /// Room for a set of rules.
    pub pending: &'a mut [u64],
    /// How many rules have been tried.
    pub applications: u64,
}

impl RuleProgram {
    #[inline]
    pub fn new(fields: &[Field], rules: Box<[Rule]>, stability: Stability) -> Self {
        let set_of = |belongs: &dyn Fn(&Rule) -> bool| -> Box<[u64]> {
            let word = |rules: &[Rule]| rules.iter().rfold(0, |w, r| w << 1 | u64::from(belongs(r)));
            rules.chunks(64).map(word).collect()
        };
        let by_column = |scheme: fn(&Rule) -> Values| {
            fields.iter().map(|field| set_of(&|rule| scheme(rule) & field.mask != 0)).collect()
        };
        let by_value = |values: fn(&Rule) -> Values| {
            let width = fields.iter().map(|field| field.size()).sum();
            (0..width).map(|i: u32| set_of(&|rule| values(rule) >> i & 1 == 1)).collect()
        };
        Self {
            admitting: by_value(|rule| !rule.excluded),
            removing: by_value(|rule| rule.removed),
            fields: fields.into(),
            mentioning: by_column(|rule| rule.excluded | rule.removed),
            testing: by_column(|rule| rule.excluded),
            everything: set_of(&|_| true),
            rules,
            stability,
        }
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The length of a set of rules.
    pub fn words(&self) -> usize {
        self.everything.len()
    }

    /// Narrows `run.domains` to the fixpoint, and says whether every column still has a value.
    /// `last` is the previous fixpoint on this branch, if there is one.
    pub fn run(&self, scheduler: Scheduler, last: Option<Values>, run: &mut Run) -> bool {
        let watchers = match scheduler {
            Scheduler::RoundRobin => return self.round_robin(run),
            Scheduler::Generic => &self.mentioning,
            // A rule that only removes values of a column commutes with every rule that narrows it.
            // No premise mentions a column of its own conclusions, which gives idempotence too.
            Scheduler::Ac3 | Scheduler::FineTuned => &self.testing,
        };
        let drops_rules = scheduler.drops_stable_rules();
        if drops_rules {
            self.drop_pointless(last.unwrap_or(Values::MAX) ^ run.domains, run);
        }
        match last {
            None => run.pending.copy_from_slice(&self.everything),
            Some(last) => {
                run.pending.fill(0);
                self.wake(watchers, last ^ run.domains, run);
            }
        }
        let mut word = 0;
        while let Some(next) = next_nonzero(run.pending, word) {
            word = next;
            let before = run.domains;
            let batch = std::mem::take(&mut run.pending[word]);
            if drops_rules {
                self.apply_once(word, batch, run);
            } else {
                self.apply(word, batch, run);
            }
            if run.domains != before {
                if !is_inhabited(&self.fields, run.domains) {
                    return false;
                }
                self.wake(watchers, before ^ run.domains, run);
            }
            word += 1;
        }
        true
    }

    fn round_robin(&self, run: &mut Run) -> bool {
        loop {
            let before = run.domains;
            for (word, &batch) in self.everything.iter().enumerate() {
                self.apply(word, batch, run);
            }
            if !is_inhabited(&self.fields, run.domains) {
                return false;
            }
            if run.domains == before {
                return true;
            }
        }
    }

    /// Makes the watchers of each column with a value in `changed` pending.
    fn wake(&self, watchers: &[Box<[u64]>], changed: Values, run: &mut Run) {
        for (field, watchers) in self.fields.iter().zip(watchers) {
            if field.mask & changed != 0 {
                unite(run.pending, watchers);
            }
        }
    }

    /// Applies the rules of `batch`, which is word `word` of a set.
    fn apply(&self, word: usize, batch: u64, run: &mut Run) {
        let rules = &self.rules[word * 64..];
        let mut domains = run.domains;
        for i in bits(batch) {
            if domains & rules[i].excluded == 0 {
                domains &= !rules[i].removed;
            }
        }
        run.domains = domains;
        run.applications += u64::from(batch.count_ones());
    }

    /// As [`Self::apply`], but a rule that fires gives its outcome, and is dropped together with the
    /// rules that it makes pointless.
    fn apply_once(&self, word: usize, batch: u64, run: &mut Run) {
        let rules = &self.rules[word * 64..];
        let (mut batch, mut domains, mut applications) = (batch & !run.dropped[word], run.domains, 0);
        while batch != 0 {
            let i = batch.trailing_zeros() as usize;
            batch &= batch - 1;
            applications += 1;
            if domains & rules[i].excluded == 0 {
                domains &= self.stability.outcomes[word * 64 + i];
                run.dropped[word] |= 1 << i;
                let pointless = self.stability.pointless.get((word * 64 + i) * self.words()..);
                unite(run.dropped, pointless.unwrap_or_default());
                batch &= !run.dropped[word];
            }
        }
        run.domains = domains;
        run.applications += applications;
    }

    /// Drops the rules that have become pointless now that the values of `changed` are gone: those
    /// whose premise can no longer hold, and those with nothing to remove. It uses `run.pending`.
    fn drop_pointless(&self, changed: Values, run: &mut Run) {
        let mut keep_only = |index: &[Box<[u64]>], fields: &[Field]| {
            run.pending.fill(0);
            for field in fields {
                bits(field.of(run.domains)).for_each(|i| unite(run.pending, &index[field.start as usize + i]));
            }
            run.dropped.iter_mut().zip(&*run.pending).for_each(|(dropped, kept)| *dropped |= !kept);
        };
        for field in self.fields.iter().filter(|field| field.mask & changed != 0) {
            keep_only(&self.admitting, std::slice::from_ref(field));
        }
        keep_only(&self.removing, &self.fields);
    }
}

#[inline]
fn unite(set: &mut [u64], other: &[u64]) {
    set.iter_mut().zip(other).for_each(|(word, other)| *word |= other);
}

/// The first word that is not zero, going round from `start`.
fn next_nonzero(words: &[u64], start: usize) -> Option<usize> {
    (start..words.len()).chain(0..start).find(|&i| words[i] != 0)
}
