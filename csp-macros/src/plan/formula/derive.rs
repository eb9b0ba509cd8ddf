//! From the root down: the reduction rules that make a claim hold.

use super::bounds::{Deriver, cases};
use super::term::{Pair, Rule, Term, Test};
use super::tree::{Claim, Factor, Sum};

/// The least and the greatest value that are asked of a number.
type Request = (Option<Term>, Option<Term>);

/// For each member, the test that all the others fail theirs.
fn others(tests: &[Test]) -> impl Iterator<Item = Test> {
    (0..tests.len()).map(|at| Test::all(tests[..at].iter().chain(&tests[at + 1..]).cloned()))
}

impl Deriver {
    /// The rules that give `claim` this truth. If that `suffices` for the formula, they may find it entailed.
    pub fn enforce(&self, claim: &Claim, truth: bool, suffices: bool) -> Vec<Rule> {
        let given =
            |a: &Claim, not_a: bool, b: &Claim, of_b: bool| self.refutes(a, not_a).then(self.enforce(b, of_b, false));
        match claim {
            _ if self.halts() => Vec::new(),
            Claim::AtMost(sum) if truth => self.require(sum, (None, Some(0.into()))),
            Claim::AtMost(sum) => self.require(sum, (Some(1.into()), None)),
            // A distance by itself has a rule for its holes.
            Claim::Zero(sum) if truth => {
                self.by_bounds(sum.sole().is_some(), || self.require(sum, (Some(0.into()), Some(0.into()))))
            }
            Claim::Zero(sum) => {
                [self.differ(sum, 0.into()), if suffices { self.after_removal(sum) } else { Vec::new() }].concat()
            }
            Claim::Not(claim) => self.enforce(claim, !truth, suffices),
            Claim::All(claims) | Claim::Any(claims) if truth == matches!(claim, Claim::All(_)) => {
                claims.iter().flat_map(|it| self.enforce(it, truth, suffices && claims.len() == 1)).collect()
            }
            Claim::All(claims) | Claim::Any(claims) if claims.is_empty() => vec![Rule::Fail],
            Claim::All(claims) | Claim::Any(claims) => {
                let tests: Vec<Test> = claims.iter().map(|claim| self.refutes(claim, truth)).collect();
                others(&tests)
                    .zip(claims)
                    .flat_map(|(is_last, it)| is_last.then(self.enforce(it, truth, suffices)))
                    .collect()
            }
            Claim::If(parts) => {
                let branch = |taken: bool, this: &Claim, other: &Claim| {
                    let is_taken = Test::any([self.refutes(&parts[0], !taken), self.refutes(other, truth)]);
                    [given(this, truth, &parts[0], !taken), is_taken.then(self.enforce(this, truth, false))].concat()
                };
                [branch(true, &parts[1], &parts[2]), branch(false, &parts[2], &parts[1])].concat()
            }
            Claim::Iff(sides) => [(0, true), (0, false), (1, true), (1, false)]
                .into_iter()
                .flat_map(|(side, holds)| given(&sides[side], !holds, &sides[1 - side], holds == truth))
                .collect(),
        }
    }

    /// Says that `sum != 0` is entailed once at most one variable is open, if its rules then remove what they must.
    fn after_removal(&self, sum: &Sum) -> Vec<Rule> {
        let linear = match sum.sole().map(|addend| &addend.factor) {
            Some(Factor::Abs(x) | Factor::Distance(x)) => x,
            _ => sum,
        };
        let fixed: Vec<Test> = linear.0.iter().filter_map(|addend| addend.variable().map(Test::Fixed)).collect();
        if linear.is_linear() { Test::any(others(&fixed)).then(vec![Rule::Entailed]) } else { Vec::new() }
    }

    /// The rules that keep a sum within a request, or fail.
    fn require(&self, sum: &Sum, (lo, hi): Request) -> Vec<Rule> {
        let is_beyond = lo.iter().map(|lo| self.hi(sum).below(lo.clone()));
        let is_beyond = Test::any(is_beyond.chain(hi.iter().map(|hi| self.lo(sum).above(hi.clone()))));
        // A variable fails by itself.
        let check = if sum.is_linear() { Vec::new() } else { is_beyond.then(vec![Rule::Fail]) };
        [check, self.narrow(sum, (lo, hi))].concat()
    }

    /// The same, where the bounds of the sum are known to meet each side of the request.
    fn narrow(&self, sum: &Sum, (lo, hi): Request) -> Vec<Rule> {
        let mut rules = Vec::new();
        for (position, addend) in sum.0.iter().enumerate().filter(|entry| !entry.1.is_constant()) {
            let (rest, scale, factor) = (sum.without(position), addend.scale(), &addend.factor);
            let (lo, hi) = (lo.clone().map(|lo| lo - self.hi(&rest)), hi.clone().map(|hi| hi - self.lo(&rest)));
            let (lo, hi) = if addend.literal < 0 { (hi.map(|hi| -hi), lo.map(|lo| -lo)) } else { (lo, hi) };
            if let Factor::Variable(x) = *factor {
                rules.extend(lo.map(|bound| Rule::AtLeast { x, scale: scale.clone(), bound }));
                rules.extend(hi.map(|bound| Rule::AtMost { x, scale, bound }));
                continue;
            }
            let end = |is_upper| scale.clone().times(self.by_bounds(true, || self.end(factor, is_upper)));
            let rises = lo.clone().map_or(false.into(), |lo| end(false).below(lo));
            let falls = hi.clone().map_or(false.into(), |hi| end(true).above(hi));
            let (lo, hi) = (lo.map(|lo| lo.ceiling(scale.clone())), hi.map(|hi| hi.floor(scale)));
            rules.extend(match (factor, lo, hi) {
                (Factor::Remainder(x, k), lo, hi) => Test::any([rises, falls]).spares(self.remainder(x, k, (lo, hi))),
                (Factor::Distance(x), Some(lo), Some(hi)) if lo == hi => {
                    let at = Rule::At(self.pair(x), lo.clone());
                    [vec![at], rises.spares(self.at_least(factor, lo)), falls.spares(self.within(x, hi))].concat()
                }
                (_, lo, hi) => {
                    let rising = rises.spares(lo.map_or_else(Vec::new, |lo| self.at_least(factor, lo)));
                    [rising, falls.spares(hi.map_or_else(Vec::new, |hi| self.at_most(factor, hi)))].concat()
                }
            });
        }
        rules
    }

    fn within(&self, sum: &Sum, magnitude: Term) -> Vec<Rule> {
        self.narrow(sum, (Some(-magnitude.clone()), Some(magnitude)))
    }

    /// The rules for `factor <= bound`, where the bound lies between the factor's.
    fn at_most(&self, factor: &Factor, bound: Term) -> Vec<Rule> {
        let at_most = |sum: &Sum, bound: Term| self.narrow(sum, (None, Some(bound)));
        match factor {
            _ if self.halts() => Vec::new(),
            Factor::Abs(x) => self.within(x, bound),
            Factor::Distance(x) => [vec![Rule::Near(self.pair(x), bound.clone())], self.within(x, bound)].concat(),
            Factor::Max(xs) => xs.iter().flat_map(|x| at_most(x, bound.clone())).collect(),
            Factor::Product(x, y) => {
                let rules = |(x, y): (&Sum, &Sum)| {
                    let is_over = self.hi(x).times(self.lo(y)).above(bound.clone());
                    is_over.spares(self.lo(y).above(0).then(at_most(x, bound.clone().floor(self.lo(y)))))
                };
                [rules((x, y)), rules((y, x))].concat()
            }
            Factor::Square(x) => at_most(x, Term::Root(Box::new(bound))),
            Factor::Quotient(x, k) => at_most(x, (bound + 1).times(self.value(k)) - 1),
            Factor::Item(index, items) => self.item(index, items, (None, Some(bound))),
            Factor::Truth(claim) => bound.below(1).then(self.enforce(claim, false, false)),
            Factor::One | Factor::Datum(_) | Factor::Variable(_) | Factor::Remainder(..) => {
                unreachable!("see `narrow`")
            }
        }
    }

    /// The same for `factor >= bound`.
    fn at_least(&self, factor: &Factor, bound: Term) -> Vec<Rule> {
        let at_least = |sum: &Sum, bound: Term| self.narrow(sum, (Some(bound), None));
        let is_positive = bound.clone().above(0);
        match factor {
            _ if self.halts() => Vec::new(),
            Factor::Abs(x) | Factor::Distance(x) => is_positive.then(self.exclude(x, -bound.clone() + 1, bound - 1)),
            Factor::Max(xs) => {
                let are_short: Vec<Test> = xs.iter().map(|x| self.hi(x).below(bound.clone())).collect();
                others(&are_short).zip(xs).flat_map(|(is_last, x)| is_last.then(at_least(x, bound.clone()))).collect()
            }
            Factor::Product(x, y) => {
                let rules = |(x, y): (&Sum, &Sum)| {
                    let is_under = self.lo(x).times(self.hi(y)).below(bound.clone());
                    is_under.spares(at_least(x, bound.clone().ceiling(self.hi(y))))
                };
                is_positive.then([rules((x, y)), rules((y, x))].concat())
            }
            Factor::Square(x) => is_positive.then(at_least(x, Term::Root(Box::new(bound - 1)) + 1)),
            Factor::Quotient(x, k) => at_least(x, bound.times(self.value(k))),
            Factor::Item(index, items) => self.item(index, items, (Some(bound), None)),
            Factor::Truth(claim) => is_positive.then(self.enforce(claim, true, false)),
            Factor::One | Factor::Datum(_) | Factor::Variable(_) | Factor::Remainder(..) => {
                unreachable!("see `narrow`")
            }
        }
    }

    /// Moves each bound of `x` to the nearest value whose remainder meets the request.
    fn remainder(&self, x: &Sum, k: &Sum, (lo, hi): Request) -> Vec<Rule> {
        let k = self.value(k);
        let lo = Term::max(lo.into_iter().chain([0.into()]));
        let hi = Term::min(hi.into_iter().chain([k.clone() - 1]));
        let (first, last) = (self.lo(x).modulo(k.clone()), self.hi(x).modulo(k.clone()));
        let (short, over) = (lo.clone() - first.clone(), last.clone() - hi.clone());
        let up = Term::choose(first.above(hi), short.clone() + k.clone(), Term::max([short, 0.into()]));
        let down = Term::choose(last.below(lo), over.clone() + k, Term::max([over, 0.into()]));
        let (next, previous) = (self.lo(x) + up, self.hi(x) - down);
        [next.clone().above(previous.clone()).then(vec![Rule::Fail]), self.narrow(x, (Some(next), Some(previous)))]
            .concat()
    }

    /// Rules out the items that miss a request with one side, and passes it on to the last that is left.
    fn item(&self, index: &Sum, items: &[Sum], request: Request) -> Vec<Rule> {
        let cases = cases(index, items);
        let misses = |item: &Sum| match request.clone() {
            (Some(lo), _) => self.hi(item).below(lo),
            (_, hi) => hi.map_or(false.into(), |hi| self.lo(item).above(hi)),
        };
        let are_out: Vec<Test> =
            cases.iter().map(|(case, item)| Test::any([self.refutes(case, true), misses(item)])).collect();
        let rules = |(is_last, (case, item)): (Test, &(Claim, &Sum))| {
            [misses(item).then(self.enforce(case, false, false)), is_last.then(self.narrow(item, request.clone()))]
                .concat()
        };
        others(&are_out).zip(&cases).flat_map(rules).collect()
    }

    /// The rules that keep a sum out of `from..=to`.
    fn exclude(&self, sum: &Sum, from: Term, to: Term) -> Vec<Rule> {
        if !sum.is_linear() {
            let rises = self.lo(sum).at_least(from.clone()).then(self.require(sum, (Some(to.clone() + 1), None)));
            return [rises, self.hi(sum).at_most(to).then(self.require(sum, (None, Some(from - 1))))].concat();
        }
        let rule = |position: usize| {
            let (addend, rest) = (&sum.0[position], sum.without(position));
            let (from, to) = (from.clone() - self.lo(&rest), to.clone() - self.hi(&rest));
            let (from, to) = if addend.literal < 0 { (-to, -from) } else { (from, to) };
            Some(Rule::Exclude(addend.variable()?, from.ceiling(addend.scale()), to.floor(addend.scale())))
        };
        (0..sum.0.len()).filter_map(rule).collect()
    }

    /// The rules that keep a sum from `value`, or fail.
    fn differ(&self, sum: &Sum, value: Term) -> Vec<Rule> {
        if sum.open().next().is_none() {
            return self.value(sum).equals(value).then(vec![Rule::Fail]);
        }
        let mut rules = Vec::new();
        for (position, addend) in sum.0.iter().enumerate().filter(|entry| !entry.1.is_constant()) {
            let rest = sum.without(position);
            let wanted = addend.signed(value.clone() - self.value(&rest));
            let is_reached = Test::all([self.is_fixed(&rest), wanted.clone().modulo(addend.scale()).equals(0)]);
            rules.extend(is_reached.then(self.differ_factor(&addend.factor, wanted.floor(addend.scale()))));
        }
        rules
    }

    fn differ_factor(&self, factor: &Factor, value: Term) -> Vec<Rule> {
        match factor {
            _ if self.halts() => Vec::new(),
            Factor::Variable(x) => vec![Rule::Remove(*x, value)],
            Factor::Abs(x) | Factor::Distance(x) => {
                let mut rules = [self.differ(x, value.clone()), self.differ(x, -value.clone())].concat();
                if matches!(factor, Factor::Distance(_)) {
                    let Pair(x, y, constant) = self.pair(x);
                    rules.extend(between(x, y, value.clone(), -constant.clone()));
                    rules.extend(between(y, x, value.clone(), constant));
                }
                value.at_least(0).then(rules)
            }
            _ => {
                let sum = Sum::from(factor.clone());
                let rises =
                    self.lo(&sum).equals(value.clone()).then(self.require(&sum, (Some(value.clone() + 1), None)));
                [rises, self.hi(&sum).equals(value.clone()).then(self.require(&sum, (None, Some(value - 1))))].concat()
            }
        }
    }
}

/// Takes from `x` the value, after a shift, that is at `distance` from the only two values of `y`.
fn between(x: usize, y: usize, distance: Term, shift: Term) -> Vec<Rule> {
    let straddles = (Term::Hi(y) - Term::Lo(y)).equals(distance.clone().times(2.into()));
    Test::all([straddles, Test::Sparse(y)]).then(vec![Rule::Remove(x, Term::Lo(y) + distance + shift)])
}
