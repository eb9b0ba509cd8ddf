//! Generates the minimal membership rules of a relation and removes the redundant ones.
//!
//! Every value of every column is one bit of a [`Values`] word, so a row, a premise and a tuple of
//! domains are each one integer. Cargo builds macros unoptimised, where an iterator step costs
//! several calls; the innermost loops therefore index slices in `while` loops.

mod encode;
mod minimal;
mod redundancy;
mod stability;
#[cfg(test)]
mod tests;

pub use encode::{encode_rules, encode_stability};

/// A set of (column, value) pairs. The first column has the lowest bits.
pub type Values = u128;

/// Steps that one relation may take. Allen's composition table needs about a quarter.
const WORK_BUDGET: u64 = 120_000_000;

/// Minimal rules that one relation may have, which bounds the size of the generated code.
const MAX_RULES: usize = 60_000;

/// When no domain holds a value of `excluded`, the values of `removed` have no support.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Rule {
    /// The values that the premise leaves out.
    pub excluded: Values,
    /// The values that the conclusions remove.
    pub removed: Values,
}

/// A relation with its rows packed into words.
pub struct PackedTable {
    /// The bits of each column.
    columns: Vec<Values>,
    /// One bit a column.
    rows: Vec<Values>,
}

/// The rules of a relation, each list in ascending order of premise.
pub struct RuleSets {
    /// Every minimal rule; conclusions with the same premise are one rule.
    pub minimal: Vec<Rule>,
    /// Those left after removing redundant ones. They reach the same fixpoints.
    pub remaining: Vec<Rule>,
}

/// Why a relation has no generated rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OverBudget {
    /// The columns hold too many values.
    Values,
    /// There are too many minimal rules.
    Rules,
    /// Finding the rules takes too long.
    Work,
}

impl std::fmt::Display for OverBudget {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("it is past the budget for rule generation: ")?;
        match self {
            Self::Values => f.write_str("one column has more than 64 values, or all have more than 128"),
            Self::Rules => write!(f, "it has more than {MAX_RULES} minimal rules"),
            Self::Work => write!(f, "finding its rules takes more than {WORK_BUDGET} steps"),
        }
    }
}

/// The steps that are left. Counting steps rather than time keeps builds reproducible.
struct Budget(u64);

impl Budget {
    fn spend(&mut self, steps: usize) -> Result<(), OverBudget> {
        if steps as u64 > self.0 {
            return Err(OverBudget::Work);
        }
        self.0 -= steps as u64;
        Ok(())
    }
}

impl PackedTable {
    /// Packs `rows`, whose entries are positions in columns of `sizes` values.
    pub fn new(
        sizes: &[u64],
        rows: impl IntoIterator<Item = impl IntoIterator<Item = u64>>,
    ) -> Result<Self, OverBudget> {
        if sizes.iter().any(|&size| size > 64) || sizes.iter().sum::<u64>() > 128 {
            return Err(OverBudget::Values);
        }
        let mut starts = Vec::new();
        let mut columns = Vec::new();
        let mut start = 0;
        for &size in sizes {
            starts.push(start);
            columns.push(((1 as Values) << size).wrapping_sub(1).unbounded_shl(start));
            start += size as u32;
        }
        let rows = rows.into_iter().map(|row| {
            let bits = row.into_iter().zip(&starts);
            bits.fold(0, |packed, (position, start)| packed | 1 << position << start)
        });
        Ok(Self { columns, rows: rows.collect() })
    }

    /// Generates the rules, or gives up after a fixed amount of work.
    pub fn rules(&self) -> Result<RuleSets, OverBudget> {
        let mut budget = Budget(WORK_BUDGET);
        let minimal = minimal::minimal_rules(self, &mut budget)?;
        let remaining = redundancy::remove_redundant(&minimal, self.values(), &mut budget)?;
        Ok(RuleSets { minimal, remaining })
    }

    /// Every value of every column.
    fn values(&self) -> Values {
        self.columns.iter().fold(0, |all, column| all | column)
    }
}

/// The positions of the set bits, lowest first.
fn bits(mut word: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}
