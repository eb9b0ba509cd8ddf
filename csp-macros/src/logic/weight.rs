//! Bounds the work that a formula causes. Definitions that use each other twice, and `if`s in the
//! conditions of `if`s, double in size at each level when they are spelt out.

use super::{Formula, Meaning, Operator, Set, Term};

/// About the most nodes that a formula may have once it is spelt out.
const MAX_WEIGHT: usize = 2000;

/// The same with small tables and sums of sets spelt out too, as they are in generated code.
const MAX_SIZE: usize = 50_000;

/// The weight that is left. Each method gives `None` when it has run out.
struct Scale(usize);

impl Formula {
    pub fn is_too_large(&self) -> bool {
        self.weight().is_none()
    }

    /// About how many operations it has, unless it is too large.
    pub fn weight(&self) -> Option<usize> {
        // Weighing spells out calls, which is affordable only once the size is known.
        if self.spelt_size() > MAX_SIZE {
            return None;
        }
        let mut scale = Scale(MAX_WEIGHT);
        scale.formula(self, 1).map(|()| MAX_WEIGHT - scale.0)
    }
}

impl Scale {
    fn take(&mut self, copies: usize) -> Option<()> {
        self.0 = self.0.checked_sub(copies)?;
        Some(())
    }

    fn term(&mut self, term: &Term, copies: usize) -> Option<()> {
        self.take(copies)?;
        match term {
            Term::Abs(inner) => self.term(inner, 2 * copies),
            Term::Binary(operator, a, b) => {
                self.term(a, copies)?;
                self.term(b, if matches!(operator, Operator::Div | Operator::Rem) { 2 * copies } else { copies })
            }
            Term::If(condition, a, b) => {
                self.formula(condition, 2 * copies)?;
                self.term(a, copies)?;
                self.term(b, copies)
            }
            Term::Const(_) | Term::Name(_) | Term::Lo(_) | Term::Hi(_) | Term::Symbol(_) => Some(()),
        }
    }

    fn formula(&mut self, formula: &Formula, copies: usize) -> Option<()> {
        self.take(copies)?;
        match formula {
            Formula::Const(_) => Some(()),
            Formula::Compare(_, a, b) => [a, b].into_iter().try_for_each(|side| self.term(side, copies)),
            Formula::In(term, set) => {
                let tests = self.set(set, copies)?;
                self.term(term, tests.saturating_mul(copies).min(MAX_WEIGHT))
            }
            Formula::Call(callee, arguments) => {
                arguments.iter().try_for_each(|argument| self.term(argument, copies))?;
                match &callee.meaning {
                    Meaning::Formula(meaning) => self.formula(&meaning.applied(arguments), copies),
                    Meaning::Table(_) | Meaning::Unknown => Some(()),
                }
            }
            Formula::Not(inner) => self.formula(inner, copies),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().try_for_each(|part| self.formula(part, copies)),
        }
    }

    /// Also gives the number of comparisons in a test of membership.
    fn set(&mut self, set: &Set, copies: usize) -> Option<usize> {
        self.take(copies)?;
        Some(match set {
            Set::Range(low, high) => low.iter().chain(high).try_for_each(|end| self.term(end, copies)).map(|()| 2)?,
            Set::Values(values) => {
                values.iter().try_for_each(|value| self.term(value, copies)).map(|()| values.len())?
            }
            Set::Dom(_) => 3,
            Set::Negated(set) => self.set(set, copies)?,
            Set::Sum(a, b) => self.set(a, copies)?.saturating_mul(self.set(b, copies)?.saturating_add(1)),
            Set::Union(a, b) | Set::Intersection(a, b) => self.set(a, copies)?.saturating_add(self.set(b, copies)?),
        })
    }
}
