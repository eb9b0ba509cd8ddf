//! Normal forms.

use super::{Formula, Meaning, Operator, Rewrite, Term};

/// The most rows of a table that are spelt out as a disjunction.
pub(super) const MAX_ROWS: usize = 64;

impl Formula {
    /// An equivalent with `Not` pushed down to calls, and
    /// with `in` only where it reads `dom`.
    pub fn normalized(&self) -> Formula {
        self.with_truth(true)
    }

    fn with_truth(&self, truth: bool) -> Formula {
        let each = |parts: &[Formula]| parts.iter().map(|part| part.with_truth(truth)).collect();
        match self {
            Formula::Not(inner) => inner.with_truth(!truth),
            Formula::And(parts) | Formula::Or(parts) if parts.len() == 1 => parts[0].with_truth(truth),
            Formula::And(parts) if truth => Formula::And(each(parts)),
            Formula::Or(parts) if !truth => Formula::And(each(parts)),
            Formula::And(parts) | Formula::Or(parts) => Formula::Or(each(parts)),
            Formula::In(term, set) if self.uses().dom.is_empty() => {
                set.membership(term, &|_| Vec::new()).with_truth(truth)
            }
            Formula::Compare(comparison, left, right) if !truth => {
                let opposite = Formula::Compare(comparison.opposite(), right.clone(), left.clone());
                let undefined = Formula::And([left.defined(), right.defined()].concat());
                if undefined.conjuncts().is_empty() {
                    opposite
                } else {
                    Formula::Or(vec![opposite, undefined.with_truth(false)])
                }
            }
            _ if truth => self.clone(),
            _ => self.clone().negated(),
        }
    }

    /// An equivalent in which calls give way to their meanings, except for large tables and for
    /// what has no known meaning.
    pub fn unfolded(&self) -> Formula {
        struct Unfold;
        impl Rewrite for Unfold {
            fn replace_formula(&mut self, formula: &Formula) -> Option<Formula> {
                let Formula::Call(callee, arguments) = formula else { return None };
                match &callee.meaning {
                    Meaning::Formula(meaning) => Some(self.formula(&meaning.applied(arguments))),
                    Meaning::Table(rows) if rows.len() <= MAX_ROWS => {
                        Some(Formula::one_of(rows, &self.terms(arguments)))
                    }
                    _ => None,
                }
            }
        }
        Unfold.formula(self)
    }

    /// Says that `terms` are one of `rows`.
    pub fn one_of(rows: &[Vec<i128>], terms: &[Term]) -> Formula {
        let row = |row: &Vec<i128>| {
            let cells = terms.iter().zip(row);
            Formula::And(cells.map(|(term, &value)| Formula::equal(term.clone(), Term::Const(value))).collect())
        };
        Formula::Or(rows.iter().map(row).collect())
    }
}

impl Term {
    /// For `abs`, `min`, `max` and `if`: a condition, and the term's value with and without it.
    pub fn cases(&self) -> Option<(Formula, Term, Term)> {
        let ordered = |a: &Term, b: &Term| Formula::at_most(a.clone(), b.clone());
        match self {
            Term::Abs(a) => Some((ordered(&Term::Const(0), a), (**a).clone(), a.clone().negated())),
            Term::Binary(Operator::Min, a, b) => Some((ordered(a, b), (**a).clone(), (**b).clone())),
            Term::Binary(Operator::Max, a, b) => Some((ordered(a, b), (**b).clone(), (**a).clone())),
            Term::If(condition, a, b) => Some(((**condition).clone(), (**a).clone(), (**b).clone())),
            _ => None,
        }
    }
}
