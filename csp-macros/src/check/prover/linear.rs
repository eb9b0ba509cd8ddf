//! The linear procedure, from a formula to its smallest model.

use super::budget::{Budget, GaveUp};
use super::{cases, encode};
use crate::logic::Formula;

/// The smallest model of the formula with whatever is not linear left free. So `None` is a proof,
/// but a model must be confirmed by evaluation.
pub fn linear_model(formula: &Formula, names: usize, budget: &mut Budget) -> Result<Option<Vec<i128>>, GaveUp> {
    budget.spend(formula.size_with_tables())?;
    let problem = encode::encode(formula, names, budget)?;
    cases::smallest_model(&problem, names, budget)
}
