//! What each of the user's rules did in a run.

use std::fmt;

use crate::engine::Budget;

/// The most rules that [`Stats`](super::Stats) has room for. It is `Copy`, so each costs every run some bytes.
const MOST_RULES: usize = 32;
/// A share is kept in these parts, so that it can be compared.
const WHOLE: u32 = 1_000_000;

/// What one `rule` did in a run. See [`Stats::rules`](super::Stats::rules).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RuleStats {
    /// The rule's name.
    pub name: &'static str,
    /// How often it drew a conclusion, or rewrote its premises.
    pub fired: u64,
    /// How often a conclusion narrowed a domain, or decided a disjunct or a condition.
    pub pruned: u64,
    /// How often a conclusion failed a node.
    pub failed: u64,
    /// Whether it was resting when the run ended, because it had not earned its time.
    pub rested: bool,
    share: u32,
}

impl RuleStats {
    /// Its share of the run's time, from 0 to 1. It is estimated from counted work, and so is the same in every run on
    /// one thread.
    #[must_use]
    pub fn share(&self) -> f64 {
        f64::from(self.share) / f64::from(WHOLE)
    }
}

impl fmt::Display for RuleStats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { name, fired, pruned, failed, .. } = self;
        write!(f, "rule {name}: fired {fired}, pruned {pruned}, failed {failed}")?;
        write!(f, ", {:.1}% of the time{}", 100.0 * self.share(), if self.rested { " (rested)" } else { "" })
    }
}

/// The rules of a run.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct RuleTable {
    rules: Option<[RuleStats; MOST_RULES]>,
    len: usize,
    /// All the work of the run, which the shares are of.
    work: u64,
}

impl RuleTable {
    pub fn as_slice(&self) -> &[RuleStats] {
        self.rules.as_ref().map_or(&[], |rules| &rules[..self.len])
    }

    #[inline]
    pub fn of(budget: &Budget) -> Self {
        if budget.ledger.is_some() { Self::of_ledger(budget) } else { Self::default() }
    }

    #[cold]
    fn of_ledger(budget: &Budget) -> Self {
        let named = budget.rules.iter().map(|&(name, fired)| (RuleStats { name, fired, ..RuleStats::default() }, 0));
        let mut rules: Vec<(RuleStats, u64)> = named.collect();
        budget.ledger.iter().for_each(|ledger| {
            ledger.for_each(&mut |tally| {
                let [fired, pruned, failed, work] =
                    [&tally.fired, &tally.pruned, &tally.failed, &tally.work].map(|counter| counter.get() as u64);
                let rested = tally.rests.get() != 0;
                rules.push((RuleStats { name: tally.name, fired, pruned, failed, rested, share: 0 }, work));
            });
        });
        let work = budget.work() + rules.iter().map(|rule| rule.1).sum::<u64>();
        Self::merged(rules, work)
    }

    /// The table of two runs together.
    pub fn plus(&self, other: &Self) -> Self {
        let rules = [self, other]
            .into_iter()
            .flat_map(|table| table.as_slice().iter().map(|rule| (*rule, (rule.share() * table.work as f64) as u64)));
        Self::merged(rules.collect(), self.work + other.work)
    }

    /// Adds up the entries of each name, which come with their work.
    fn merged(entries: Vec<(RuleStats, u64)>, work: u64) -> Self {
        let mut rules: Vec<(RuleStats, u64)> = Vec::new();
        for (entry, work) in entries {
            let Some((rule, sum)) = rules.iter_mut().find(|rule| rule.0.name == entry.name) else {
                rules.push((entry, work));
                continue;
            };
            rule.fired += entry.fired;
            rule.pruned += entry.pruned;
            rule.failed += entry.failed;
            rule.rested |= entry.rested;
            *sum += work;
        }
        while let Some(cheapest) =
            (0..rules.len()).rev().min_by_key(|&at| rules[at].1).filter(|_| rules.len() > MOST_RULES)
        {
            rules.remove(cheapest);
        }
        let mut table = [RuleStats::default(); MOST_RULES];
        for (slot, &(rule, own)) in table.iter_mut().zip(&rules) {
            *slot = RuleStats { share: (u128::from(own) * u128::from(WHOLE) / u128::from(work.max(1))) as u32, ..rule };
        }
        if rules.is_empty() { Self::default() } else { Self { rules: Some(table), len: rules.len(), work } }
    }
}

impl fmt::Debug for RuleTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}
