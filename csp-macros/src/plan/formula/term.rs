//! What derived rules are made of: numbers and tests over the current domains, and conclusions.

use std::ops::{Add, Neg, Sub};

/// The variables `x` and `y`, and the constant, of the distance `abs(x - y + constant)`.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Pair(pub usize, pub usize, pub Term);

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Term {
    /// Multiples of terms that are no sums, and a literal.
    Sum(Vec<(i128, Term)>, i128),
    Datum(usize),
    Lo(usize),
    Hi(usize),
    /// That of a variable which is fixed.
    Value(usize),
    Max(Vec<Term>),
    Min(Vec<Term>),
    Product(Box<[Term; 2]>),
    /// Rounded down. The divisor is positive.
    Quotient(Box<[Term; 2]>),
    Remainder(Box<[Term; 2]>),
    Root(Box<Term>),
    If(Box<Test>, Box<[Term; 2]>),
    /// The least distance that holes leave, or 0.
    Gap(Box<Pair>),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Test {
    /// The term is at most 0.
    AtMost(Term),
    Zero(Term),
    NotZero(Term),
    Fixed(usize),
    /// No more than its bounds are left.
    Sparse(usize),
    Lacks(usize, Term),
    /// Holes rule this distance out.
    Misses(Pair, Term),
    All(Vec<Test>),
    Any(Vec<Test>),
}

#[derive(Clone)]
pub enum Rule {
    When(Test, Vec<Rule>),
    /// Rules that prune nothing unless the test holds. It only saves time.
    Worth(Test, Vec<Rule>),
    Fail,
    /// The formula holds, now that the earlier rules have been applied.
    Entailed,
    /// `scale * x >= bound`, for a positive scale.
    AtLeast {
        x: usize,
        scale: Term,
        bound: Term,
    },
    AtMost {
        x: usize,
        scale: Term,
        bound: Term,
    },
    Remove(usize, Term),
    /// Removes an inclusive range.
    Exclude(usize, Term, Term),
    /// Keeps the values that have a partner within this distance.
    Near(Pair, Term),
    /// The same at exactly this distance.
    At(Pair, Term),
}

impl From<i128> for Term {
    fn from(literal: i128) -> Self {
        Self::Sum(Vec::new(), literal)
    }
}

impl Term {
    pub fn literal(&self) -> Option<i128> {
        match self {
            Self::Sum(terms, literal) if terms.is_empty() => Some(*literal),
            _ => None,
        }
    }

    /// It as a sum.
    pub fn parts(self) -> (Vec<(i128, Self)>, i128) {
        if let Self::Sum(terms, literal) = self { (terms, literal) } else { (vec![(1, self)], 0) }
    }

    fn sum(mut terms: Vec<(i128, Self)>, literal: i128) -> Self {
        terms.retain(|term| term.0 != 0);
        match (terms.as_slice(), literal) {
            ([(1, _)], 0) => terms.remove(0).1,
            _ => Self::Sum(terms, literal),
        }
    }

    pub fn times(self, other: Self) -> Self {
        let (factor, term) = match (self.literal(), other.literal()) {
            (Some(factor), _) => (factor, other),
            (_, Some(factor)) => (factor, self),
            _ => return Self::Product(Box::new([self, other])),
        };
        let (terms, literal) = term.parts();
        let terms = terms.into_iter().map(|(a, term)| match (factor.saturating_mul(a), term) {
            (a @ ..0, Self::Max(items)) if items.iter().any(Self::leads_with_minus) => {
                (a.saturating_neg(), Self::Min(items.into_iter().map(Self::neg).collect()))
            }
            term => term,
        });
        Self::sum(terms.collect(), factor.saturating_mul(literal))
    }

    fn leads_with_minus(&self) -> bool {
        matches!(self, Self::Sum(terms, _) if !terms.is_empty() && terms.iter().all(|term| term.0 < 0))
    }

    pub fn floor(self, divisor: Self) -> Self {
        match (self.literal(), divisor.literal()) {
            (_, Some(1)) => self,
            (Some(a), Some(b @ 1..)) => a.div_euclid(b).into(),
            _ => Self::Quotient(Box::new([self, divisor])),
        }
    }

    pub fn ceiling(self, divisor: Self) -> Self {
        (self + divisor.clone() - 1).floor(divisor)
    }

    pub fn modulo(self, divisor: Self) -> Self {
        match (self.literal(), divisor.literal()) {
            (_, Some(1)) => 0.into(),
            (Some(a), Some(b @ 1..)) => a.rem_euclid(b).into(),
            _ => Self::Remainder(Box::new([self, divisor])),
        }
    }

    pub fn max(items: impl IntoIterator<Item = Self>) -> Self {
        Self::extremum(items, Self::Max, i128::max)
    }

    pub fn min(items: impl IntoIterator<Item = Self>) -> Self {
        Self::extremum(items, Self::Min, i128::min)
    }

    fn extremum(
        items: impl IntoIterator<Item = Self>,
        of: fn(Vec<Self>) -> Self,
        pick: fn(i128, i128) -> i128,
    ) -> Self {
        let (literals, mut items): (Vec<_>, Vec<_>) = items.into_iter().partition(|item| item.literal().is_some());
        items.extend(literals.iter().filter_map(Self::literal).reduce(pick).map(Self::from));
        items.dedup();
        if items.len() == 1 { items.remove(0) } else { of(items) }
    }

    pub fn choose(test: Test, then: Self, otherwise: Self) -> Self {
        match test.constant() {
            Some(false) => otherwise,
            None if then != otherwise => Self::If(Box::new(test), Box::new([then, otherwise])),
            _ => then,
        }
    }

    pub fn at_most(self, other: impl Into<Self>) -> Test {
        let excess = self - other;
        excess.literal().map_or(Test::AtMost(excess), |excess| (excess <= 0).into())
    }

    pub fn at_least(self, other: impl Into<Self>) -> Test {
        other.into().at_most(self)
    }

    pub fn below(self, other: impl Into<Self>) -> Test {
        (self + 1).at_most(other)
    }

    pub fn above(self, other: impl Into<Self>) -> Test {
        other.into().below(self)
    }

    pub fn equals(self, other: impl Into<Self>) -> Test {
        let excess = self - other;
        excess.literal().map_or(Test::Zero(excess), |excess| (excess == 0).into())
    }

    pub fn is_not_zero(&self) -> Test {
        self.literal().map_or_else(|| Test::NotZero(self.clone()), |value| (value != 0).into())
    }
}

impl<T: Into<Term>> Add<T> for Term {
    type Output = Self;

    fn add(self, other: T) -> Self {
        let ((mut terms, a), (others, b)) = (self.parts(), other.into().parts());
        for (factor, term) in others {
            match terms.iter_mut().find(|known| known.1 == term) {
                Some(known) => known.0 = known.0.saturating_add(factor),
                None => terms.push((factor, term)),
            }
        }
        Self::sum(terms, a.saturating_add(b))
    }
}

impl Neg for Term {
    type Output = Self;

    fn neg(self) -> Self {
        self.times((-1).into())
    }
}

impl<T: Into<Term>> Sub<T> for Term {
    type Output = Self;

    fn sub(self, other: T) -> Self {
        self.add(-other.into())
    }
}

impl From<bool> for Test {
    fn from(truth: bool) -> Self {
        if truth { Self::All(Vec::new()) } else { Self::Any(Vec::new()) }
    }
}

impl Test {
    pub fn constant(&self) -> Option<bool> {
        match self {
            Self::All(tests) | Self::Any(tests) if tests.is_empty() => Some(matches!(self, Self::All(_))),
            _ => None,
        }
    }

    pub fn all(tests: impl IntoIterator<Item = Self>) -> Self {
        Self::join(true, tests)
    }

    pub fn any(tests: impl IntoIterator<Item = Self>) -> Self {
        Self::join(false, tests)
    }

    fn join(is_all: bool, tests: impl IntoIterator<Item = Self>) -> Self {
        let mut members: Vec<Self> = Vec::new();
        for test in tests {
            match test.constant() {
                Some(truth) if truth != is_all => return test,
                None if !members.contains(&test) => members.push(test),
                _ => {}
            }
        }
        match members.len() {
            1 => members.remove(0),
            _ if is_all => Self::All(members),
            _ => Self::Any(members),
        }
    }

    /// `rules`, where it holds.
    pub fn then(self, rules: Vec<Rule>) -> Vec<Rule> {
        self.around(rules, Rule::When)
    }

    /// `rules`, which prune only where it holds.
    pub fn spares(self, rules: Vec<Rule>) -> Vec<Rule> {
        self.around(rules, Rule::Worth)
    }

    fn around(self, rules: Vec<Rule>, wrap: fn(Self, Vec<Rule>) -> Rule) -> Vec<Rule> {
        match self.constant() {
            Some(true) => rules,
            None if !rules.is_empty() => vec![wrap(self, rules)],
            _ => Vec::new(),
        }
    }
}
