//! Pugh's Omega test: whether linear equations and inequalities have an integer solution, and one
//! such solution.

use std::collections::BTreeMap;

use super::budget::{Budget, GaveUp};

/// Eliminations in a row. This keeps the recursion within the compiler's stack.
const MAX_DEPTH: usize = 300;

/// `constant + coefficients[0] * x0 + ..`; coefficients past the end are zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Linear {
    pub coefficients: Vec<i128>,
    pub constant: i128,
}

/// Values of the unknowns; those past the end are zero.
pub type Model = Vec<i128>;

/// Each of `zero` is 0, and each of `non_negative` at least 0.
#[derive(Clone, Debug, Default)]
pub struct System {
    pub zero: Vec<Linear>,
    pub non_negative: Vec<Linear>,
}

/// `a * b + c`, kept clear of the ends of the type so that it can be negated and rounded.
fn multiply_add(a: i128, b: i128, c: i128) -> Result<i128, GaveUp> {
    let result = a.checked_mul(b).and_then(|product| product.checked_add(c));
    result.filter(|value| value.unsigned_abs() < 1 << 126).ok_or(GaveUp)
}

fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a.abs()
}

impl Linear {
    pub fn constant(constant: i128) -> Linear {
        Linear { coefficients: Vec::new(), constant }
    }

    pub fn unknown(index: usize) -> Linear {
        let mut coefficients = vec![0; index + 1];
        coefficients[index] = 1;
        Linear { coefficients, constant: 0 }
    }

    /// `self + factor * other`.
    pub fn plus(&self, factor: i128, other: &Linear) -> Result<Linear, GaveUp> {
        let mut sum = self.clone();
        sum.coefficients.resize(self.coefficients.len().max(other.coefficients.len()), 0);
        for (total, &addend) in sum.coefficients.iter_mut().zip(&other.coefficients) {
            if addend != 0 {
                *total = multiply_add(factor, addend, *total)?;
            }
        }
        sum.constant = multiply_add(factor, other.constant, self.constant)?;
        Ok(sum)
    }

    pub fn times(&self, factor: i128) -> Result<Linear, GaveUp> {
        Linear::default().plus(factor, self)
    }

    pub fn offset(&self, amount: i128) -> Result<Linear, GaveUp> {
        self.plus(1, &Linear::constant(amount))
    }

    pub fn value(&self, model: &[i128]) -> Result<i128, GaveUp> {
        self.coefficients.iter().zip(model).try_fold(self.constant, |sum, (&a, &x)| multiply_add(a, x, sum))
    }

    fn coefficient(&self, unknown: usize) -> i128 {
        self.coefficients.get(unknown).copied().unwrap_or(0)
    }

    /// Divides by the coefficients' common divisor, rounding the constant down. Says whether that
    /// was exact.
    fn reduce(&mut self) -> bool {
        while self.coefficients.last() == Some(&0) {
            self.coefficients.pop();
        }
        let divisor = self.coefficients.iter().fold(0, |divisor, &a| gcd(a, divisor));
        if divisor == 0 {
            return self.constant == 0;
        }
        let exact = self.constant % divisor == 0;
        self.coefficients.iter_mut().for_each(|a| *a /= divisor);
        self.constant = self.constant.div_euclid(divisor);
        exact
    }
}

fn assign(mut model: Model, unknown: usize, value: i128) -> Model {
    model.resize(model.len().max(unknown + 1), 0);
    model[unknown] = value;
    model
}

impl System {
    pub(super) fn solve(self, budget: &mut Budget) -> Result<Option<Model>, GaveUp> {
        self.solve_at(0, budget)
    }

    fn solve_at(mut self, depth: usize, budget: &mut Budget) -> Result<Option<Model>, GaveUp> {
        let rows = self.zero.iter().chain(&self.non_negative);
        budget.spend(rows.map(|row| row.coefficients.len() + 8).sum())?;
        if depth > MAX_DEPTH {
            return Err(GaveUp);
        }
        while let Some(mut equation) = self.zero.pop() {
            if !equation.reduce() {
                return Ok(None);
            }
            if !equation.coefficients.is_empty() {
                return self.eliminate_equation(equation, depth + 1, budget);
            }
        }
        if !self.tighten() {
            return Ok(None);
        }
        if !self.zero.is_empty() {
            return self.solve_at(depth + 1, budget);
        }
        match self.easiest_unknown() {
            Some(unknown) => self.eliminate_unknown(unknown, depth + 1, budget),
            None => Ok(Some(Model::new())),
        }
    }

    /// Solves for an unknown with coefficient ±1. Without one, a change of variable leaves each
    /// coefficient its remainder by the least, as in Euclid's algorithm.
    fn eliminate_equation(
        mut self,
        equation: Linear,
        depth: usize,
        budget: &mut Budget,
    ) -> Result<Option<Model>, GaveUp> {
        let present = equation.coefficients.iter().copied().enumerate().filter(|&(_, a)| a != 0);
        let (unknown, pivot) = present.min_by_key(|&(_, a)| a.abs()).ok_or(GaveUp)?;
        // The old value of the unknown is the new one plus `change`.
        let change = if pivot.abs() == 1 {
            equation.times(-pivot)?
        } else {
            let quotients = equation.coefficients.iter().map(|a| -a.div_euclid(pivot));
            let coefficients = assign(quotients.collect(), unknown, 0);
            let change = Linear { coefficients, constant: -equation.constant.div_euclid(pivot) };
            self.zero.push(equation);
            change
        };
        for row in self.zero.iter_mut().chain(&mut self.non_negative) {
            if row.coefficient(unknown) != 0 {
                *row = row.plus(row.coefficient(unknown), &change)?;
            }
        }
        let Some(model) = self.solve_at(depth, budget)? else {
            return Ok(None);
        };
        let value = change.plus(1, &Linear::unknown(unknown))?.value(&model)?;
        Ok(Some(assign(model, unknown, value)))
    }

    /// Keeps the strongest of parallel inequalities, and makes an equation of two that meet.
    /// False on a contradiction.
    fn tighten(&mut self) -> bool {
        let mut strongest = BTreeMap::new();
        for mut row in self.non_negative.drain(..) {
            row.reduce();
            if !row.coefficients.is_empty() {
                let constant = strongest.entry(row.coefficients).or_insert(row.constant);
                *constant = row.constant.min(*constant);
            } else if row.constant < 0 {
                return false;
            }
        }
        for (coefficients, &constant) in &strongest {
            let opposite: Vec<i128> = coefficients.iter().map(|a| -a).collect();
            let row = Linear { coefficients: coefficients.clone(), constant };
            match strongest.get(&opposite).map(|other| other + constant) {
                Some(..0) => return false,
                Some(0) if opposite < *coefficients => self.zero.push(row),
                Some(0) => {}
                _ => self.non_negative.push(row),
            }
        }
        true
    }

    /// Prefers an unknown whose elimination is exact, and then one that makes few rows.
    fn easiest_unknown(&self) -> Option<usize> {
        let width = self.non_negative.iter().map(|row| row.coefficients.len()).max()?;
        let cost = |unknown| {
            let (mut counts, mut largest) = ([0, 0], [0, 0]);
            for row in &self.non_negative {
                let a = row.coefficient(unknown);
                if a != 0 {
                    let side = usize::from(a < 0);
                    counts[side] += 1usize;
                    largest[side] = a.abs().max(largest[side]);
                }
            }
            (counts != [0, 0]).then(|| (largest[0].min(largest[1]).max(1), counts[0] * counts[1], unknown))
        };
        (0..width).filter_map(cost).min().map(|(.., unknown)| unknown)
    }

    fn eliminate_unknown(self, unknown: usize, depth: usize, budget: &mut Budget) -> Result<Option<Model>, GaveUp> {
        let with_sign = |sign| self.non_negative.iter().filter(move |row| row.coefficient(unknown).signum() == sign);
        let largest = |sign| with_sign(sign).map(|row| row.coefficient(unknown).abs()).max().unwrap_or(1);
        // The real shadow has a point wherever the unknown has a real value; the dark shadow only
        // where its bounds are far enough apart to hold an integer.
        let shadow = |dark: bool, budget: &mut Budget| {
            let mut non_negative: Vec<Linear> = with_sign(0).cloned().collect();
            for lower in with_sign(1) {
                for upper in with_sign(-1) {
                    budget.spend(lower.coefficients.len().max(upper.coefficients.len()) + 8)?;
                    let (a, b) = (lower.coefficient(unknown), -upper.coefficient(unknown));
                    let gap = if dark { multiply_add(a - 1, b - 1, 0)? } else { 0 };
                    non_negative.push(lower.times(b)?.plus(a, upper)?.offset(-gap)?);
                }
            }
            System { zero: Vec::new(), non_negative }.solve_at(depth, budget)
        };
        if let Some(model) = shadow(true, budget)? {
            return self.extend(model, unknown).map(Some);
        }
        if largest(1) == 1 || largest(-1) == 1 || shadow(false, budget)?.is_none() {
            return Ok(None);
        }
        // A solution outside the dark shadow lies close to one of the bounds on either side.
        let side = if largest(1) <= largest(-1) { 1 } else { -1 };
        let across = largest(-side);
        for bound in with_sign(side) {
            let a = bound.coefficient(unknown).abs();
            for distance in 0..=multiply_add(a, across, -a - across)?.div_euclid(across) {
                let splinter = System { zero: vec![bound.offset(-distance)?], non_negative: self.non_negative.clone() };
                if let Some(model) = splinter.solve_at(depth, budget)? {
                    return Ok(Some(model));
                }
            }
        }
        Ok(None)
    }

    /// Gives the unknown the value nearest to zero that its bounds allow.
    fn extend(&self, model: Model, unknown: usize) -> Result<Model, GaveUp> {
        let model = assign(model, unknown, 0);
        let mut value = 0;
        for row in &self.non_negative {
            match row.coefficient(unknown) {
                0 => {}
                a @ 1.. => value = value.max(-row.value(&model)?.div_euclid(a)),
                a => value = value.min(row.value(&model)?.div_euclid(-a)),
            }
        }
        Ok(assign(model, unknown, value))
    }
}
