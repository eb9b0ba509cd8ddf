//! Scales, tolerances and the perturbation of the costs.

use super::Simplex;

/// The violation allowed, in the caller's units. Trades pivots on noise against the strength of the bound.
const TOLERANCE: f64 = 1e-7;
/// The least and most that this may come to once scaled, with the same trade.
const SCALED_TOLERANCE: (f64, f64) = (1e-11, 1e-7);
/// Columns stay unscaled while no row's coefficients spread wider. Trades stability against the model's own norms,
/// which usually price better.
const WELL_SCALED: f64 = 128.0;
/// Rounds of geometric scaling. Trades set-up time against balance.
const ROUNDS: usize = 4;
/// The relative perturbation of a cost. Trades degenerate pivots against the strength of the bound.
const PERTURBATION: f64 = 1e-7;
/// The largest scaled cost. Trades noise in the large costs against sight of the small ones.
const LARGEST_COST: f64 = 1e5;

/// The power of two nearest to `value`, or 1 for zero.
pub(super) fn power_of_two(value: f64) -> f64 {
    if !value.is_normal() {
        return 1.0;
    }
    f64::from_bits((value.clamp(1e-60, 1e60) * std::f64::consts::SQRT_2).to_bits() & (0x7ff << 52))
}

pub(super) fn tolerance(scale: f64) -> f64 {
    (TOLERANCE / scale).clamp(SCALED_TOLERANCE.0, SCALED_TOLERANCE.1)
}

/// A fixed number in 1..2 for each column.
fn jitter(column: usize) -> f64 {
    let mut hash = column as u64 + 1;
    for _ in 0..2 {
        hash = hash.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        hash ^= hash >> 31;
    }
    1.0 + (hash >> 40) as f64 / f64::from(1 << 24)
}

/// The least and the largest of some magnitudes.
#[derive(Clone, Copy)]
struct Spread(f64, f64);

impl Spread {
    const EMPTY: Spread = Spread(f64::INFINITY, 0.0);

    fn add(&mut self, value: f64) {
        *self = Spread(self.0.min(value.abs()), self.1.max(value.abs()));
    }

    fn middle(self) -> f64 {
        if self.1 > 0.0 { (self.0 * self.1).sqrt() } else { 1.0 }
    }
}

impl Simplex {
    /// Scales the problem anew. The basis stays, and powers of two lose no digits.
    pub(super) fn rescale(&mut self) {
        self.rescale_at = self.added + self.rows.size() + 1;
        let scales = self.column_scales();
        if scales.iter().zip(&self.variables).all(|(&scale, variable)| scale == variable.scale) {
            return;
        }
        for row in 0..self.rows.count() {
            let mut spread = Spread::EMPTY;
            for entry in self.rows.get_mut(row) {
                entry.1 *= scales[entry.0 as usize] / self.variables[entry.0 as usize].scale;
                spread.add(entry.1);
            }
            let change = power_of_two(spread.1);
            for entry in self.rows.get_mut(row) {
                entry.1 /= change;
            }
            self.set_scale(self.width + row, self.variables[self.width + row].scale * change);
        }
        for (column, &scale) in scales.iter().enumerate() {
            self.set_scale(column, scale);
        }
        self.perturb();
        self.spend(6 * self.rows.size() + 20 * self.variables.len());
    }

    fn set_scale(&mut self, index: usize, scale: f64) {
        let variable = &mut self.variables[index];
        let change = scale / variable.scale;
        variable.value /= change;
        variable.lo /= change;
        variable.hi /= change;
        variable.cost *= change;
        (variable.scale, variable.weight) = (scale, 1.0);
    }

    /// Geometric scales for the columns as the caller gave them.
    fn column_scales(&mut self) -> Vec<f64> {
        let mut changes: Vec<f64> = self.variables[..self.width].iter().map(|variable| 1.0 / variable.scale).collect();
        let mut spreads = vec![Spread::EMPTY; self.width];
        for round in 0..ROUNDS {
            let mut balanced = true;
            for row in 0..self.rows.count() {
                let mut spread = Spread::EMPTY;
                for &(column, value) in self.rows.get(row) {
                    spread.add(value * changes[column as usize]);
                }
                balanced &= spread.1 <= WELL_SCALED * spread.0;
                let times = 1.0 / spread.middle();
                for &(column, value) in self.rows.get(row) {
                    spreads[column as usize].add(value * changes[column as usize] * times);
                }
            }
            self.spend(6 * self.rows.size() + 8 * self.variables.len());
            if round == 0 {
                self.badly_scaled = !balanced;
            }
            if !self.badly_scaled {
                break;
            }
            for (change, spread) in changes.iter_mut().zip(&mut spreads) {
                *change /= std::mem::replace(spread, Spread::EMPTY).middle();
            }
        }
        for (change, variable) in changes.iter_mut().zip(&self.variables) {
            *change = power_of_two(*change * variable.scale);
        }
        changes
    }

    /// Sets the working costs, each a little off the true one so that ratios seldom tie.
    pub(super) fn perturb(&mut self) {
        let (mut given, mut scaled) = (Spread::EMPTY, Spread::EMPTY);
        for &(column, cost) in &self.costed {
            given.add(cost);
            scaled.add(self.variables[column as usize].cost);
        }
        self.cost_unit = power_of_two(scaled.0.min(given.0).max(scaled.1 / LARGEST_COST));
        self.costs.fill(0.0);
        for column in 0..self.width {
            let variable = &self.variables[column];
            let nudge = if self.costed.is_empty() {
                // There is no bound to spoil.
                1.0
            } else if variable.cost == 0.0 {
                // Over its whole range it stays far below one step of the cheapest column.
                PERTURBATION * given.0 * variable.scale / self.ranges[column]
            } else {
                PERTURBATION * variable.cost
            };
            self.costs[column] = (variable.cost + nudge * jitter(column)) / self.cost_unit;
        }
        for (price, &cost) in self.prices.iter_mut().zip(&self.costs) {
            price.reduced = cost;
        }
        self.spend(10 * self.width);
    }
}
