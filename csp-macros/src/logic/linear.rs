//! Terms as weighted sums.

use super::{Operator, Term};

/// `constant` plus each part times its coefficient. Parts are distinct, and none is itself a sum.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sum {
    pub parts: Vec<(i128, Term)>,
    pub constant: i128,
}

impl Sum {
    /// Equal to `term` wherever that is defined. `None` if a coefficient overflows.
    pub fn of(term: &Term) -> Option<Sum> {
        let mut sum = Sum::default();
        sum.add(1, term)?;
        sum.parts.retain(|(coefficient, _)| *coefficient != 0);
        Some(sum)
    }

    /// The sum that is just one name.
    pub fn name(name: usize) -> Sum {
        Sum { parts: vec![(1, Term::Name(name))], constant: 0 }
    }

    /// The coefficients and names of a sum whose parts are all names.
    pub fn over_names(&self) -> Option<Vec<(i128, usize)>> {
        let name = |(coefficient, part): &(i128, Term)| match part {
            Term::Name(name) => Some((*coefficient, *name)),
            _ => None,
        };
        self.parts.iter().map(name).collect()
    }

    fn add(&mut self, factor: i128, term: &Term) -> Option<()> {
        if let Some(value) = term.constant() {
            self.constant = self.constant.checked_add(factor.checked_mul(value)?)?;
            return Some(());
        }
        match term {
            Term::Binary(Operator::Add, left, right) => {
                self.add(factor, left)?;
                return self.add(factor, right);
            }
            Term::Binary(Operator::Sub, left, right) => {
                self.add(factor, left)?;
                return self.add(factor.checked_neg()?, right);
            }
            Term::Binary(Operator::Mul, left, right) => {
                for (scale, other) in [(left, right), (right, left)] {
                    if let Some(scale) = scale.constant() {
                        return self.add(factor.checked_mul(scale)?, other);
                    }
                }
            }
            _ => {}
        }
        match self.parts.iter_mut().find(|(_, part)| part == term) {
            Some((coefficient, _)) => *coefficient = coefficient.checked_add(factor)?,
            None => self.parts.push((factor, term.clone())),
        }
        Some(())
    }
}
