//! Formulas as text for traces. Name `n` is written `$n`.

use std::fmt::{self, Display};

use super::{Comparison, Formula, Operator, Set, Term};

fn joined<T>(items: &[T], separator: &str, show: impl Fn(&T) -> String) -> String {
    items.iter().map(show).collect::<Vec<_>>().join(separator)
}

impl Term {
    /// How tightly its outermost operator binds.
    fn precedence(&self) -> u8 {
        match self {
            Term::If(..) => 0,
            Term::Binary(Operator::Add | Operator::Sub, ..) => 1,
            Term::Binary(Operator::Mul | Operator::Div | Operator::Rem, ..) => 2,
            _ => 3,
        }
    }

    fn operand(&self, least_precedence: u8) -> String {
        if self.precedence() < least_precedence { format!("({self})") } else { self.to_string() }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Term::Const(value) => write!(f, "{value}"),
            Term::Name(name) => write!(f, "${name}"),
            Term::Lo(name) => write!(f, "lo(${name})"),
            Term::Hi(name) => write!(f, "hi(${name})"),
            Term::Symbol(source) => f.write_str(&source.text),
            Term::Abs(inner) => write!(f, "abs({inner})"),
            Term::Binary(operator, a, b) => {
                let symbol = match operator {
                    Operator::Min => return write!(f, "min({a}, {b})"),
                    Operator::Max => return write!(f, "max({a}, {b})"),
                    Operator::Add => '+',
                    Operator::Sub => '-',
                    Operator::Mul => '*',
                    Operator::Div => '/',
                    Operator::Rem => '%',
                };
                write!(f, "{} {symbol} {}", a.operand(self.precedence()), b.operand(self.precedence() + 1))
            }
            Term::If(condition, then, otherwise) => write!(f, "if {condition} {{ {then} }} else {{ {otherwise} }}"),
        }
    }
}

impl Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = |part: &Formula| if matches!(part, Formula::Or(_)) { format!("({part})") } else { part.to_string() };
        match self {
            Formula::Const(value) => write!(f, "{value}"),
            Formula::Compare(comparison, a, b) => {
                let symbol = match comparison {
                    Comparison::Eq => "==",
                    Comparison::Ne => "!=",
                    Comparison::Lt => "<",
                    Comparison::Le => "<=",
                };
                write!(f, "{a} {symbol} {b}")
            }
            Formula::In(term, set) => write!(f, "{term} in {set}"),
            Formula::Call(callee, arguments) => {
                write!(f, "{}({})", callee.path.text, joined(arguments, ", ", Term::to_string))
            }
            Formula::Not(inner) => write!(f, "!({inner})"),
            Formula::And(parts) => f.write_str(&joined(parts, " && ", part)),
            Formula::Or(parts) => f.write_str(&joined(parts, " || ", part)),
        }
    }
}

impl Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Set::Range(lo, hi) => {
                lo.iter().try_for_each(|lo| write!(f, "{lo}"))?;
                f.write_str("..")?;
                hi.iter().try_for_each(|hi| write!(f, "={hi}"))
            }
            Set::Values(values) => write!(f, "[{}]", joined(values, ", ", Term::to_string)),
            Set::Dom(name) => write!(f, "dom(${name})"),
            Set::Negated(set) => write!(f, "-({set})"),
            Set::Sum(a, b) => write!(f, "{a} + {b}"),
            Set::Union(a, b) => write!(f, "union({a}, {b})"),
            Set::Intersection(a, b) => write!(f, "intersection({a}, {b})"),
        }
    }
}
