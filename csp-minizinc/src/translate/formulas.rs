//! Constraints as Boolean expressions.

use csp_runtime::dynamic::{BoolExpr, all, any};

use super::{Translator, set};
use crate::flatzinc::Term;
use crate::problem::{Constraint, Control, Formula, Function, Relation};

impl Translator<'_> {
    /// That the formula holds when its control says so.
    pub(super) fn constraint(&mut self, constraint: &Constraint) -> BoolExpr {
        let formula = self.formula(constraint);
        let Some(control) = constraint.control.term() else { return formula };
        match (constraint.control, self.problem.resolve(control).constant()) {
            (_, Some(1)) => formula,
            (Control::If(_), _) => self.bool(control).implies(formula),
            (_, Some(_)) => !formula,
            (_, None) => self.bool(control).eq(formula),
        }
    }

    /// That the formula holds, whatever its control.
    pub(super) fn formula(&mut self, constraint: &Constraint) -> BoolExpr {
        let must_hold = constraint.control == Control::Always;
        match &constraint.formula {
            Formula::Linear(terms, Relation::Equal, total) => self.sum(terms).eq(*total),
            Formula::Linear(terms, Relation::Unequal, total) => self.sum(terms).ne(*total),
            Formula::Linear(terms, Relation::AtMost, total) => self.sum(terms).le(*total),
            Formula::Any(positive, negative) => any(self.literals(positive, negative)),
            Formula::All(positive, negative) => all(self.literals(positive, negative)),
            Formula::Odd(terms) => self.odd(terms.iter().copied()),
            Formula::Member(term, values) => self.int(*term).is_in(set(values)),
            Formula::Function(Function::Pow, operands, result) => self.power(operands[0], operands[1], *result),
            Formula::Function(function, operands, result) => {
                self.int(*result).eq(self.function(*function, operands, must_hold))
            }
            Formula::Global(global, lists) => self.global(global, lists, constraint.strength, must_hold),
        }
    }

    fn literals(&self, positive: &[Term], negative: &[Term]) -> impl Iterator<Item = BoolExpr> {
        positive.iter().map(|&term| self.bool(term)).chain(negative.iter().map(|&term| !self.bool(term)))
    }

    /// That an odd number of `terms` are true, as a balanced tree.
    pub(super) fn odd(&self, terms: impl Iterator<Item = Term>) -> BoolExpr {
        fn tree(leaves: &[BoolExpr], is_odd: bool) -> BoolExpr {
            match leaves {
                [] => (!is_odd).into(),
                [leaf] if is_odd => leaf.clone(),
                [leaf] => !leaf.clone(),
                _ => {
                    let (left, right) = leaves.split_at(leaves.len() / 2);
                    if is_odd { tree(left, true).ne(tree(right, true)) } else { tree(left, true).eq(tree(right, true)) }
                }
            }
        }
        let (mut leaves, mut is_odd) = (Vec::new(), true);
        for term in terms {
            match self.problem.resolve(term) {
                Term::Constant(value) => is_odd ^= value != 0,
                variable => leaves.push(self.bool(variable)),
            }
        }
        tree(&leaves, is_odd)
    }
}
