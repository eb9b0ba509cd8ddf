//! Solves equations in the integers, whatever the bounds. That finds a clash of remainders, which neither bounds nor
//! the relaxation can, and the variables that have only one value or one remainder.

use super::{Kind, Linear, Presolver};
use crate::engine::{Condition, Reduction};
use crate::sort;
use crate::store::{DeclaredBounds, Relation, VarId, gcd};

/// The most variables of one system: solving it takes their cube.
const MOST_UNKNOWNS: usize = 128;
/// The most products for all systems: some milliseconds.
const EFFORT: usize = 1 << 22;
/// A variable with fewer values is searched as fast as its quotient would be.
const NARROWEST: u64 = 16;

/// Every integer solution: `origin` plus any multiples of the vectors of `basis`.
struct Lattice {
    origin: Vec<i128>,
    basis: Vec<Vec<i128>>,
}

fn dot(terms: &[(i128, usize)], vector: &[i128]) -> Option<i128> {
    terms.iter().try_fold(0_i128, |sum, &(a, x)| sum.checked_add(a.checked_mul(vector[x])?))
}

/// Takes `times` of `other` from `vector`.
fn subtract(vector: &mut [i128], times: i128, other: &[i128]) -> Option<()> {
    for (own, &other) in vector.iter_mut().zip(other) {
        *own = own.checked_sub(times.checked_mul(other)?).filter(|value| value.unsigned_abs() < 1 << 100)?;
    }
    Some(())
}

impl Lattice {
    fn new(unknowns: usize) -> Self {
        let unit = |x| (0..unknowns).map(|y| i128::from(x == y)).collect();
        Self { origin: vec![0; unknowns], basis: (0..unknowns).map(unit).collect() }
    }

    /// Keeps the points with `terms + constant == 0`; false if there is none, and `None` if numbers grow too large.
    fn cut(&mut self, terms: &[(i128, usize)], constant: i128, effort: &mut usize) -> Option<bool> {
        let miss = dot(terms, &self.origin)?.checked_add(constant)?;
        let mut steps: Vec<i128> = self.basis.iter().map(|vector| dot(terms, vector)).collect::<Option<_>>()?;
        // Euclid's algorithm, until only one vector changes the sum.
        loop {
            let moving = (0..steps.len()).filter(|&at| steps[at] != 0);
            let Some(pivot) = moving.clone().min_by_key(|&at| steps[at].unsigned_abs()) else { return Some(miss == 0) };
            let others: Vec<usize> = moving.filter(|&at| at != pivot).collect();
            *effort = effort.checked_sub((others.len() + 2) * self.origin.len())?;
            if others.is_empty() {
                subtract(&mut self.origin, miss.checked_div(steps[pivot])?, &self.basis.swap_remove(pivot))?;
                return Some(miss % steps[pivot] == 0);
            }
            let vector = self.basis[pivot].clone();
            for at in others {
                subtract(&mut self.basis[at], steps[at].checked_div(steps[pivot])?, &vector)?;
                steps[at] %= steps[pivot];
            }
        }
    }
}

impl Presolver {
    fn equation(&self, at: usize) -> Option<&Linear> {
        let Kind::Linear(linear @ Linear { relation: Relation::Equal, .. }) = &self.rows[at].kind else { return None };
        (self.rows[at].head.condition == Condition::ALWAYS).then_some(linear)
    }

    pub(super) fn solve_equations(&mut self) {
        let terms = |at: usize| self.equation(at).map_or(&[][..], |linear| &linear.terms);
        let mut uses: Vec<(VarId, usize)> =
            (0..self.rows.len()).flat_map(|at| terms(at).iter().map(move |term| (term.1, at))).collect();
        sort::unstable(&mut uses);
        let users = |x: VarId| {
            uses[uses.partition_point(|it| it.0 < x)..].iter().take_while(move |it| it.0 == x).map(|it| it.1)
        };
        let (mut is_taken, mut is_met) = (vec![false; self.rows.len()], vec![false; self.variables.len()]);
        // With two variables of its own that have no factor, an equation says nothing of remainders.
        for (at, is_taken) in is_taken.iter_mut().enumerate() {
            *is_taken =
                terms(at).iter().filter(|term| term.0.abs() == 1 && users(term.1).nth(1).is_none()).nth(1).is_some();
        }
        let mut systems = Vec::new();
        for first in (0..self.rows.len()).filter(|&at| !terms(at).is_empty()) {
            let (mut rows, mut unknowns, mut next) = (Vec::new(), Vec::new(), 0);
            rows.extend((!std::mem::replace(&mut is_taken[first], true)).then_some(first));
            while let Some(&at) = rows.get(next) {
                for &(_, x) in terms(at).iter().filter(|term| !std::mem::replace(&mut is_met[term.1.index()], true)) {
                    unknowns.push(x);
                    rows.extend(users(x).filter(|&at| !std::mem::replace(&mut is_taken[at], true)));
                }
                next += 1;
            }
            systems.extend((1..=MOST_UNKNOWNS).contains(&unknowns.len()).then_some((rows, unknowns)));
        }
        let mut effort = EFFORT;
        for (rows, mut unknowns) in systems {
            sort::unstable(&mut unknowns);
            self.solve_system(&rows, &unknowns, &mut effort);
        }
    }

    fn solve_system(&mut self, rows: &[usize], unknowns: &[VarId], effort: &mut usize) -> Option<()> {
        *effort = effort.checked_sub(unknowns.len().saturating_pow(2))?;
        let mut lattice = Lattice::new(unknowns.len());
        for &at in rows {
            let linear = self.equation(at)?;
            let term = |&(a, x): &(i128, VarId)| Some((a, unknowns.binary_search(&x).ok()?));
            if !lattice.cut(&linear.terms.iter().map(term).collect::<Option<Vec<_>>>()?, linear.constant, effort)? {
                self.variables.has_failed = true;
                return None;
            }
        }
        for (position, &x) in unknowns.iter().enumerate() {
            let modulus = lattice.basis.iter().fold(0, |divisor, vector| gcd(vector[position].abs(), divisor));
            self.keep_remainder(x, lattice.origin[position], modulus, rows);
        }
        Some(())
    }

    /// Makes `x` equal `value` plus a multiple of `modulus`, as `rows` do.
    fn keep_remainder(&mut self, x: VarId, value: i128, modulus: i128, rows: &[usize]) {
        if modulus == 1 || self.variables.is_merged(x) {
            return;
        }
        let (lo, hi) = self.variables.declared()[x.index()];
        let first = if modulus == 0 { value } else { i128::from(lo) + (value - i128::from(lo)).rem_euclid(modulus) };
        if first < lo.into() || first > hi.into() {
            self.variables.has_failed = true;
            return;
        }
        let steps = (i128::from(hi) - first).checked_div(modulus).unwrap_or(0);
        self.variables.require(x.ge(first as i64));
        self.variables.require(x.le((first + steps * modulus) as i64));
        let is_stated = |&at: &usize| {
            self.equation(at).is_some_and(|it| it.terms.len() == 2 && it.terms.iter().any(|term| term.1 == x))
        };
        if steps > 0 && hi.abs_diff(lo) >= NARROWEST && !rows.iter().any(is_stated) {
            let terms = vec![(-1, x), (modulus, self.variables.add(0, steps as i64))];
            let origin = self.rows[rows[0]].head.origin;
            self.add(origin, Kind::Linear(Linear { terms, constant: first, relation: Relation::Equal }));
            self.note(Reduction::Congruence);
        }
    }
}
