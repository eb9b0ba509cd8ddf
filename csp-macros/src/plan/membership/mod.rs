//! Generates the minimal membership rules of a relation and removes the redundant ones.
//!
//! Every value of every column is one bit of a [`Values`] word, so a row, a premise and a tuple of
//! domains are each one integer. Cargo builds macros unoptimised, where an iterator step costs
//! several calls; the innermost loops therefore index slices in `while` loops.

mod budget;
mod encode;
mod minimal;
mod packed;
mod redundancy;
mod stability;
#[cfg(test)]
mod tests;

use budget::{Budget, OverBudget, WORK_BUDGET};
pub use encode::{encode_rules, encode_stability};
pub use packed::PackedTable;
use packed::Rule;

/// The rules of a relation, each list in ascending order of premise.
pub struct RuleSets {
    /// Every minimal rule; conclusions with the same premise are one rule.
    pub minimal: Vec<Rule>,
    /// Those left after removing redundant ones. They reach the same fixpoints.
    pub remaining: Vec<Rule>,
}

impl PackedTable {
    /// Generates the rules, or gives up after a fixed amount of work.
    pub fn rules(&self) -> Result<RuleSets, OverBudget> {
        let mut budget = Budget(WORK_BUDGET);
        let minimal = minimal::minimal_rules(self, &mut budget)?;
        let remaining = redundancy::remove_redundant(&minimal, self.values(), &mut budget)?;
        Ok(RuleSets { minimal, remaining })
    }
}
