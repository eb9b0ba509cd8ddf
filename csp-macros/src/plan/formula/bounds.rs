//! From the leaves up: the bounds of each number, and the test that a claim cannot have a truth.

use std::cell::Cell;

use super::term::{Pair, Term, Test};
use super::tree::{Addend, Claim, Factor, Sum};

/// The most steps for one formula. Nested conditions double the work at each level, and the code with it.
const MOST_STEPS: usize = 3000;
/// Beyond every value of a formula.
const INFINITY: i128 = 1 << 31;

/// Derives the rules of one formula. Past its budget it gives nonsense, and says so in [`Self::is_exhausted`].
#[derive(Default)]
pub struct Deriver {
    steps: Cell<usize>,
    ignores_gaps: Cell<bool>,
}

impl Addend {
    /// The magnitude of its coefficient.
    pub(super) fn scale(&self) -> Term {
        Term::from(self.literal.abs()).times(self.datum.map_or(1.into(), Term::Datum))
    }

    pub(super) fn signed(&self, term: Term) -> Term {
        if self.literal < 0 { -term } else { term }
    }
}

/// Each item of a look-up, with the claim that it is the one.
pub fn cases<'a>(index: &Sum, items: &'a [Sum]) -> Vec<(Claim, &'a Sum)> {
    let is_at = |at: usize| match &index.0[..] {
        [Addend { factor: Factor::Truth(claim), .. }] if at == 1 => (**claim).clone(),
        [Addend { factor: Factor::Truth(claim), .. }] => (**claim).clone().negated(),
        _ => Claim::Zero(index.clone().plus(-(at as i128))),
    };
    items.iter().enumerate().map(|(at, item)| (is_at(at), item)).collect()
}

impl Deriver {
    pub fn is_exhausted(&self) -> bool {
        self.steps.get() > MOST_STEPS
    }

    /// Counts a step, and tells whether there was none left.
    pub(super) fn halts(&self) -> bool {
        self.steps.set(self.steps.get() + 1);
        self.is_exhausted()
    }

    /// What `derive` gives, and if it `ignores_gaps` without a look at the holes of distances.
    pub fn by_bounds<T>(&self, ignores_gaps: bool, derive: impl FnOnce() -> T) -> T {
        let before = self.ignores_gaps.replace(self.ignores_gaps.get() || ignores_gaps);
        let derived = derive();
        self.ignores_gaps.set(before);
        derived
    }

    pub(super) fn lo(&self, sum: &Sum) -> Term {
        self.total(sum, |addend| self.end(&addend.factor, addend.literal < 0))
    }

    pub(super) fn hi(&self, sum: &Sum) -> Term {
        self.total(sum, |addend| self.end(&addend.factor, addend.literal > 0))
    }

    /// The value of a sum that is fixed.
    pub(super) fn value(&self, sum: &Sum) -> Term {
        self.total(sum, |addend| addend.variable().map_or_else(|| self.end(&addend.factor, false), Term::Value))
    }

    pub(super) fn is_fixed(&self, sum: &Sum) -> Test {
        Test::all(sum.open().map(|addend| match &addend.factor {
            Factor::Variable(x) => Test::Fixed(*x),
            factor => self.end(factor, false).equals(self.end(factor, true)),
        }))
    }

    fn total(&self, sum: &Sum, of: impl Fn(&Addend) -> Term) -> Term {
        sum.0.iter().fold(0.into(), |total, addend| total + addend.signed(addend.scale().times(of(addend))))
    }

    pub(super) fn pair(&self, difference: &Sum) -> Pair {
        let (x, y) = difference.difference().expect("a distance is that of two variables");
        Pair(x, y, self.value(&Sum(difference.0.iter().filter(|addend| addend.is_constant()).cloned().collect())))
    }

    /// The least or the greatest value of a factor.
    pub(super) fn end(&self, factor: &Factor, is_upper: bool) -> Term {
        let end = |sum: &Sum| if is_upper { self.hi(sum) } else { self.lo(sum) };
        match factor {
            _ if self.halts() => 0.into(),
            Factor::One => 1.into(),
            Factor::Datum(at) => Term::Datum(*at),
            Factor::Variable(x) if is_upper => Term::Hi(*x),
            Factor::Variable(x) => Term::Lo(*x),
            Factor::Abs(x) | Factor::Distance(x) if is_upper => Term::max([self.hi(x), -self.lo(x)]),
            Factor::Distance(x) if !self.ignores_gaps.get() => {
                Term::max([self.lo(x), -self.hi(x), Term::Gap(Box::new(self.pair(x)))])
            }
            Factor::Abs(x) | Factor::Distance(x) => Term::max([self.lo(x), -self.hi(x), 0.into()]),
            Factor::Max(xs) => Term::max(xs.iter().map(end)),
            Factor::Product(x, y) => end(x).times(end(y)),
            Factor::Square(x) => end(x).times(end(x)),
            Factor::Quotient(x, k) => end(x).floor(self.value(k)),
            Factor::Remainder(x, k) => {
                let k = self.value(k);
                let is_one_round = (self.lo(x).modulo(k.clone()) + self.hi(x) - self.lo(x)).below(k.clone());
                Term::choose(is_one_round, end(x).modulo(k.clone()), if is_upper { k - 1 } else { 0.into() })
            }
            Factor::Item(index, items) => {
                let beyond = Term::from(if is_upper { -INFINITY } else { INFINITY });
                let extremum = |ends: Vec<Term>| if is_upper { Term::max(ends) } else { Term::min(ends) };
                let cases = cases(index, items).into_iter().map(|(case, item)| (self.refutes(&case, true), end(item)));
                match <[_; 2]>::try_from(cases.collect::<Vec<_>>()) {
                    Ok([(not_a, a), (not_b, b)]) => {
                        Term::choose(not_a, b.clone(), Term::choose(not_b, a.clone(), extremum(vec![a, b])))
                    }
                    Err(cases) => {
                        extremum(cases.into_iter().map(|(not, it)| Term::choose(not, beyond.clone(), it)).collect())
                    }
                }
            }
            Factor::Truth(claim) => {
                Term::choose(self.refutes(claim, is_upper), i128::from(!is_upper).into(), i128::from(is_upper).into())
            }
        }
    }

    /// The test that `claim` cannot have this truth.
    pub fn refutes(&self, claim: &Claim, truth: bool) -> Test {
        let either =
            |a: &Claim, of_a: bool, b: &Claim, of_b: bool| Test::any([self.refutes(a, of_a), self.refutes(b, of_b)]);
        match claim {
            _ if self.halts() => false.into(),
            Claim::AtMost(sum) if truth => self.lo(sum).above(0),
            Claim::AtMost(sum) => self.hi(sum).at_most(0),
            Claim::Zero(sum) if truth => self.misses_zero(sum),
            Claim::Zero(sum) => Test::all([self.is_fixed(sum), self.value(sum).equals(0)]),
            Claim::Not(claim) => self.refutes(claim, !truth),
            Claim::All(claims) | Claim::Any(claims) => {
                let tests = claims.iter().map(|claim| self.refutes(claim, truth));
                if truth == matches!(claim, Claim::All(_)) { Test::any(tests) } else { Test::all(tests) }
            }
            Claim::If(parts) => {
                let [condition, then, otherwise] = &**parts;
                Test::all([either(condition, true, then, truth), either(condition, false, otherwise, truth)])
            }
            Claim::Iff(sides) => {
                Test::all([true, false].map(|first| either(&sides[0], first, &sides[1], first == truth)))
            }
        }
    }

    /// The test that a sum is not 0: by its bounds, and if it has at most two terms by their holes.
    fn misses_zero(&self, sum: &Sum) -> Test {
        let (count, mut tests) = (sum.open().count(), Vec::new());
        if !(count == 1 && sum.is_linear()) {
            tests.extend(self.by_bounds(count == 1, || [self.lo(sum).above(0), self.hi(sum).below(0)]));
        }
        for (position, addend) in sum.0.iter().enumerate().filter(|_| count <= 2) {
            let rest = sum.without(position);
            let wanted = addend.signed(-self.value(&rest));
            let (remainder, value) = (wanted.clone().modulo(addend.scale()), wanted.floor(addend.scale()));
            let is_missing = match &addend.factor {
                Factor::Variable(x) => Test::Lacks(*x, value),
                Factor::Distance(x) if count == 1 && !self.ignores_gaps.get() => Test::Misses(self.pair(x), value),
                _ => continue,
            };
            tests.push(Test::all([self.is_fixed(&rest), Test::any([remainder.is_not_zero(), is_missing])]));
        }
        Test::any(tests)
    }
}
