//! Draws the statements of a sample, around a planted point that most of them accept.

use super::syntax::{Claim, Function, Global, Int, total};
use super::{Flavour, Sample};
use crate::harness::Dice;
use crate::model::flat::Consistency;
use crate::store::{IntSet, LIMIT, Relation};

/// The most assignments of a sample.
const ASSIGNMENTS: usize = 520;
const RELATIONS: [Relation; 5] =
    [Relation::AtMost, Relation::AtMost, Relation::AtMost, Relation::Equal, Relation::NotEqual];

struct Drawer {
    dice: Dice,
    domains: Vec<Vec<i64>>,
    planted: Vec<i64>,
    /// Whether some numbers are near the limits.
    is_extreme: bool,
    maximize: bool,
    /// What has been drawn, so that it can be repeated.
    ints: Vec<Int>,
    sums: Vec<Vec<(i64, Int)>>,
}

pub fn sample(flavour: Flavour, seed: u64) -> Sample {
    let (mut dice, (domains, planted, ints, sums)) = (Dice::new(seed), Default::default());
    let mut drawer =
        Drawer { is_extreme: dice.one_in(4), maximize: dice.one_in(2), dice, domains, planted, ints, sums };
    let (claims, objective) = match flavour {
        Flavour::Mixed => drawer.mixed(),
        Flavour::Linear => drawer.linear(),
        Flavour::Packing => drawer.packing(1),
        Flavour::Large => drawer.packing(2),
        Flavour::Tour => drawer.tour(),
    };
    Sample { flavour, seed, maximize: drawer.maximize, domains: drawer.domains, claims, objective }
}

impl Drawer {
    fn several<T>(&mut self, least: i64, most: i64, mut draw: impl FnMut(&mut Self) -> T) -> Vec<T> {
        (0..self.dice.int(least..=most)).map(|_| draw(self)).collect()
    }

    /// Declares variables until they have as many assignments as brute force can take.
    fn declare(&mut self, sizes: &[i64]) {
        let mut count = 1;
        loop {
            let size = self.dice.pick(sizes);
            count *= size as usize;
            if count > ASSIGNMENTS {
                return;
            }
            let (mut value, mut step) =
                (self.dice.pick(&[0, 0, 0, 0, 1, -1, -2]), self.dice.pick(&[1, 1, 1, 1, 2, 40]));
            if self.is_extreme && self.dice.one_in(3) {
                let (far, top) = (LIMIT / size, LIMIT - size + 1);
                (value, step) =
                    self.dice.pick(&[(top, 1), (-LIMIT, 1), (0, far), (-far, far), (1 << 31, 1), (0, 1 << 29)]);
            }
            let has_holes = step > 1 || size > 2 && self.dice.one_in(5) && value < LIMIT / 2;
            let next = |_| {
                let next = value + if has_holes && self.dice.one_in(2) { step.max(2) } else { 1 };
                std::mem::replace(&mut value, next)
            };
            let domain: Vec<i64> = (0..size).map(next).collect();
            self.planted.push(self.dice.pick(&domain));
            self.domains.push(domain);
        }
    }

    fn position(&mut self) -> usize {
        self.dice.index(self.domains.len())
    }

    fn var(&mut self) -> Int {
        Int::Var(self.position())
    }

    fn factor(&mut self, most: i64) -> i64 {
        let large = [LIMIT, LIMIT - 1, LIMIT / 7, 1 << 58, (1 << 53) + 1, 1 << 31, 1_000_000_007];
        let size =
            if self.is_extreme && self.dice.one_in(4) { self.dice.pick(&large) } else { self.dice.int(1..=most) };
        if self.dice.one_in(3) { -size } else { size }
    }

    /// A variable, a view or a constant, or while there is `depth` perhaps a function.
    fn int(&mut self, depth: u32) -> Int {
        match self.dice.index(if depth > 0 { 14 } else { 8 }) {
            0 => Int::Constant(self.dice.int(0..=3)),
            1 => Int::Sum(vec![(self.dice.pick(&[1, -1]), self.var()), (self.dice.int(-2..=2), Int::Constant(1))]),
            2..8 => self.var(),
            _ => self.function(depth - 1),
        }
    }

    fn function(&mut self, depth: u32) -> Int {
        if !self.ints.is_empty() && self.dice.one_in(5) {
            return self.ints[self.dice.index(self.ints.len())].clone();
        }
        let pairs = [Function::Distance, Function::Product, Function::Product, Function::Quotient, Function::Remainder];
        let is_constant = !self.dice.one_in(3);
        let cell = |this: &mut Self| if is_constant { Int::Constant(this.factor(9)) } else { this.int(0) };
        let int = match self.dice.index(10) {
            0 => Int::Apply(Function::Abs, vec![self.int(depth)]),
            1 => Int::Apply(self.dice.pick(&[Function::Max, Function::Min]), self.several(2, 3, |it| it.int(depth))),
            2 | 3 => Int::Apply(self.dice.pick(&pairs), self.several(2, 2, |it| it.int(depth))),
            4 | 5 => Int::Apply(Function::Item, [vec![self.int(depth)], self.several(2, 4, cell)].concat()),
            6 => {
                let (width, height) = (self.dice.int(2..=3), self.dice.int(2..=3));
                let cells = self.several(width * height, width * height, cell);
                Int::Apply(Function::Cell(width as usize), [vec![self.int(0), self.int(0)], cells].concat())
            }
            7 => Int::Count(self.several(2, 4, |it| it.claim(0))),
            8 => Int::Truth(Box::new(self.claim(depth))),
            _ => Int::Sum(self.terms(depth)),
        };
        self.ints.push(int.clone());
        int
    }

    fn terms(&mut self, depth: u32) -> Vec<(i64, Int)> {
        if !self.sums.is_empty() && self.dice.one_in(4) {
            let (factor, at) = (self.dice.pick(&[1, 1, -1, -1, 2]), self.dice.index(self.sums.len()));
            return self.sums[at].iter().map(|(a, item)| (a.saturating_mul(factor), item.clone())).collect();
        }
        let most = self.dice.pick(&[1, 3, 9]);
        let terms = self.several(2, 4, |it| (it.factor(most), it.int(depth)));
        self.sums.push(terms.clone());
        terms
    }

    /// A comparison that the planted point meets with `slack` to spare.
    fn compare(&mut self, terms: Vec<(i64, Int)>, relation: Relation, slack: i64) -> Claim {
        let constant = -total(&terms, &self.planted).unwrap_or(0) - i128::from(slack);
        Claim::Compare(terms, constant, relation)
    }

    fn atom(&mut self) -> Claim {
        let (at, sign) = (self.position(), self.dice.pick(&[1, -1]));
        let value = self.dice.pick(&self.domains[at]);
        Claim::Compare(vec![(sign, Int::Var(at))], (-sign * value).into(), self.dice.pick(&RELATIONS))
    }

    fn rows(&mut self, count: i64, width: i64) -> Vec<Vec<i128>> {
        self.several(count / 2, count, |it| it.several(width, width, |it| it.dice.int(0..=2).into()))
    }

    fn global(&mut self) -> Claim {
        let (len, depth) = (self.dice.int(2..=3), self.dice.one_in(4).into());
        let levels = [Consistency::Default, Consistency::Default, Consistency::Bounds, Consistency::Domain];
        let (global, count) = match self.dice.index(10) {
            0 => (Global::AllDifferent(self.dice.pick(&levels)), len + 1),
            1 => (Global::Increasing, 3),
            2 => (Global::Lex, 2 * len),
            3 => (Global::Circuit, len),
            4 => (Global::Inverse, 4),
            5 => (Global::Cardinality, len + 2),
            6 => (Global::NoOverlap, 2 * len),
            7 => (Global::Cumulative, 3 * len + 1),
            8 => (Global::Table(self.rows(6 * len, len)), len),
            _ => (Global::Regular([vec![vec![0], vec![self.dice.int(0..=2).into()]], self.rows(14, 3)].concat()), 3),
        };
        // Random operands would seldom meet it.
        let draw = |this: &mut Self| Claim::Global(global.clone(), this.several(count, count, |it| it.int(depth)));
        for _ in 0..30 {
            let claim = draw(self);
            if claim.holds(&self.planted) {
                return claim;
            }
        }
        draw(self)
    }

    fn claim(&mut self, depth: u32) -> Claim {
        match self.dice.index(if depth > 0 { 14 } else { 5 }) {
            0..3 => self.atom(),
            3..7 => {
                let (terms, relation) = (self.terms(depth.min(1)), self.dice.pick(&RELATIONS));
                let slack = self.dice.pick(&[0, 0, 0, 1, 3, -1]);
                self.compare(terms, relation, slack)
            }
            7 => {
                Claim::Member(self.int(1), self.several(1, 4, |it| it.dice.int(-2..=4)).into_iter().collect::<IntSet>())
            }
            8 => Claim::Is(self.position(), self.function(0)),
            9 => Claim::Any(self.several(2, 3, |it| it.claim(depth - 1))),
            10 => Claim::Not(Box::new(self.claim(depth - 1))),
            _ => self.global(),
        }
    }

    /// What presolve looks for.
    fn pattern(&mut self) -> Vec<Claim> {
        let implies = |a: &Claim, b: &Claim| Claim::If(Box::new([a.clone(), b.clone()]));
        match self.dice.index(7) {
            0..3 => {
                let terms = vec![(1, self.var()), (self.dice.pick(&[-1, -1, -1, 1, 2, -3]), self.var())];
                vec![self.compare(terms, Relation::Equal, 0)]
            }
            3 => {
                let xs = self.several(3, 4, Self::var);
                let pairs = (0..xs.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
                let differ = |(i, j): (usize, usize)| {
                    Claim::Compare(vec![(1, xs[i].clone()), (-1, xs[j].clone())], 0, Relation::NotEqual)
                };
                pairs.map(differ).collect()
            }
            4 => {
                let cycle = self.several(2, 3, |it| it.claim(0));
                (0..cycle.len()).map(|at| implies(&cycle[at], &cycle[(at + 1) % cycle.len()])).collect()
            }
            5 => {
                let (mut terms, switch) = (self.terms(0), Int::Truth(Box::new(self.atom())));
                terms.push((self.dice.pick(&[-1000, 1000, -LIMIT / 2]), switch));
                let slack = self.dice.int(0..=2);
                vec![self.compare(terms, Relation::AtMost, slack)]
            }
            _ => {
                let modulus = self.dice.int(2..=5);
                let mut terms = self.several(2, 3, |it| (modulus * it.dice.int(-3..=3), it.var()));
                terms.push((1, self.var()));
                vec![self.compare(terms, Relation::Equal, 0)]
            }
        }
    }

    /// Mostly those that accept the planted point.
    fn fitting(&mut self, most: i64, mut draw: impl FnMut(&mut Self) -> Vec<Claim>) -> Vec<Claim> {
        let mut claims = self.several(1, most, |it| draw(it)).concat();
        claims.retain(|claim| claim.holds(&self.planted) || self.dice.one_in(12));
        claims
    }

    fn weighted(&mut self, most: i64) -> Vec<(i64, Int)> {
        (0..self.domains.len()).map(|at| (self.factor(most), Int::Var(at))).collect()
    }

    fn objective(&mut self) -> Int {
        match self.dice.index(6) {
            0 => self.var(),
            1 => self.function(1),
            2 => Int::Sum(self.several(2, 5, |it| (it.factor(5), it.function(0)))),
            3 => Int::Apply(Function::Max, self.several(2, 3, |it| Int::Sum(it.terms(0)))),
            _ => Int::Sum(self.weighted(9)),
        }
    }

    fn mixed(&mut self) -> (Vec<Claim>, Int) {
        self.declare(&[1, 2, 2, 2, 3, 3, 3, 4, 4, 5]);
        let claims = self.fitting(7, |it| match it.dice.index(8) {
            0..3 => it.pattern(),
            3 => vec![Claim::If(Box::new([it.claim(0), it.claim(1)]))],
            4 => vec![Claim::Iff(Box::new([it.claim(0), it.claim(1)]))],
            _ => vec![it.claim(2)],
        });
        (claims, self.objective())
    }

    fn linear(&mut self) -> (Vec<Claim>, Int) {
        self.declare(&[2, 2, 2, 2, 3, 4, 5, 18]);
        let claims = self.fitting(6, |it| match it.dice.index(6) {
            0 | 1 => it.pattern(),
            2 => vec![Claim::Any(it.several(2, 2, Self::atom))],
            3 => vec![Claim::If(Box::new([it.atom(), it.claim(0)]))],
            4 => vec![Claim::Is(it.position(), Int::Sum(it.terms(0)))],
            _ => vec![it.claim(0)],
        });
        (claims, if self.dice.one_in(3) { self.var() } else { Int::Sum(self.weighted(9)) })
    }

    fn packing(&mut self, scale: i64) -> (Vec<Claim>, Int) {
        (0..scale).for_each(|_| self.declare(&[2, 2, 2, 2, 2, 2, 2, 3, 4]));
        let mut claims = self.fitting(3 * scale, |it| {
            let (terms, slack) = (it.weighted(30), it.dice.int(0..=9));
            vec![it.compare(terms, Relation::AtMost, slack)]
        });
        claims.extend(self.fitting(3, |it| {
            let atoms = it.several(3, 4, Self::atom);
            let pairs = (0..atoms.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
            pairs.map(|(i, j)| Claim::Any(vec![atoms[i].clone(), atoms[j].clone()])).collect()
        }));
        claims.extend(self.fitting(scale * scale, |it| vec![it.claim(1)]));
        let mut terms = self.weighted(30);
        // Gains that follow the weights leave the relaxation the most fractional.
        if let Some(Claim::Compare(weights, ..)) = claims.first().filter(|_| !self.dice.one_in(3)) {
            let sign = if self.maximize { 1 } else { -1 };
            terms = weights.iter().map(|(a, x)| (sign * (a / 2 + self.dice.int(0..=4)), x.clone())).collect();
        }
        terms.extend(self.several(0, scale, |it| (it.factor(9), it.function(0))));
        (claims, if self.dice.one_in(6) { self.objective() } else { Int::Sum(terms) })
    }

    /// Each node may go to the next, and to a few others.
    fn tour(&mut self) -> (Vec<Claim>, Int) {
        let count = self.dice.int(5..=6);
        for node in 0..count {
            let steps = [1, self.dice.int(2..=count - 1), if self.dice.one_in(4) { 1 } else { count - 1 }];
            self.domains.push(steps.iter().map(|step| (node + step) % count).collect::<IntSet>().iter().collect());
            self.planted.push((node + 1) % count);
        }
        let next: Vec<Int> = (0..count as usize).map(Int::Var).collect();
        let mut length = |x: &Int| {
            let cells = self.several(count, count, |it| Int::Constant(it.factor(30)));
            (1, Int::Apply(Function::Item, [vec![x.clone()], cells].concat()))
        };
        let objective = Int::Sum(next.iter().map(&mut length).collect());
        let mut claims = self.fitting(1, |it| vec![it.claim(0)]);
        claims.push(Claim::Global(Global::Circuit, next));
        (claims, objective)
    }
}
