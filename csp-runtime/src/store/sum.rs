//! Linear expressions, and comparisons of them.

use smallvec::SmallVec;

use super::{Atom, Var, VarId};
use crate::sort;

/// No coefficient or constant may be larger, so that a product that saturated is always noticed.
const LARGEST: u128 = 1 << 124;
/// Up to this many terms, a repeated variable is found by looking at all pairs. That keeps the order, but is quadratic.
const LONGEST_UNSORTED: usize = 16;

/// How a sum compares with its bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    /// `<=`
    AtMost,
    /// `==`
    Equal,
    /// `!=`
    NotEqual,
}

/// How a comparison is tied to its control atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Link {
    /// It must hold; the atom is [`Atom::TRUE`].
    Always,
    /// It must hold if the atom does.
    If,
    /// It holds exactly if the atom does.
    Iff,
}

/// A linear constraint. No coefficient is 0, and no variable has two terms.
#[derive(Clone, Copy, Debug)]
pub struct Linear<'a, A> {
    /// The coefficients and their variables.
    pub terms: &'a [(A, VarId)],
    /// How their sum compares with `bound`.
    pub relation: Relation,
    /// The right-hand side.
    pub bound: A,
    /// How the comparison is tied to `control`.
    pub link: Link,
    /// The guard, or the truth of the comparison.
    pub control: Atom,
}

/// `sum(a * x) + constant`.
#[derive(Clone, Debug, Default)]
pub struct Sum {
    pub(crate) terms: SmallVec<[(i128, VarId); 6]>,
    pub(crate) constant: i128,
    pub(crate) overflowed: bool,
}

impl Sum {
    /// The empty sum.
    pub fn new() -> Self {
        Self::default()
    }

    pub(crate) fn of(terms: &[(i128, Var)]) -> Self {
        let mut sum = Self::new();
        terms.iter().for_each(|&(a, x)| sum.add(a, x));
        sum
    }

    /// Adds `a * x`.
    pub fn add(&mut self, a: i128, x: Var) {
        self.add_constant(a, x.offset().into());
        if !self.overflowed && x.id() != VarId::ZERO {
            self.terms.push((if x.is_negated() { -a } else { a }, x.id()));
        }
    }

    /// Adds `a * value`.
    pub fn add_constant(&mut self, a: i128, value: i128) {
        self.constant = self.constant.saturating_add(if value == 0 { 0 } else { a.saturating_mul(value) });
        self.overflowed |= a.unsigned_abs() > LARGEST || self.constant.unsigned_abs() > LARGEST;
    }

    /// Gives each variable one term, and folds those with one value into the constant. A short
    /// sum keeps its order, which is the one that its generated struct expects.
    pub(crate) fn normalise(&mut self, declared: &[(i64, i64)]) {
        if self.terms.len() > LONGEST_UNSORTED {
            sort::by_key(&mut self.terms, |term| term.1);
        }
        let reach = if self.terms.len() > LONGEST_UNSORTED { 1 } else { LONGEST_UNSORTED };
        let mut kept: usize = 0;
        for index in 0..self.terms.len() {
            let (a, x) = self.terms[index];
            let (lo, hi) = declared[x.index()];
            if lo == hi {
                self.add_constant(a, lo.into());
            } else if let Some(term) = self.terms[kept.saturating_sub(reach)..kept].iter_mut().find(|term| term.1 == x)
            {
                term.0 = term.0.saturating_add(a);
                self.overflowed |= term.0.unsigned_abs() > LARGEST;
            } else {
                self.terms[kept] = (a, x);
                kept += 1;
            }
        }
        self.terms.truncate(kept);
        self.terms.retain(|term| term.0 != 0);
    }

    /// The least and greatest value without the constant, and a bound on every partial sum with it.
    pub(crate) fn range(&self, declared: &[(i64, i64)]) -> Option<(i128, i128, u128)> {
        let (mut least, mut greatest, mut magnitude) = (0, 0, self.constant.unsigned_abs());
        for &(a, x) in &self.terms {
            let (lo, hi) = declared[x.index()];
            let (p, q) = (a.checked_mul(lo.into())?, a.checked_mul(hi.into())?);
            magnitude = magnitude.checked_add(p.unsigned_abs().max(q.unsigned_abs())).filter(|&sum| sum <= LARGEST)?;
            least += p.min(q);
            greatest += p.max(q);
        }
        (!self.overflowed).then_some((least, greatest, magnitude))
    }

    /// The view that it is, if it has one variable with a coefficient of 1 or -1.
    pub(crate) fn as_view(&self) -> Option<Var> {
        if let [(a, x)] = *self.terms.as_slice() { unit_view(a, x, self.constant) } else { None }
    }

    /// The views `x` and `y` if its terms are `x - y`, with `offset` added to `x`.
    pub(crate) fn as_difference(&self, offset: i128) -> Option<(Var, Var)> {
        let [(a, x), (b, y)] = *self.terms.as_slice() else { return None };
        unit_view(a, x, offset).zip(unit_view(-b, y, 0))
    }

    /// `self relation 0` as one atom, if it has one variable or its range or divisibility decides it.
    pub(crate) fn as_atom(&self, relation: Relation, least: i128, greatest: i128) -> Option<Atom> {
        let (bound, nearest) = (-self.constant, |value: i128| value.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
        if relation == Relation::AtMost {
            return match *self.terms.as_slice() {
                _ if greatest <= bound || least > bound => Some(Atom::constant(least <= bound)),
                [(a, x)] if a > 0 => Some(x.le(nearest(bound.div_euclid(a)))),
                [(a, x)] => Some(x.ge(nearest(-bound.div_euclid(-a)))),
                _ => None,
            };
        }
        let divisor =
            self.terms.iter().fold(0, |divisor, term| if divisor == 1 { 1 } else { gcd(term.0.abs(), divisor) });
        let equal = match *self.terms.as_slice() {
            _ if bound < least || bound > greatest || divisor > 1 && bound % divisor != 0 => Atom::FALSE,
            [] => Atom::TRUE,
            [(a, x)] => x.eq(nearest(bound / a)),
            _ => return None,
        };
        Some(if relation == Relation::Equal { equal } else { !equal })
    }
}

fn unit_view(a: i128, x: VarId, offset: i128) -> Option<Var> {
    match a {
        1 => Var::from(x).plus(offset),
        -1 => (-Var::from(x)).plus(offset),
        _ => None,
    }
}

/// For numbers that are not negative.
pub fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
