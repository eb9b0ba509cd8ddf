//! Runs a relation's membership rules to their fixpoint under each scheduler.

use super::layout::{Field, Values, bits, is_inhabited};
use crate::scheduler::Scheduler;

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
    pub fn new(fields: &[Field], rules: Box<[Rule]>, stability: Stability) -> Self {
        let set_of = |belongs: &dyn Fn(&Rule) -> bool| -> Box<[u64]> {
            let word = |rules: &[Rule]| rules.iter().rfold(0, |w, r| w << 1 | u64::from(belongs(r)));
            rules.chunks(64).map(word).collect()
        };
        let by_column = |scheme: fn(&Rule) -> Values| {
            fields.iter().map(|field| set_of(&|rule| scheme(rule) & field.mask != 0)).collect()
        };
        Self {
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
        match last {
            None => run.pending.copy_from_slice(&self.everything),
            Some(last) => {
                run.pending.fill(0);
                self.wake(watchers, last ^ run.domains, run);
            }
        }
        let drops_rules = scheduler.drops_stable_rules();
        let mut word = 0;
        while let Some(next) = next_nonzero(run.pending, word) {
            word = next;
            let before = run.domains;
            let batch = std::mem::take(&mut run.pending[word]);
            if drops_rules {
                self.apply_or_drop(word, batch, run);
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
                for (pending, watching) in run.pending.iter_mut().zip(watchers) {
                    *pending |= watching;
                }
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

    /// As [`Self::apply`], and drops each rule that is found to be stable.
    fn apply_or_drop(&self, word: usize, mut batch: u64, run: &mut Run) {
        batch &= !run.dropped[word];
        while batch != 0 {
            let bit = batch.trailing_zeros() as usize;
            let index = word * 64 + bit;
            let rule = self.rules[index];
            run.applications += 1;
            batch &= batch - 1;
            if run.domains & rule.removed == 0 {
                run.dropped[word] |= 1 << bit;
            } else if run.domains & rule.excluded == 0 {
                run.domains &= self.stability.outcomes[index];
                run.dropped[word] |= 1 << bit;
                let pointless = self.stability.pointless.get(index * self.words()..);
                for (dropped, pointless) in run.dropped.iter_mut().zip(pointless.unwrap_or(&[])) {
                    *dropped |= pointless;
                }
                batch &= !run.dropped[word];
            } else {
                let can_fire = is_inhabited(&self.fields, run.domains & !rule.excluded);
                run.dropped[word] |= u64::from(!can_fire) << bit;
            }
        }
    }
}

/// The first word that is not zero, going round from `start`.
fn next_nonzero(words: &[u64], start: usize) -> Option<usize> {
    (start..words.len()).chain(0..start).find(|&i| words[i] != 0)
}
