//! Plain evaluation, which is the definition of what terms and formulas mean.

use super::{Comparison, Formula, Meaning, Operator, Set, Term};

/// Why a term has no value.
enum NoValue {
    ZeroDivisor,
    /// It overflows, or depends on something besides the names' values.
    Unknown,
}

impl Term {
    /// The value of a term without names.
    pub fn constant(&self) -> Option<i128> {
        self.value(&[]).ok()
    }

    fn value(&self, names: &[i128]) -> Result<i128, NoValue> {
        let value = match self {
            Term::Const(value) => Some(*value),
            Term::Name(name) => names.get(*name).copied(),
            Term::Lo(_) | Term::Hi(_) | Term::Symbol(_) => None,
            Term::Abs(inner) => inner.value(names)?.checked_abs(),
            Term::Binary(operator, left, right) => {
                let (a, b) = (left.value(names)?, right.value(names)?);
                match operator {
                    Operator::Div | Operator::Rem if b == 0 => return Err(NoValue::ZeroDivisor),
                    Operator::Add => a.checked_add(b),
                    Operator::Sub => a.checked_sub(b),
                    Operator::Mul => a.checked_mul(b),
                    Operator::Div => a.checked_div(b),
                    Operator::Rem => a.checked_rem(b),
                    Operator::Min => Some(a.min(b)),
                    Operator::Max => Some(a.max(b)),
                }
            }
            Term::If(condition, then, otherwise) => {
                let taken = if condition.holds(names).ok_or(NoValue::Unknown)? { then } else { otherwise };
                return taken.value(names);
            }
        };
        value.ok_or(NoValue::Unknown)
    }
}

impl Formula {
    /// The truth value, if the values of the names settle it.
    pub fn holds(&self, names: &[i128]) -> Option<bool> {
        match self.truth(names) {
            Ok(truth) => Some(truth),
            Err(NoValue::ZeroDivisor) => Some(false),
            Err(NoValue::Unknown) => None,
        }
    }

    fn truth(&self, names: &[i128]) -> Result<bool, NoValue> {
        let known = |formula: &Formula, names| formula.holds(names).ok_or(NoValue::Unknown);
        match self {
            Formula::Const(value) => Ok(*value),
            Formula::Compare(comparison, left, right) => {
                let (a, b) = (left.value(names)?, right.value(names)?);
                Ok(match comparison {
                    Comparison::Eq => a == b,
                    Comparison::Ne => a != b,
                    Comparison::Lt => a < b,
                    Comparison::Le => a <= b,
                })
            }
            Formula::In(term, Set::Range(Some(Term::Const(low)), Some(Term::Const(high)))) => {
                Ok((*low..=*high).contains(&term.value(names)?))
            }
            Formula::In(term, Set::Values(values)) if !values.is_empty() => {
                let member = term.value(names)?;
                values.iter().try_fold(false, |found, value| Ok(found | (value.value(names)? == member)))
            }
            Formula::In(term, set) => known(&set.membership(term, &|name| vec![Term::Lo(name)]), names),
            Formula::Call(callee, arguments) => {
                let values = arguments.iter().map(|term| term.value(names)).collect::<Result<Vec<_>, _>>()?;
                match &callee.meaning {
                    Meaning::Formula(formula) => formula.holds(&values).ok_or(NoValue::Unknown),
                    Meaning::Table(rows) => Ok(rows.binary_search(&values).is_ok()),
                    Meaning::Unknown => Err(NoValue::Unknown),
                }
            }
            Formula::Not(inner) => Ok(!known(inner, names)?),
            Formula::And(parts) | Formula::Or(parts) => {
                let decisive = matches!(self, Formula::Or(_));
                for part in parts {
                    if known(part, names)? == decisive {
                        return Ok(decisive);
                    }
                }
                Ok(!decisive)
            }
        }
    }
}
