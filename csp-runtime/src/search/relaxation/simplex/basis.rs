//! Keeps the values and reduced costs in step with the basis: afresh after a factorisation, or by differences.

use super::factor::Keep;
use super::ratio::DUAL_TOLERANCE;
use super::{HUGE, NONE, Simplex, finite, scale};

/// A slack's reduced cost of the wrong sign is shifted away up to this size, and beyond it the basis is given up.
/// Trades restarts against the strength of the bound.
const LARGEST_SHIFT: f64 = 1e-4;

impl Simplex {
    /// Makes the factors usable.
    pub(super) fn prepare(&mut self) {
        if self.reshaped {
            if self.added >= self.rescale_at {
                self.rescale();
            }
            self.columns.transpose(&self.rows, self.width);
            self.spend(5 * self.rows.size() + 3 * self.width);
            self.reshaped = false;
        }
        if self.stale {
            self.refresh();
        }
    }

    /// Factorises, and computes everything afresh.
    fn refresh(&mut self) {
        let before = self.ticks + self.factor.ticks;
        self.factorise();
        if !(self.compute_prices() && self.compute_values()) {
            // The basis of slacks is always sound.
            for (index, variable) in self.variables.iter_mut().enumerate() {
                variable.slot = if index < self.width { NONE } else { 0 };
                variable.weight = 1.0;
            }
            self.perturb();
            self.factorise();
            self.compute_prices();
            self.compute_values();
        }
        self.stale = false;
        self.refresh_ticks = (self.ticks + self.factor.ticks - before) as usize;
    }

    fn factorise(&mut self) {
        let (mut basic, mut tight) = (Vec::new(), Vec::new());
        for (index, variable) in self.variables.iter_mut().enumerate() {
            if index < self.width && variable.is_basic() {
                basic.push(index as u32);
            } else if index >= self.width && !variable.is_basic() {
                tight.push((index - self.width) as u32);
            }
            (variable.slot, variable.listed) = (NONE, NONE);
            variable.tolerance = scale::tolerance(variable.scale);
        }
        self.violated.clear();
        self.factor.build(&self.columns, &basic, &tight, self.rows.count());
        for (slot, &index) in self.factor.variables.iter().enumerate() {
            self.variables[index as usize].slot = slot as u32;
        }
        self.spend(200 + 5 * self.variables.len());
    }

    /// Computes the reduced costs, and puts each nonbasic variable on the bound that suits its own. False if some
    /// slack has no such bound.
    fn compute_prices(&mut self) -> bool {
        for (slot, &index) in self.factor.variables.iter().enumerate() {
            if self.costs[index as usize] != 0.0 {
                self.factor.input.add(slot as u32, self.costs[index as usize]);
            }
        }
        self.factor.solve_transposed(&mut self.inverse_row, Keep::Nothing);
        self.price_row();
        for (price, &cost) in self.prices.iter_mut().zip(&self.costs) {
            (price.reduced, price.way) = (cost, 0.0);
        }
        for &(index, value) in &self.pivot_row {
            self.prices[index as usize].reduced -= value;
        }
        self.spend(10 * self.variables.len());
        for index in 0..self.variables.len() {
            let (variable, reduced) = (&self.variables[index], self.prices[index].reduced);
            if variable.is_basic() {
                continue;
            }
            let unbounded = if reduced > 0.0 { variable.lo.is_infinite() } else { variable.hi.is_infinite() };
            if !reduced.is_finite() || (unbounded && reduced.abs() > LARGEST_SHIFT) {
                return false;
            }
            if unbounded {
                self.costs[index] -= reduced;
                self.prices[index].reduced = 0.0;
            }
            self.variables[index].value = self.choose_bound(index);
        }
        true
    }

    /// The bound on which a nonbasic variable is dual feasible. In doubt it stays on its side.
    fn choose_bound(&mut self, index: usize) -> f64 {
        let (variable, price) = (&self.variables[index], &mut self.prices[index]);
        let upper = if price.reduced.abs() > 2.0 * DUAL_TOLERANCE {
            price.reduced < 0.0
        } else {
            variable.hi - variable.value < variable.value - variable.lo
        };
        let (way, bound) = if upper { (-1.0, variable.hi) } else { (1.0, variable.lo) };
        price.way = if variable.lo == variable.hi { 0.0 } else { way };
        bound
    }

    /// Computes the basic values from the others. False if they overflow.
    pub(super) fn compute_values(&mut self) -> bool {
        for index in 0..self.variables.len() {
            let variable = &mut self.variables[index];
            if variable.is_basic() {
                variable.value = 0.0;
            } else if variable.value != 0.0 {
                let value = variable.value;
                self.load(index, -value);
            }
        }
        self.factor.solve(&mut self.solved, Keep::Nothing);
        let mut sound = true;
        for &(slot, value) in &self.solved {
            self.variables[self.factor.variables[slot as usize] as usize].value = value;
            sound &= value.abs() < HUGE * HUGE;
        }
        for index in 0..self.variables.len() {
            let variable = &self.variables[index];
            if index < self.width {
                self.values[index] = finite(variable.value * variable.scale);
            }
            if variable.is_basic() {
                self.review(index);
            }
        }
        (self.estimate, self.travel) = (self.objective(), 0.0);
        self.spend(8 * self.variables.len());
        sound
    }

    /// Adds `times` a variable's column to the right-hand side of the next solve.
    pub(super) fn load(&mut self, index: usize, times: f64) {
        if index >= self.width {
            self.factor.input.add(self.factor.slots[index - self.width], times);
            return;
        }
        let entries = self.columns.get(index);
        for &(row, value) in entries {
            self.factor.input.add(self.factor.slots[row as usize], value * times);
        }
        self.spend(6 + 2 * entries.len());
    }

    /// Moves the changed columns onto their new bounds.
    pub(super) fn apply_changes(&mut self) {
        let mut moved = false;
        self.spend(10 * self.changed.len());
        while let Some(column) = self.changed.pop() {
            let column = column as usize;
            self.is_changed[column] = false;
            if self.variables[column].is_basic() {
                self.review(column);
                continue;
            }
            let bound = self.choose_bound(column);
            if bound != self.variables[column].value {
                self.move_nonbasic(column, bound);
                moved = true;
            }
        }
        if moved {
            self.follow_moves();
        }
    }

    /// The basic values lag until `follow_moves`.
    pub(super) fn move_nonbasic(&mut self, index: usize, value: f64) {
        self.load(index, self.variables[index].value - value);
        self.set_value(index, value);
    }

    pub(super) fn follow_moves(&mut self) {
        self.factor.solve(&mut self.solved, Keep::Nothing);
        let mut largest: f64 = 0.0;
        for at in 0..self.solved.len() {
            let (slot, step) = self.solved[at];
            let index = self.factor.variables[slot as usize] as usize;
            self.set_value(index, self.variables[index].value + step);
            self.review(index);
            if step.abs() > largest {
                largest = step.abs();
            }
        }
        self.travel += largest;
        self.spend(10 * self.solved.len());
    }

    #[inline]
    pub(super) fn set_value(&mut self, index: usize, value: f64) {
        let variable = &mut self.variables[index];
        if let Some(shown) = self.values.get_mut(index) {
            self.estimate += variable.cost * (value - variable.value);
            *shown = finite(value * variable.scale);
        }
        variable.value = value;
    }

    /// Brings a variable's entry in `violated` up to date.
    #[inline]
    pub(super) fn review(&mut self, index: usize) {
        let variable = &mut self.variables[index];
        let (below, above) = (variable.lo - variable.value, variable.value - variable.hi);
        let excess = if below > above { below } else { above };
        if excess > variable.tolerance {
            let entry = (index as u32, excess * excess / variable.weight);
            if variable.listed == NONE {
                variable.listed = self.violated.len() as u32;
                self.violated.push(entry);
            } else {
                self.violated[variable.listed as usize] = entry;
            }
        } else if variable.listed != NONE {
            let at = std::mem::replace(&mut variable.listed, NONE);
            self.violated.swap_remove(at as usize);
            if let Some(moved) = self.violated.get(at as usize) {
                self.variables[moved.0 as usize].listed = at;
            }
        }
    }
}
