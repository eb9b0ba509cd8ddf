//! Enumerates minimal rules.
//!
//! The values that a minimal premise for `z != a` leaves out are a minimal hitting set of the rows
//! with `z = a`. The search for those is Murakami and Uno's MMCS.

use std::collections::BTreeMap;

use super::budget::{Budget, MAX_RULES, OverBudget};
use super::packed::{PackedTable, Rule, Values, bits};

/// Every minimal rule of `table`, in ascending order of premise.
pub(super) fn minimal_rules(table: &PackedTable, budget: &mut Budget) -> Result<Vec<Rule>, OverBudget> {
    let mut conclusions = BTreeMap::new();
    for &column in &table.columns {
        for position in bits(column) {
            let removed = 1 << position;
            budget.spend(4 * table.rows.len())?;
            let (supports, others): (Vec<_>, Vec<_>) = table.rows.iter().partition(|&&row| row & removed != 0);
            let mut search =
                Search { supports: &supports, others: &others, removed, conclusions: &mut conclusions, budget };
            search.extend(0, table.values() & !column)?;
        }
    }
    let rules = conclusions.into_iter();
    Ok(rules.map(|(excluded, removed)| Rule { excluded, removed }).collect())
}

/// The search for the premises of one conclusion.
struct Search<'a> {
    /// The rows that hold the value: a premise leaves out something of each.
    supports: &'a [Values],
    /// The other rows: a premise holds at least one.
    others: &'a [Values],
    removed: Values,
    conclusions: &'a mut BTreeMap<Values, Values>,
    budget: &'a mut Budget,
}

impl Search<'_> {
    /// Records each minimal hitting set that is `excluded` and some of `candidates`.
    fn extend(&mut self, excluded: Values, mut candidates: Values) -> Result<(), OverBudget> {
        let supports = self.supports;
        let count = supports.len();
        self.budget.spend(count + 8)?;

        // `needed`: the excluded values that are alone in hitting some row.
        let mut needed = 0;
        let mut branches = None;
        let mut fewest = u32::MAX;
        let mut i = 0;
        while i < count {
            let hit = supports[i] & excluded;
            if hit == 0 {
                let choices = supports[i] & candidates;
                let size = choices.count_ones();
                if size < fewest {
                    (fewest, branches) = (size, Some(choices));
                }
            } else if hit & (hit - 1) == 0 {
                needed |= hit;
            }
            i += 1;
        }
        if needed != excluded || fewest == 0 || !self.holds_a_row(excluded)? {
            return Ok(());
        }
        let Some(mut branches) = branches else {
            return self.record(excluded);
        };
        // A branch may use the values of earlier branches only, so no set is found twice.
        candidates &= !branches;
        while branches != 0 {
            let value = branches & !(branches - 1);
            self.extend(excluded | value, candidates)?;
            candidates |= value;
            branches ^= value;
        }
        Ok(())
    }

    fn holds_a_row(&mut self, excluded: Values) -> Result<bool, OverBudget> {
        let others = self.others;
        let count = others.len();
        let mut i = 0;
        while i < count && others[i] & excluded != 0 {
            i += 1;
        }
        self.budget.spend(i / 2)?;
        Ok(i < count)
    }

    fn record(&mut self, excluded: Values) -> Result<(), OverBudget> {
        *self.conclusions.entry(excluded).or_default() |= self.removed;
        if self.conclusions.len() > MAX_RULES {
            return Err(OverBudget::Rules);
        }
        self.budget.spend(200)
    }
}
