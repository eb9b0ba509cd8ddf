//! The iterations of the dual simplex, priced by steepest edge.

use super::factor::Keep;
use super::ratio::Leaving;
use super::{NONE, Simplex, Status};

/// The smallest pivot, and the smallest when no other will do. Trades stability against progress.
const LEAST_PIVOT: f64 = 1e-9;
const LAST_RESORT_PIVOT: f64 = 1e-12;
/// How far a pivot may differ, relatively, between its row and its column. Trades factorisations against accuracy.
const PIVOT_ERROR: f64 = 1e-6;
/// The relative error of a sum. Trades missed proofs of infeasibility against false ones.
const ROUNDING: f64 = 1e-13;
/// How far the values may move before they are computed afresh. Trades that pass against their error.
const LONGEST_TRAVEL: f64 = 1e5;
/// The range of a steepest-edge weight. Trades exact pricing against weights that rounding has ruined.
const WEIGHTS: (f64, f64) = (1e-4, 1e30);
/// The relative margin by which the objective must pass the cutoff. Trades pivots against cutoffs that fail the
/// caller's check.
const CUTOFF_MARGIN: f64 = 1e-9;
/// A pivot row is dense once it sums an entry for this many columns. Trades marking against a sweep of them all.
const DENSE_SHARE: usize = 3;
/// Iterations for each variable after which one solve pauses, whatever its work. Trades time lost to a cycle against
/// an early pause.
const PATIENCE: usize = 50;

impl Simplex {
    /// Goes on from the last basis, for about `work` more units. Makes at least one pivot if one is needed.
    pub fn solve(&mut self, cutoff: f64, work: u64) -> Status {
        let (end, pivots) = (self.work().saturating_add(work), self.pivots);
        let cutoff = cutoff + CUTOFF_MARGIN * cutoff.abs().clamp(1.0, f64::MAX);
        self.spend(20);
        self.stale |= std::mem::take(&mut self.lenient);
        self.prepare();
        self.apply_changes();
        for _ in 0..PATIENCE * (self.variables.len() + 10) {
            self.prepare();
            if self.estimate > cutoff || self.violated.is_empty() {
                if self.travel > LONGEST_TRAVEL || self.travel.is_nan() {
                    self.stale = !self.compute_values();
                    continue;
                }
                if self.estimate > cutoff {
                    self.estimate = self.objective();
                    self.spend(self.costed.len());
                }
                if self.estimate > cutoff {
                    return Status::CutOff;
                }
                if self.violated.is_empty() {
                    return Status::Optimal;
                }
            }
            if self.pivots > pivots && self.work() >= end {
                break;
            }
            if !self.iterate() {
                return Status::Infeasible;
            }
        }
        Status::Paused
    }

    /// Works on the most violated variable. False if it proves the problem infeasible.
    fn iterate(&mut self) -> bool {
        let mut best = self.violated[0];
        for &entry in &self.violated {
            if entry.1 > best.1 {
                best = entry;
            }
        }
        self.spend(60 + self.violated.len());
        let index = best.0 as usize;
        let variable = self.variables[index];
        let (sign, bound) = if variable.value > variable.hi { (1.0, variable.hi) } else { (-1.0, variable.lo) };
        let leaving = Leaving { sign, excess: sign * (variable.value - bound) - variable.tolerance };
        self.factor.input.add(variable.slot, 1.0);
        self.factor.solve_transposed(&mut self.inverse_row, Keep::ForUpdate);
        self.price_row();
        for least in [LEAST_PIVOT, LAST_RESORT_PIVOT] {
            let entering = self.ratio.choose(&self.pivot_row, &self.prices, &self.variables, leaving, least);
            self.spend(self.ratio.ticks);
            if let Some(entering) = entering {
                if self.pivot(index, entering, sign, bound) {
                    return true;
                }
                break;
            }
            if self.proves_infeasible(sign, bound, variable.tolerance) {
                let mut ray = std::mem::take(&mut self.ray);
                ray.clone_from(&self.inverse_row);
                self.unscale(&mut ray, sign);
                self.drop_unbounded(&mut ray);
                self.ray = ray;
                return false;
            }
        }
        if self.factor.updates() > 0 {
            self.stale = true;
        } else if self.travel > 0.0 {
            self.stale = !self.compute_values();
        } else {
            // Even fresh factors give neither a pivot nor a proof, so the violation passes for now.
            self.variables[index].tolerance = 2.0 * (variable.value - bound).abs();
            self.review(index);
            self.lenient = true;
        }
        true
    }

    /// Multiplies `inverse_row` by the matrix, row by row, into `pivot_row`.
    pub(super) fn price_row(&mut self) {
        let mut entries = 0;
        for entry in &self.inverse_row {
            entries += self.rows.len(self.factor.rows[entry.0 as usize] as usize);
        }
        let dense = entries * DENSE_SHARE > self.width;
        for &(slot, value) in &self.inverse_row {
            let row = self.rows.get(self.factor.rows[slot as usize] as usize);
            if dense {
                self.by_column.add_unmarked(row, value);
            } else {
                self.by_column.add_all(row, value);
            }
        }
        if dense {
            self.pivot_row.clear();
            self.by_column.sweep(self.width, &mut self.pivot_row);
        } else {
            self.by_column.drain(&mut self.pivot_row);
        }
        for &(slot, value) in &self.inverse_row {
            self.pivot_row.push((self.width as u32 + self.factor.rows[slot as usize], value));
        }
        let marking = if dense { self.width } else { entries + self.width / 64 + 2 * self.pivot_row.len() };
        self.spend(entries + marking + 10 * self.inverse_row.len());
    }

    /// Whether the pivot row keeps its basic variable from `bound`. It reads no basic value, as they may have drifted.
    fn proves_infeasible(&mut self, sign: f64, bound: f64, tolerance: f64) -> bool {
        let (mut gap, mut size) = (-sign * bound, bound.abs());
        for &(index, value) in &self.pivot_row {
            let (variable, value) = (&self.variables[index as usize], sign * value);
            if variable.is_basic() {
                continue;
            }
            let mut furthest = variable.side(value);
            if furthest.is_infinite() && value.abs() <= LAST_RESORT_PIVOT {
                furthest = variable.value;
            }
            gap -= value * furthest;
            size += (value * furthest).abs();
        }
        self.spend(5 * self.pivot_row.len());
        gap > 0.5 * tolerance + ROUNDING * size
    }

    /// Exchanges two variables, leaving the one on `bound`. False, with nothing changed, if the pivot is unsound.
    fn pivot(&mut self, leaving: usize, (entering, in_row): (usize, f64), sign: f64, bound: f64) -> bool {
        let slot = self.variables[leaving].slot;
        self.load(entering, 1.0);
        self.factor.solve(&mut self.pivot_column, Keep::ForUpdate);
        let pivot = self.pivot_column.iter().find(|entry| entry.0 == slot).map_or(0.0, |entry| entry.1);
        let sound = (pivot / in_row - 1.0).abs() <= PIVOT_ERROR;
        if !sound {
            return false;
        }
        self.flip();
        self.update_prices(leaving, entering, in_row, sign);
        self.update_values(leaving, entering, pivot, bound);
        let (slot, accurate) = self.factor.update(slot, entering as u32, pivot);
        self.variables[leaving].slot = NONE;
        self.variables[entering].slot = slot;
        self.stale = !accurate || self.factor.is_worn(self.refresh_ticks);
        self.pivots += 1;
        true
    }

    fn flip(&mut self) {
        if self.ratio.flips.is_empty() {
            return;
        }
        while let Some(index) = self.ratio.flips.pop() {
            let (variable, price) = (&self.variables[index as usize], &mut self.prices[index as usize]);
            price.way = -price.way;
            let bound = if price.way > 0.0 { variable.lo } else { variable.hi };
            self.move_nonbasic(index as usize, bound);
        }
        self.follow_moves();
    }

    fn update_prices(&mut self, leaving: usize, entering: usize, pivot: f64, sign: f64) {
        let price = self.prices[entering];
        let mut step = price.reduced / pivot;
        if price.reduced * price.way < 0.0 {
            // A step backwards could cycle, so the cost shifts instead.
            self.costs[entering] -= price.reduced;
            step = 0.0;
        }
        let prices = &mut self.prices[..];
        for &(index, value) in &self.pivot_row {
            prices[index as usize].reduced -= step * value;
        }
        let variable = &self.variables[leaving];
        self.prices[leaving].reduced = -step;
        self.prices[leaving].way = if variable.lo == variable.hi { 0.0 } else { -sign };
        self.prices[entering].way = 0.0;
        self.spend(self.pivot_row.len());
    }

    /// Steps along the pivot column, and updates the weights as Forrest and Goldfarb do.
    fn update_values(&mut self, leaving: usize, entering: usize, pivot: f64, bound: f64) {
        let mut weight = 0.0;
        for entry in &self.inverse_row {
            weight += entry.1 * entry.1;
        }
        self.factor.input.add_all(&self.inverse_row, 1.0);
        self.factor.solve(&mut self.solved, Keep::Nothing);
        self.by_slot.resize(self.factor.variables.len(), 0.0);
        for &(slot, value) in &self.solved {
            self.by_slot[slot as usize] = value;
        }
        let (step, inverse) = ((self.variables[leaving].value - bound) / pivot, 1.0 / pivot);
        let mut largest = 1.0;
        for at in 0..self.pivot_column.len() {
            let (slot, value) = self.pivot_column[at];
            let index = self.factor.variables[slot as usize] as usize;
            let (variable, share) = (&mut self.variables[index], value * inverse);
            variable.weight = bounded(variable.weight + share * (share * weight - 2.0 * self.by_slot[slot as usize]));
            let moved = variable.value - step * value;
            self.set_value(index, moved);
            self.review(index);
            if value.abs() > largest {
                largest = value.abs();
            }
        }
        for entry in &self.solved {
            self.by_slot[entry.0 as usize] = 0.0;
        }
        self.travel += largest * step.abs();
        self.set_value(leaving, bound);
        self.review(leaving);
        self.variables[entering].weight = bounded(weight * inverse * inverse);
        self.set_value(entering, self.variables[entering].value + step);
        self.review(entering);
        self.spend(3 * self.inverse_row.len() + 2 * self.solved.len() + 12 * self.pivot_column.len());
    }
}

/// Unlike `clamp`, it lets no NaN through.
fn bounded(weight: f64) -> f64 {
    if weight > WEIGHTS.0 { weight.min(WEIGHTS.1) } else { WEIGHTS.0 }
}
