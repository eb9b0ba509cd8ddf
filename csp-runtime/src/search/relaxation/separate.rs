//! Which rows the simplex gets: those of the pool that its solution breaks, and then cuts.

use super::Relaxation;
use super::cuts::{self, Conflicts, Point};
use super::pool::{Pool, Row};
use super::pseudocost::INTEGRAL;
use crate::sort;
use crate::store::Explained;

/// A row that the solution misses by less is not worth a place.
const LEAST_DISTANCE: f64 = 1e-5;
/// The fewest broken rows that are taken at once. More at a time saves rounds, and takes in rows that never bind.
const BATCH: usize = 100;
/// The most rows of the simplex. Each pivot takes longer with more.
const MOST_ACTIVE: usize = 20_000;
/// For how many of the root's solutions a slack row keeps its place.
const PATIENCE: u8 = 5;
/// The rounds of cuts before the first branch, and how many of them in a row may gain nothing.
const CUT_ROUNDS: u32 = 40;
const FRUITLESS_ROUNDS: u32 = 4;
/// The most cuts that are taken in a round.
const MOST_CUTS: usize = 50;

#[derive(Clone)]
pub(super) struct Separation {
    /// Whether another round is due, though the solution has not changed.
    pub is_pending: bool,
    conflicts: Conflicts,
    /// The terms of the pool's rows, and the work of the simplex when they were last read.
    size: u64,
    scanned: u64,
    /// The rounds of cuts that are left, and the simplex's work at which there is another.
    rounds: u32,
    next_round: u64,
    fruitless: u32,
    last_bound: f64,
    first_bound: Option<f64>,
}

impl Separation {
    pub fn new(pool: &Pool) -> Self {
        let (conflicts, size) = (Conflicts::new(pool), pool.rows.iter().map(|row| row.terms.len() as u64).sum());
        let (rounds, last_bound) = (CUT_ROUNDS, f64::NEG_INFINITY);
        Self {
            is_pending: false,
            conflicts,
            size,
            scanned: 0,
            rounds,
            next_round: 0,
            fruitless: 0,
            last_bound,
            first_bound: None,
        }
    }

    pub fn is_due(&self, level: usize) -> bool {
        self.is_pending && level == 0
    }

    /// Whether to look for cuts at the root, whose bound is now this.
    fn wants_cuts(&mut self, bound: f64, work: u64) -> bool {
        let gained = bound - *self.first_bound.get_or_insert(bound);
        let is_gain = bound - self.last_bound > 0.01 * gained + 1e-6 * (1.0 + bound.abs());
        (self.fruitless, self.last_bound) = (if is_gain { 0 } else { self.fruitless + 1 }, bound);
        if self.rounds == 0 && work >= self.next_round {
            (self.rounds, self.fruitless) = (3, FRUITLESS_ROUNDS - 1);
        } else if self.fruitless > FRUITLESS_ROUNDS {
            self.rounds = 0;
        }
        let Some(rest) = self.rounds.checked_sub(1) else { return false };
        (self.rounds, self.next_round) = (rest, work + work / 4);
        true
    }
}

impl Relaxation {
    /// After an optimal solution: adds rows that it breaks.
    pub(super) fn separate(&mut self, store: &mut Explained) {
        let (is_root, work) = (store.level() == 0, self.simplex.work());
        let is_integral = || self.simplex.values().iter().all(|value| (value - value.round()).abs() < INTEGRAL);
        // Below the root the pool is read about as long as the simplex works, and before a dive that could be in vain.
        if !is_root && work - self.separation.scanned < self.separation.size && !is_integral() {
            return;
        }
        self.separation.scanned = work;
        store.work += self.separation.size as usize / 2 + self.pool.rows.len();
        let (values, rows) = (self.simplex.values(), self.pool.rows.iter().zip(0..));
        let distances = rows.filter(|row| !row.0.is_active).map(|(row, index)| (row.distance(values), index));
        let mut broken: Vec<(f64, u32)> = distances.filter(|entry| entry.0 > LEAST_DISTANCE).collect();
        // Positive numbers are in the order of their bits.
        sort::unstable_by_key(&mut broken, |entry| (!entry.0.to_bits(), entry.1));
        broken.truncate(BATCH.max(self.active.len()));
        if broken.is_empty() {
            broken = self.find_cuts(is_root, store);
        }
        if is_root {
            self.retire_rows(&mut broken);
        }
        for (_, index) in broken.into_iter().take(MOST_ACTIVE.saturating_sub(self.active.len())) {
            let row = &mut self.pool.rows[index as usize];
            let terms: Vec<(u32, f64)> = row.terms.iter().map(|&(column, a)| (column, a as f64)).collect();
            let side = |side: i64, open: i64| if side == open { open as f64 * f64::INFINITY } else { side as f64 };
            self.simplex.add_row(&terms, side(row.lo, i64::MIN), side(row.hi, i64::MAX));
            self.active.push(index);
            (row.is_active, row.idle, self.is_solved) = (true, 0, false);
        }
    }

    /// Adds cuts to the pool, and gives their places.
    fn find_cuts(&mut self, is_root: bool, store: &mut Explained) -> Vec<(f64, u32)> {
        let values = self.simplex.values().to_vec();
        let mut point = Point { pool: &self.pool, values: &values, cuts: Vec::new(), work: 0 };
        self.pool.circuits.iter().for_each(|arcs| cuts::subtours(arcs, &mut point));
        let (bound, work) = (self.simplex.objective(), self.simplex.work());
        let is_round = is_root && point.cuts.is_empty() && self.separation.wants_cuts(bound, work);
        if is_round {
            if !self.probes.implications.is_sorted() {
                sort::unstable(&mut self.probes.implications);
                point.work += 30 * self.probes.implications.len();
            }
            cuts::implied_bounds(&self.probes.implications, &mut point);
            point.work += self.separation.conflicts.extend(&mut self.probes.conflicts);
            self.separation.conflicts.cliques(&mut point);
            let rows = self.active.iter().zip(0..).filter(|row| !self.simplex.row_is_basic(row.1));
            for row in rows.map(|row| &self.pool.rows[*row.0 as usize]).filter(|row| !row.is_cut) {
                cuts::covers(row, &mut point);
                cuts::round_row(row, &mut point);
            }
            cuts::round_tableau(&mut self.simplex, &self.active, &mut self.combination, &mut point);
        }
        let chosen = point.choose(MOST_CUTS);
        store.work += point.work;
        self.separation.is_pending = is_round && self.ask_for_probes();
        let first = self.pool.rows.len() as u32;
        self.separation.size += chosen.iter().map(|cut| cut.terms.len() as u64).sum::<u64>();
        self.pool.rows.extend(chosen.into_iter().map(|cut| Row { is_cut: true, ..cut }));
        (first..self.pool.rows.len() as u32).map(|index| (0.0, index)).collect()
    }

    /// Takes rows that have long been slack from the simplex, and such cuts from the pool too. `others` name rows.
    fn retire_rows(&mut self, others: &mut [(f64, u32)]) {
        let mut keep = Vec::with_capacity(self.active.len());
        for (at, &index) in self.active.iter().enumerate() {
            let row = &mut self.pool.rows[index as usize];
            row.idle = if self.simplex.row_is_basic(at) { row.idle.saturating_add(1) } else { 0 };
            // A row of the model that has been dropped and needed again could come and go for ever.
            row.is_active = row.idle <= PATIENCE || !row.is_cut && (row.lo == row.hi || !others.is_empty());
            keep.push(row.is_active);
        }
        if keep.iter().all(|&keep| keep) {
            return;
        }
        self.simplex.retain_rows(&keep);
        self.active.retain(|&index| self.pool.rows[index as usize].is_active);
        let (mut places, mut count) = (Vec::with_capacity(self.pool.rows.len()), 0);
        self.pool.rows.retain(|row| {
            let is_kept = !row.is_cut || row.idle <= PATIENCE;
            self.separation.size -= if is_kept { 0 } else { row.terms.len() as u64 };
            places.push(count);
            count += u32::from(is_kept);
            is_kept
        });
        self.active
            .iter_mut()
            .chain(others.iter_mut().map(|other| &mut other.1))
            .for_each(|index| *index = places[*index as usize]);
    }
}
