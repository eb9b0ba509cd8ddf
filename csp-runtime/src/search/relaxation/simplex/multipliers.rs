//! The multipliers of rows that the caller gets, in its own units.

use super::Simplex;
use super::factor::Keep;
use super::sparse::Entry;

impl Simplex {
    /// The nonzero (row, y) such that the reduced costs are costs - sum(y * row): y > 0 where the row's lower side
    /// binds, y < 0 where its upper side does. They are for the costs as given.
    pub fn duals(&mut self, into: &mut Vec<(u32, f64)>) {
        self.prepare();
        for (slot, &index) in self.factor.variables.iter().enumerate() {
            if (index as usize) < self.width {
                let variable = &self.variables[index as usize];
                if variable.cost != 0.0 && variable.slot as usize == slot {
                    self.factor.input.add(slot as u32, variable.cost / self.cost_unit);
                }
            }
        }
        self.spend(2 * self.factor.variables.len());
        self.factor.solve_transposed(into, Keep::Nothing);
        if self.badly_scaled && !self.costed.is_empty() {
            self.prefer_stronger(into);
        }
        self.unscale(into, self.cost_unit);
        self.drop_unbounded(into);
    }

    /// An ill-conditioned basis magnifies the perturbation, and then the perturbed duals may prove more.
    fn prefer_stronger(&mut self, duals: &mut Vec<Entry>) {
        self.inverse_row.clone_from(duals);
        let exact = self.proven_bound();
        self.inverse_row.clear();
        for (slot, &row) in self.factor.rows.iter().enumerate() {
            let index = self.width + row as usize;
            if !self.variables[index].is_basic() {
                self.inverse_row.push((slot as u32, self.costs[index] - self.prices[index].reduced));
            }
        }
        self.spend(3 * self.rows.count());
        if self.proven_bound() > exact {
            duals.clone_from(&self.inverse_row);
        }
    }

    /// The bound on the true costs that the multipliers in `inverse_row` prove, less a constant.
    fn proven_bound(&mut self) -> f64 {
        self.inverse_row.retain(|&(slot, y)| {
            self.variables[self.width + self.factor.rows[slot as usize] as usize].side(y).is_finite()
        });
        self.price_row();
        let mut bound = 0.0;
        for &(index, value) in &self.pivot_row {
            let variable = &self.variables[index as usize];
            let reduced = variable.cost - value * self.cost_unit;
            if reduced != 0.0 {
                bound += reduced * variable.side(-reduced);
            }
            if variable.cost != 0.0 {
                bound -= variable.cost * variable.side(-variable.cost);
            }
        }
        self.spend(4 * self.pivot_row.len());
        bound
    }

    /// After [`Infeasible`](super::Status::Infeasible): a Farkas ray, signed as the duals are. The most that sum(y *
    /// row) · x reaches within the column bounds is less than the sum of y * (lo if y > 0 else hi).
    pub fn ray(&mut self, into: &mut Vec<(u32, f64)>) {
        into.clone_from(&self.ray);
        self.spend(into.len());
    }

    /// For a basic column: the nonzero (row, y) such that sum(y * row) has coefficient 1 on it and 0 on every other
    /// basic column, with no y on a row whose slack is basic. False if it is not basic.
    pub fn tableau_row(&mut self, column: usize, into: &mut Vec<(u32, f64)>) -> bool {
        into.clear();
        self.prepare();
        let variable = self.variables[column];
        if variable.is_basic() {
            self.factor.input.add(variable.slot, 1.0);
            self.factor.solve_transposed(into, Keep::Nothing);
            self.unscale(into, variable.scale);
            into.retain(|entry| !self.row_is_basic(entry.0 as usize));
        }
        variable.is_basic()
    }

    /// Turns multipliers of scaled rows, by slot, into `times` those of the caller's rows.
    pub(super) fn unscale(&mut self, multipliers: &mut Vec<Entry>, times: f64) {
        for entry in multipliers.iter_mut() {
            entry.0 = self.factor.rows[entry.0 as usize];
            entry.1 *= times / self.variables[self.width + entry.0 as usize].scale;
        }
        multipliers.retain(|entry| entry.1.is_normal());
        self.spend(6 * multipliers.len());
    }

    /// Drops the multipliers that rounding left on a side that their row does not have.
    pub(super) fn drop_unbounded(&self, multipliers: &mut Vec<Entry>) {
        multipliers.retain(|&(row, y)| self.variables[self.width + row as usize].side(y).is_finite());
    }
}
