//! What the fine-tuned scheduler knows of a rule before it fires, after Brand and Apt.

use super::packed::{PackedTable, Rule, Values, bits};

/// The sets of pointless rules grow with the square of the number of rules. Past this number the
/// scheduler drops a pointless rule when it next runs, going by the domains.
const MAX_RULES_WITH_SETS: usize = 1024;

/// The consequences of each rule's firing.
pub(super) struct Stability {
    /// For each rule, the fixpoint of all rules from its premise.
    pub outcomes: Vec<Values>,
    /// For each rule, a bit set of the rules that can change nothing within its outcome.
    pub pointless: Vec<Vec<u64>>,
}

impl Stability {
    pub fn new(table: &PackedTable, rules: &[Rule]) -> Self {
        let outcomes: Vec<_> = rules.iter().map(|rule| outcome(&table.rows, rule)).collect();
        let mut pointless = Vec::new();
        if rules.len() <= MAX_RULES_WITH_SETS {
            let blocks: Vec<_> = rules.chunks(64).map(|rules| Block::new(table, rules)).collect();
            for &outcome in &outcomes {
                let columns = table.columns.iter();
                let domains: Vec<Vec<_>> = columns.map(|c| bits(outcome & c).collect()).collect();
                pointless.push(blocks.iter().map(|block| block.pointless(&domains)).collect());
            }
        }
        Self { outcomes, pointless }
    }
}

/// The rules reach hyper-arc consistency, so their fixpoint is the union of the rows inside.
fn outcome(rows: &[Values], rule: &Rule) -> Values {
    let count = rows.len();
    let mut union = 0;
    let mut i = 0;
    while i < count {
        if rows[i] & rule.excluded == 0 {
            union |= rows[i];
        }
        i += 1;
    }
    union
}

/// Up to 64 rules, indexed by value.
struct Block {
    /// The rules whose premise admits the value.
    admitting: [u64; Values::BITS as usize],
    /// The rules that remove the value.
    removing: [u64; Values::BITS as usize],
}

impl Block {
    fn new(table: &PackedTable, rules: &[Rule]) -> Self {
        let mut admitting = [0; Values::BITS as usize];
        let mut removing = admitting;
        for (i, rule) in rules.iter().enumerate() {
            bits(table.values() & !rule.excluded).for_each(|value| admitting[value] |= 1 << i);
            bits(rule.removed).for_each(|value| removing[value] |= 1 << i);
        }
        Self { admitting, removing }
    }

    /// The rules that have nothing left to remove from `domains`, or can no longer fire.
    fn pointless(&self, domains: &[Vec<usize>]) -> u64 {
        let (mut can_fire, mut can_remove) = (u64::MAX, 0);
        for domain in domains {
            let mut admitted = 0;
            for &value in domain {
                admitted |= self.admitting[value];
                can_remove |= self.removing[value];
            }
            can_fire &= admitted;
        }
        !(can_fire & can_remove)
    }
}
