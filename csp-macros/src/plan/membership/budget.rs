//! The limits on generating rules.

/// Steps that one relation may take. Allen's composition table needs about a quarter.
pub const WORK_BUDGET: u64 = 120_000_000;

/// Minimal rules that one relation may have, which bounds the size of the generated code.
pub const MAX_RULES: usize = 60_000;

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
pub struct Budget(pub u64);

impl Budget {
    pub fn spend(&mut self, steps: usize) -> Result<(), OverBudget> {
        if steps as u64 > self.0 {
            return Err(OverBudget::Work);
        }
        self.0 -= steps as u64;
        Ok(())
    }
}
