//! A sum that has a variable for its total, and is written out again elsewhere. Propagation does not see that they are
//! one, so `price == sum(..)` would learn nothing from `sum(..) <= budget`.

use std::collections::HashMap;

use super::{Kind, Linear, Presolver};
use crate::engine::Condition;
use crate::store::{Relation, Var, VarId};

/// Shorter sums propagate to their totals well enough, and are too many to look at.
const FEWEST_TERMS: usize = 3;

/// `terms` with the first coefficient positive, and the sign that makes it so.
fn direction(terms: &[(i128, VarId)]) -> (Vec<(i128, VarId)>, i128) {
    let sign = terms[0].0.signum();
    (terms.iter().map(|&(a, x)| (a * sign, x)).collect(), sign)
}

impl Presolver {
    /// Gives each total the bounds that are stated of its sum.
    pub(super) fn bound_totals(&mut self) {
        let sums =
            self.rows.iter().filter(|row| row.head.condition == Condition::ALWAYS).filter_map(|row| match &row.kind {
                Kind::Linear(linear) if linear.terms.len() >= FEWEST_TERMS => Some(linear),
                _ => None,
            });
        // For each sum, `factor`, `total` and `offset` with `sum == factor * total + offset`.
        let mut totals: HashMap<_, Vec<_>> = HashMap::new();
        for Linear { terms, constant, .. } in
            sums.clone().filter(|it| it.relation == Relation::Equal && it.terms.len() > FEWEST_TERMS)
        {
            // A total is declared after its terms, or else before them all.
            for (&(a, total), rest) in
                [terms.split_last(), terms.split_first()].into_iter().flatten().filter(|it| it.0.0.abs() == 1)
            {
                let (sum, sign) = direction(rest);
                totals.entry(sum).or_default().push((-a * sign, total, -constant * sign));
            }
        }
        let mut bounds = Vec::new();
        for Linear { terms, constant, .. } in sums.filter(|it| it.relation == Relation::AtMost && !totals.is_empty()) {
            let (sum, sign) = direction(terms);
            for &(factor, total, offset) in totals.get(&sum).into_iter().flatten() {
                let view = if sign * factor > 0 { Var::from(total) } else { -Var::from(total) };
                let most = i64::try_from(-constant - sign * offset)
                    .ok()
                    .filter(|most| most.unsigned_abs() <= crate::store::LIMIT as u64);
                bounds.extend(most.map(|most| view.le(most)));
            }
        }
        bounds.into_iter().for_each(|bound| _ = self.variables.require(bound));
    }
}
