//! Mixed-integer rounding (Marchand and Wolsey, 2001), of single rows and of rows of the tableau, which gives Gomory's
//! cuts.

use super::{Point, Shifted, sides};
use crate::search::relaxation::exact::Combination;
use crate::search::relaxation::pool::Row;
use crate::search::relaxation::simplex::Simplex;
use crate::sort;

/// The steps into which a unit of the divisor is cut. More gives deeper cuts with larger coefficients.
const STEPS: i128 = 600;
/// How many divisors are tried on a row.
const MOST_DIVISORS: usize = 6;
/// How many rows of the tableau are tried in a round.
const MOST_TABLEAU_ROWS: usize = 60;
/// A value nearer to an integer, or a remainder nearer to 0 or to the divisor, gives a shallow cut.
const LEAST_FRACTION: f64 = 0.02;
/// A denser cut from the tableau slows each pivot by more than it gains.
const MOST_TERMS: usize = 500;

/// The rounding of `terms <= bound` by a divisor.
struct Rounding {
    divisor: i128,
    remainder: i128,
    steps: i128,
    bound: i128,
}

impl Rounding {
    fn new(bound: i128, divisor: i128) -> Option<Self> {
        let remainder = bound.rem_euclid(divisor);
        let steps = (divisor - remainder).min(STEPS);
        let is_useful = remainder > 0 && (divisor - remainder) as f64 > LEAST_FRACTION / 4.0 * divisor as f64;
        Some(Self { divisor, remainder, steps, bound: bound.div_euclid(divisor).checked_mul(steps)? })
            .filter(|_| is_useful && divisor < 1 << 100)
    }

    fn coefficient(&self, a: i128) -> Option<i128> {
        let excess = (a.rem_euclid(self.divisor) - self.remainder).max(0);
        a.div_euclid(self.divisor)
            .checked_mul(self.steps)?
            .checked_add(excess * self.steps / (self.divisor - self.remainder))
    }

    /// How deep its cut would be, by the terms that are off their bounds.
    fn depth(&self, terms: &[Shifted]) -> Option<f64> {
        let (mut excess, mut norm) = (-self.bound as f64, 1e-9);
        for term in terms.iter().filter(|term| term.value > 1e-9) {
            let a = self.coefficient(term.a)? as f64;
            (excess, norm) = (excess + a * term.value, norm + a * a);
        }
        Some(excess / f64::sqrt(norm))
    }

    fn cut(&self, terms: &[Shifted]) -> Option<(Vec<(u32, i128)>, i128)> {
        let (mut cut, mut bound) = (Vec::new(), self.bound);
        terms.iter().try_for_each(|term| term.add_to(self.coefficient(term.a)?, &mut cut, &mut bound))?;
        Some((cut, bound))
    }
}

impl Point<'_> {
    /// The terms, each counted from its nearer bound, but for those that are fixed.
    fn shift_to_nearest(&mut self, terms: impl Iterator<Item = (u32, i128)>, bound: &mut i128) -> Vec<Shifted> {
        let is_high = |column: usize| {
            2.0 * self.values[column] > self.pool.root[column].0 as f64 + self.pool.root[column].1 as f64
        };
        let shifted = terms.map(|term| self.shift(term, is_high(term.0 as usize), bound));
        let shifted: Vec<Shifted> = shifted.filter(|term| term.width > 0).collect();
        self.work += 30 * shifted.len();
        shifted
    }
}

pub fn round_row(row: &Row, point: &mut Point<'_>) {
    if row.terms.iter().all(|term| term.1.abs() == 1) {
        return;
    }
    for (sign, mut bound) in sides(row) {
        let terms =
            point.shift_to_nearest(row.terms.iter().map(|&(column, a)| (column, sign * i128::from(a))), &mut bound);
        let mut divisors: Vec<i128> =
            terms.iter().filter(|term| term.value > LEAST_FRACTION).map(|term| -term.a.abs()).collect();
        sort::unstable(&mut divisors);
        divisors.dedup();
        let tried = divisors.into_iter().take(MOST_DIVISORS).flat_map(|divisor| [-divisor, -divisor / 2, -divisor / 4]);
        let roundings = tried.filter(|&divisor| divisor > 1).filter_map(|divisor| Rounding::new(bound, divisor));
        let best = roundings.filter_map(|it| Some((it.depth(&terms)?, it))).max_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((cut, bound)) = best.filter(|best| best.0 > 0.0).and_then(|best| best.1.cut(&terms)) {
            point.offer(cut, bound);
        }
    }
}

/// `active` has the pool's row for each of the simplex's.
pub fn round_tableau(simplex: &mut Simplex, active: &[u32], combination: &mut Combination, point: &mut Point<'_>) {
    let distances = point.values.iter().map(|value| (value - value.round()).abs()).zip(0..);
    let mut fractional: Vec<(f64, usize)> = distances.filter(|entry| entry.0 > LEAST_FRACTION).collect();
    sort::unstable_by_key(&mut fractional, |entry| (!entry.0.to_bits(), entry.1));
    let (mut multipliers, pool) = (Vec::new(), point.pool);
    for (_, column) in fractional.into_iter().take(MOST_TABLEAU_ROWS) {
        if simplex.tableau_row(column, &mut multipliers) && multipliers.len() <= MOST_TERMS {
            let multiples: Vec<_> =
                multipliers.iter().map(|&(row, y)| (y, &pool.rows[active[row as usize] as usize])).collect();
            round_combination(&multiples, combination, point);
        }
    }
}

/// Rounds a sum of rows in which each column has about a whole coefficient, unless it is at a bound.
fn round_combination(multiples: &[(f64, &Row)], combination: &mut Combination, point: &mut Point<'_>) -> Option<()> {
    let scale = Combination::scale(multiples.iter().copied(), 2_f64.powi(44));
    let divisor = Some(scale as i128).filter(|&divisor| divisor > 1 << 20)?;
    // Each row is an equation with its slack, `sign * (side - terms)`, which is an integer that is not negative.
    let (mut slacks, mut bound, mut sum) = (Vec::new(), 0, Vec::new());
    for &(y, row) in multiples {
        let (times, activity) = ((y * scale).round() as i64, row.activity(point.values));
        let (sign, side) = if row.hi as f64 - activity < activity - row.lo as f64 { (1, row.hi) } else { (-1, row.lo) };
        if side != i64::MIN && side != i64::MAX {
            combination.add(times, row);
            bound += i128::from(times) * i128::from(side);
            slacks.extend((row.lo < row.hi).then_some((sign * i128::from(times), sign, side, row)));
            point.work += 4 * row.terms.len();
        }
    }
    combination.drain(&mut sum);
    let mut terms = point.shift_to_nearest(sum.into_iter(), &mut bound);
    // A coefficient that rounding has left just short of a whole would make the cut dense.
    for term in &mut terms {
        let short = (-term.a).rem_euclid(divisor);
        if let Some(loss) = short.checked_mul(term.width).filter(|&loss| loss < divisor >> 16) {
            (term.a, bound) = (term.a + short, bound + loss);
        }
    }
    let rounding = Rounding::new(bound, divisor)?;
    let (mut cut, mut bound) = rounding.cut(&terms)?;
    for (a, sign, side, row) in slacks {
        let times = rounding.coefficient(a)?.checked_mul(sign).filter(|times| times.unsigned_abs() < 1 << 40)?;
        cut.extend(row.terms.iter().filter(|_| times != 0).map(|&(column, a)| (column, -times * i128::from(a))));
        bound = bound.checked_sub(times * i128::from(side))?;
    }
    let count = point.cuts.len();
    point.offer(cut, bound);
    // Cuts are made from cuts, and their coefficients would grow without end.
    let is_unwieldy = |row: &Row| row.terms.len() > MOST_TERMS || row.norm > 1e7;
    if point.cuts.get(count).is_some_and(|cut| is_unwieldy(&cut.1)) {
        point.cuts.pop();
    }
    Some(())
}
