//! Translates a formula into linear arithmetic. `abs`, `min`, `max`, `if` and division by a
//! constant become new unknowns with definitions; anything else that is not linear becomes an
//! unknown about which nothing is known.

use super::budget::{Budget, GaveUp};
use super::cases::Cases;
use super::omega::Linear;
use crate::logic::{Comparison, Formula, Meaning, Operator, Sum, Term};

pub(super) fn encode(formula: &Formula, names: usize, budget: &mut Budget) -> Result<Cases, GaveUp> {
    let mut encoder = Encoder { names, parts: Vec::new(), definitions: Vec::new(), budget };
    let cases = encoder.formula(formula, true)?;
    encoder.definitions.insert(0, cases);
    Ok(Cases::All(encoder.definitions))
}

struct Encoder<'a> {
    names: usize,
    /// The term that each unknown after the names stands for.
    parts: Vec<Term>,
    definitions: Vec<Cases>,
    budget: &'a mut Budget,
}

/// A conjunction if `all`, or else a disjunction.
fn junction(all: bool, mut parts: Vec<Cases>) -> Cases {
    match parts.len() {
        1 => parts.remove(0),
        _ if all => Cases::All(parts),
        _ => Cases::Any(parts),
    }
}

impl Encoder<'_> {
    /// Says that `formula` has the value `truth`.
    fn formula(&mut self, formula: &Formula, truth: bool) -> Result<Cases, GaveUp> {
        self.budget.spend(self.names + self.parts.len() + 16)?;
        match formula {
            Formula::Const(value) => Ok(junction(*value == truth, Vec::new())),
            Formula::Compare(comparison, left, right) => {
                let mut parts = self.each(&[left.defined(), right.defined()].concat(), truth)?;
                parts.push(match truth {
                    true => self.compare(*comparison, left, right)?,
                    false => self.compare(comparison.opposite(), right, left)?,
                });
                Ok(junction(truth, parts))
            }
            Formula::In(term, set) => self.formula(&set.membership(term, &|name| vec![Term::Lo(name)]), truth),
            Formula::Call(callee, arguments) => match &callee.meaning {
                Meaning::Formula(meaning) => self.formula(&meaning.applied(arguments), truth),
                Meaning::Table(rows) => self.formula(&Formula::one_of(rows, arguments), truth),
                Meaning::Unknown => {
                    let (flag, _) = self.unknown(&formula.clone().indicator());
                    Ok(Cases::Zero(flag.offset(-i128::from(truth))?))
                }
            },
            Formula::Not(inner) => self.formula(inner, !truth),
            Formula::And(parts) => Ok(junction(truth, self.each(parts, truth)?)),
            Formula::Or(parts) => Ok(junction(!truth, self.each(parts, truth)?)),
        }
    }

    fn each(&mut self, formulas: &[Formula], truth: bool) -> Result<Vec<Cases>, GaveUp> {
        formulas.iter().map(|formula| self.formula(formula, truth)).collect()
    }

    fn compare(&mut self, comparison: Comparison, left: &Term, right: &Term) -> Result<Cases, GaveUp> {
        let slack = self.term(right)?.plus(-1, &self.term(left)?)?;
        let positive = |row: Linear| row.offset(-1).map(Cases::NonNegative);
        Ok(match comparison {
            Comparison::Eq => Cases::Zero(slack),
            Comparison::Ne => Cases::Any(vec![positive(slack.times(-1)?)?, positive(slack)?]),
            Comparison::Lt => positive(slack)?,
            Comparison::Le => Cases::NonNegative(slack),
        })
    }

    fn term(&mut self, term: &Term) -> Result<Linear, GaveUp> {
        self.budget.spend(term.spelt_size())?;
        let sum = Sum::of(term).ok_or(GaveUp)?;
        let mut row = Linear::constant(sum.constant);
        for (coefficient, part) in &sum.parts {
            self.budget.spend((self.names + self.parts.len()) / 4)?;
            row = row.plus(*coefficient, &self.part(part)?)?;
        }
        Ok(row)
    }

    /// The unknown for a term, and whether it is new.
    fn unknown(&mut self, term: &Term) -> (Linear, bool) {
        let known = self.parts.iter().position(|part| part == term);
        let index = known.unwrap_or_else(|| {
            self.parts.push(term.clone());
            self.parts.len() - 1
        });
        (Linear::unknown(self.names + index), known.is_none())
    }

    fn part(&mut self, part: &Term) -> Result<Linear, GaveUp> {
        match part {
            Term::Name(name) => return Ok(Linear::unknown(*name)),
            Term::Abs(inner) => {
                return self.part(&Term::binary(Operator::Max, (**inner).clone(), inner.clone().negated()));
            }
            Term::Binary(Operator::Rem, dividend, divisor) => {
                if let Some(scale) = divisor.constant() {
                    let quotient = self.part(&Term::Binary(Operator::Div, dividend.clone(), divisor.clone()))?;
                    return self.term(dividend)?.plus(scale.checked_neg().ok_or(GaveUp)?, &quotient);
                }
            }
            _ => {}
        }
        let (unknown, is_new) = self.unknown(part);
        if is_new {
            let definition = self.define(&unknown, part)?;
            self.definitions.extend(definition);
        }
        Ok(unknown)
    }

    fn define(&mut self, unknown: &Linear, part: &Term) -> Result<Vec<Cases>, GaveUp> {
        Ok(match part {
            Term::Binary(operator @ (Operator::Min | Operator::Max), a, b) => {
                let sign = if *operator == Operator::Max { 1 } else { -1 };
                let mut excess = |operand| unknown.plus(-1, &self.term(operand)?)?.times(sign);
                let (a, b) = (excess(a)?, excess(b)?);
                let attained = Cases::Any(vec![Cases::Zero(a.clone()), Cases::Zero(b.clone())]);
                vec![Cases::NonNegative(a), Cases::NonNegative(b), attained]
            }
            Term::Binary(Operator::Div, dividend, divisor) => match divisor.constant() {
                None | Some(0 | i128::MIN) => Vec::new(),
                Some(divisor) => {
                    let dividend = self.term(dividend)?;
                    let remainder = dividend.plus(-divisor, unknown)?;
                    let with_sign = |sign: i128| {
                        let room = Linear::constant(divisor.abs() - 1).plus(-sign, &remainder)?;
                        let rows = [dividend.times(sign)?, remainder.times(sign)?, room];
                        Ok(Cases::All(rows.map(Cases::NonNegative).into()))
                    };
                    vec![Cases::Any(vec![with_sign(1)?, with_sign(-1)?])]
                }
            },
            Term::If(condition, then, otherwise) => {
                let mut taking = |truth, value| {
                    let equal = Cases::Zero(unknown.plus(-1, &self.term(value)?)?);
                    Ok(Cases::All(vec![self.formula(condition, truth)?, equal]))
                };
                vec![Cases::Any(vec![taking(true, then)?, taking(false, otherwise)?])]
            }
            _ => Vec::new(),
        })
    }
}
