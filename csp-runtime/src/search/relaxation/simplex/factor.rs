//! The LU factors of the basis, with Forrest-Tomlin updates.
//!
//! Vectors are indexed by *slot*, the place of a pivot in the triangular order. An update retires one slot and opens
//! a new one at the end. A retired slot has zero for its inverse pivot, so its entries need not be deleted.

use super::markowitz::Markowitz;
use super::sparse::{Entry, Lists, Scatter, TINY};

/// The most updates between factorisations. Trades their cost against rounding error.
const MAX_UPDATES: usize = 1000;
/// Ticks that an entry added by an update is taken to cost each later pivot. Trades factorisations against solves.
const CLUTTER_TICKS: usize = 8;
/// The relative error of an updated pivot that asks for new factors. Trades their cost against accuracy.
const UPDATE_ERROR: f64 = 1e-8;
/// A solve turns dense once it has taken this many ticks for each slot left. Trades marking against visiting zeros.
const DENSE_TICKS: usize = 1;

const NONE: u32 = u32::MAX;

/// What a solve keeps for the next update.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Keep {
    Nothing,
    ForUpdate,
}

#[derive(Clone, Default)]
pub(super) struct Factor {
    /// By slot: the basic variable. Stale for a retired slot.
    pub variables: Vec<u32>,
    /// By row: its slot in a right-hand side.
    pub slots: Vec<u32>,
    /// The inverse of `slots`.
    pub rows: Vec<u32>,
    /// The right-hand side of the next solve.
    pub input: Scatter,
    pub ticks: u64,
    /// The first slots, which slacks took at the factorisation.
    slacks: usize,
    inverses: Vec<f64>,
    lower: Lists,
    lower_rows: Lists,
    /// A bit for each list of `lower` that has entries, and the same for `lower_rows`.
    lower_used: Vec<u64>,
    lower_rows_used: Vec<u64>,
    upper: Lists,
    upper_rows: Lists,
    /// By update: the rows that add up to the new slot's, and the slot it retired.
    etas: Lists,
    retired: Vec<u32>,
    /// The entering column before the solve with U, and the leaving row after it.
    spike: Vec<Entry>,
    eta: Vec<Entry>,
    /// Entries added by updates, and the ticks they have cost.
    clutter: usize,
    wasted: usize,
    markowitz: Markowitz,
}

impl Factor {
    /// Factorises the `basic` columns with the slacks of the rows that are not `tight`. Dependent columns are left
    /// out of `variables`, and slacks fill the gaps.
    pub fn build(&mut self, columns: &Lists, basic: &[u32], tight: &[u32], rows: usize) {
        let mut local = std::mem::take(&mut self.slots);
        local.clear();
        local.resize(rows, NONE);
        for (at, &row) in tight.iter().enumerate() {
            local[row as usize] = at as u32;
        }
        self.markowitz.columns.reset(0);
        for &column in basic {
            self.eta.clear();
            for &(row, value) in columns.get(column as usize) {
                if local[row as usize] != NONE {
                    self.eta.push((local[row as usize], value));
                }
            }
            self.markowitz.columns.append(&self.eta);
        }
        self.ticks += self.markowitz.run(basic.len().max(tight.len())) as u64;
        self.slots = local;
        let slacks = self.number_slots(basic, tight, columns.count());
        self.gather(columns, tight, slacks);
        self.slacks = slacks;
        self.etas.reset(0);
        self.retired.clear();
        (self.clutter, self.wasted) = (0, 0);
        self.input.resize(rows + 1);
        self.ticks += (300 + 25 * rows + 10 * (self.lower.size() + self.upper.size())) as u64;
    }

    /// Puts the slacks first and the pivots after them. Gives the number of slacks.
    fn number_slots(&mut self, basic: &[u32], tight: &[u32], columns: usize) -> usize {
        self.slots.fill(NONE);
        let slacks = self.slots.len() - self.markowitz.pivots.len();
        for (at, pivot) in self.markowitz.pivots.iter().enumerate() {
            self.slots[tight[pivot.0 as usize] as usize] = (slacks + at) as u32;
        }
        self.rows.clear();
        self.variables.clear();
        for (row, slot) in self.slots.iter_mut().enumerate() {
            if *slot == NONE {
                *slot = self.rows.len() as u32;
                self.rows.push(row as u32);
                self.variables.push((columns + row) as u32);
            }
        }
        self.inverses.clear();
        self.inverses.resize(slacks, 1.0);
        for &(row, column, value) in &self.markowitz.pivots {
            self.rows.push(tight[row as usize]);
            self.variables.push(basic[column as usize]);
            self.inverses.push(1.0 / value);
        }
        slacks
    }

    /// Renumbers the factors by slot, and adds the entries in the rows of slacks.
    fn gather(&mut self, columns: &Lists, tight: &[u32], slacks: usize) {
        self.lower.reset(slacks);
        self.upper.reset(slacks);
        for (at, pivot) in self.markowitz.pivots.iter().enumerate() {
            self.eta.clear();
            for &(row, value) in self.markowitz.lower.get(at) {
                let slot = self.slots[tight[row as usize] as usize];
                if slot as usize >= slacks {
                    self.eta.push((slot, value));
                }
            }
            self.lower.append(&self.eta);
            self.eta.clear();
            for &(row, value) in self.markowitz.upper.get(pivot.1 as usize) {
                self.eta.push((self.slots[tight[row as usize] as usize], value));
            }
            for &(row, value) in columns.get(self.variables[slacks + at] as usize) {
                if (self.slots[row as usize] as usize) < slacks {
                    self.eta.push((self.slots[row as usize], value));
                }
            }
            self.upper.append(&self.eta);
        }
        let rows = self.rows.len();
        self.lower_rows.transpose(&self.lower, rows);
        self.upper_rows.transpose(&self.upper, rows);
        for (used, lists) in [(&mut self.lower_used, &self.lower), (&mut self.lower_rows_used, &self.lower_rows)] {
            used.clear();
            used.resize(rows.div_ceil(64), 0);
            for slot in slacks..rows {
                used[slot / 64] |= u64::from(lists.len(slot) > 0) << (slot % 64);
            }
        }
    }

    pub fn updates(&self) -> usize {
        self.retired.len()
    }

    /// Whether new factors, at `price` ticks, would pay.
    pub fn is_worn(&self, price: usize) -> bool {
        self.updates() >= MAX_UPDATES || self.wasted > price
    }

    /// Solves B x = `input` (FTRAN). The result is by the slots of `variables`.
    pub fn solve(&mut self, into: &mut Vec<Entry>, keep: Keep) {
        let x = &mut self.input;
        let mut ticks = 20 + 3 * x.bits.len() + self.etas.size() + 3 * self.retired.len();
        for (word, &used) in self.lower_used.iter().enumerate() {
            let mut ahead = used;
            while x.bits[word] & ahead != 0 {
                let bit = (x.bits[word] & ahead).trailing_zeros() as usize;
                ahead &= !1 << bit;
                let value = x.values[word * 64 + bit];
                if value.abs() > TINY {
                    let entries = self.lower.get(word * 64 + bit);
                    x.add_all(entries, -value);
                    ticks += 12 + 2 * entries.len();
                }
            }
        }
        for (update, &old) in self.retired.iter().enumerate() {
            let mut sum = std::mem::take(&mut x.values[old as usize]);
            for &(slot, value) in self.etas.get(update) {
                sum += value * x.values[slot as usize];
            }
            if sum.abs() > TINY {
                x.add((self.rows.len() + update) as u32, sum);
            }
        }
        if keep == Keep::ForUpdate {
            x.drain(&mut self.spike);
            x.add_all(&self.spike, 1.0);
            ticks += 5 * self.spike.len();
        }
        self.ticks += ticks as u64;
        self.solve_upper(into);
    }

    /// Follows the bits until the result proves dense.
    fn solve_upper(&mut self, into: &mut Vec<Entry>) {
        let x = &mut self.input;
        let (mut effort, mut dense_below) = (0, 0);
        into.clear();
        'sparse: for word in (0..x.bits.len()).rev() {
            while x.bits[word] != 0 {
                let bit = x.bits[word].ilog2() as usize;
                let slot = word * 64 + bit;
                if effort > DENSE_TICKS * slot {
                    dense_below = slot + 1;
                    x.bits[..=word].fill(0);
                    break 'sparse;
                }
                x.bits[word] ^= 1 << bit;
                let value = std::mem::take(&mut x.values[slot]) * self.inverses[slot];
                if value.abs() > TINY {
                    into.push((slot as u32, value));
                    let entries = self.upper.get(slot);
                    x.add_all(entries, -value);
                    effort += 8 + 2 * entries.len();
                }
            }
        }
        // The slacks that are still basic have unit columns, so their values are final.
        let slacks = self.slacks.min(dense_below);
        for slot in (slacks..dense_below).rev() {
            let value = std::mem::take(&mut x.values[slot]) * self.inverses[slot];
            if value.abs() > TINY {
                into.push((slot as u32, value));
                let entries = self.upper.get(slot);
                x.add_unmarked(entries, -value);
                effort += 10 + entries.len();
            }
        }
        for &old in &self.retired {
            x.values[old as usize] = 0.0;
        }
        x.sweep(slacks, into);
        self.ticks += (effort + 2 * dense_below) as u64;
    }

    /// Solves y B = `input` (BTRAN). The result is by the slots of `rows`.
    pub fn solve_transposed(&mut self, into: &mut Vec<Entry>, keep: Keep) {
        let x = &mut self.input;
        let mut ticks = 20 + 3 * x.bits.len() + 2 * self.retired.len();
        into.clear();
        for word in 0..x.bits.len() {
            while x.bits[word] != 0 {
                let slot = word * 64 + x.bits[word].trailing_zeros() as usize;
                x.bits[word] &= x.bits[word] - 1;
                let value = std::mem::take(&mut x.values[slot]) * self.inverses[slot];
                ticks += 8;
                if value.abs() > TINY {
                    into.push((slot as u32, value));
                    let entries = self.upper_rows.get(slot);
                    x.add_all(entries, -value);
                    ticks += 4 + 2 * entries.len();
                }
            }
        }
        x.add_all(into, 1.0);
        if keep == Keep::ForUpdate {
            std::mem::swap(&mut self.eta, into);
        }
        for (update, &old) in self.retired.iter().enumerate().rev() {
            let value = std::mem::take(&mut x.values[self.rows.len() + update]);
            if value.abs() > TINY {
                x.add(old, value);
                x.add_all(self.etas.get(update), value);
                ticks += 12 + 2 * self.etas.len(update);
            }
        }
        for (word, &used) in self.lower_rows_used.iter().enumerate().rev() {
            let mut ahead = used;
            while x.bits[word] & ahead != 0 {
                let bit = (x.bits[word] & ahead).ilog2() as usize;
                ahead &= (1 << bit) - 1;
                let value = x.values[word * 64 + bit];
                if value.abs() > TINY {
                    let entries = self.lower_rows.get(word * 64 + bit);
                    x.add_all(entries, -value);
                    ticks += 12 + 2 * entries.len();
                }
            }
        }
        x.drain(into);
        self.ticks += (ticks + 4 * into.len()) as u64;
    }

    /// Puts `variable` in the place of slot `old`, from the two solves kept for it. Gives the new slot, and whether
    /// its pivot agrees with the simplex's `pivot`.
    pub fn update(&mut self, old: u32, variable: u32, pivot: f64) -> (u32, bool) {
        let new = self.variables.len() as u32;
        let diagonal = 1.0 / std::mem::take(&mut self.inverses[old as usize]);
        // Both lists are in order of slot.
        let (mut check, mut at) = (0.0, 0);
        for entry in &mut self.eta {
            entry.1 *= diagonal;
            while at < self.spike.len() && self.spike[at].0 < entry.0 {
                at += 1;
            }
            if at < self.spike.len() && self.spike[at].0 == entry.0 {
                check += entry.1 * self.spike[at].1;
            }
        }
        self.eta.retain(|entry| entry.0 != old);
        self.spike.retain(|entry| entry.0 != old);
        self.etas.append(&self.eta);
        self.upper.append(&self.spike);
        self.upper_rows.append(&[]);
        for &(slot, value) in &self.spike {
            self.upper_rows.push(slot as usize, (new, value));
        }
        self.retired.push(old);
        self.variables.push(variable);
        self.inverses.push(1.0 / (diagonal * pivot));
        self.input.resize(self.variables.len());
        self.clutter += 2 + self.eta.len() + self.spike.len() / 2;
        self.wasted += CLUTTER_TICKS * self.clutter;
        self.ticks += (50 + 4 * self.eta.len() + 10 * self.spike.len()) as u64;
        (new, (check - diagonal * pivot).abs() <= UPDATE_ERROR * check.abs())
    }
}
