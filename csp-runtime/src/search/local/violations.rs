//! Local search on the linear rows (Luteberget and Sartor, 2023; Davies, Didier and Perron, 2024).
//!
//! It picks a broken row, and makes the move among its variables that lowers the weighted excess of all rows most.
//! Where none does, the broken rows get heavier. The cost is one more row, which must beat the best solution.

use super::moves::{Entry, Rows};
use crate::engine::{Budget, Network, Stopped};
use crate::random::Random;
use crate::store::{Domains, Explained, IntSet, Op, Var, VarId};

/// The most moves that are compared in a step. More make better steps, and fewer of them.
const SAMPLE: usize = 24;
/// For at least so many steps a variable stays where it has been moved.
const TENURE: u64 = 3;
/// In one dead end in so many it makes the least bad move. Weights alone can hold it in one place for long.
const NOISE: u64 = 16;

const ABSENT: u32 = u32::MAX;

/// A variable and its new value, and perhaps another that has that value and takes the old one.
type Move = (VarId, i64, Option<VarId>);

pub struct Violations {
    rows: Rows,
    domains: Vec<IntSet>,
    values: Vec<i64>,
    /// The step until which each variable stays.
    tabu: Vec<u64>,
    steps: u64,
    /// The broken rows, and the place of each row among them.
    broken: Vec<u32>,
    places: Vec<u32>,
    fewest_broken: usize,
    /// Room for the changes of a move, and for their sum in each row.
    changes: Vec<(u32, i64, bool)>,
    pending: Vec<(i64, bool)>,
    random: Random,
    work: u64,
}

impl Violations {
    /// For a store at the root's fixpoint; `None` if there is nothing to search.
    pub fn new(network: &Network, root: &Explained, seed: u64) -> Option<Self> {
        let rows = Rows::new(network, root)?;
        let domain =
            |x: VarId| if rows.has(x) { Var::from(x).domain(root) } else { IntSet::range(root.lo(x), root.lo(x)) };
        let domains: Vec<IntSet> = (0..network.declared.len() as u32).map(VarId).map(domain).collect();
        let (variables, count) = (domains.len(), rows.rows.len());
        let (steps, broken, changes, work) = Default::default();
        let (values, tabu, places, pending) =
            (vec![0; variables], vec![0; variables], vec![ABSENT; count], vec![(0, false); count]);
        let (fewest_broken, random) = (usize::MAX, Random::new(seed));
        let mut this =
            Self { rows, domains, values, tabu, steps, broken, places, fewest_broken, changes, pending, random, work };
        this.start_from(&[]);
        Some(this)
    }

    /// The value of `x` that is nearest to `value`, or in a hole the next one up or down.
    fn nearest(&self, x: VarId, value: i64, is_upward: bool) -> i64 {
        let domain = &self.domains[x.index()];
        let (lo, hi) = domain.bounds().unwrap_or_default();
        let value = value.clamp(lo, hi);
        let (from, to) = if is_upward { (value, hi) } else { (lo, value) };
        domain.bounds_within(from, to).map_or(value, |(first, last)| if is_upward { first } else { last })
    }

    /// Goes on from a value for each variable. Those that are left out are 0.
    pub fn start_from(&mut self, values: &[i64]) {
        for x in 0..self.values.len() {
            self.values[x] = self.nearest(VarId(x as u32), values.get(x).copied().unwrap_or(0), true);
        }
        for at in 0..self.rows.rows.len() {
            let (entries, value) = (self.rows.entries(at), |entry: &Entry| entry.at(self.values[entry.var.index()]));
            let (sum, is_on) =
                (entries.iter().map(|it| it.a * value(it)).sum(), entries.iter().all(|it| it.a != 0 || value(it) == 1));
            (self.rows.rows[at].sum, self.rows.rows[at].is_on) = (sum, is_on);
            self.file(at as u32);
        }
        self.work += 2 * (self.rows.by_row.len() + self.values.len()) as u64;
    }

    /// From now on, a solution must beat `cost`.
    pub fn aim(&mut self, cost: Option<i64>) {
        if let Some(((constant, scale), cost)) = self.rows.cost.zip(cost) {
            self.rows.rows[0].hi =
                (scale * (i128::from(cost) - 1) - constant).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
            self.file(0);
        }
    }

    /// Moves away from values that are no solution after all.
    pub fn shake(&mut self) {
        for _ in 0..1 + self.values.len() / 16 {
            let x = self.rows.by_row[self.random.below(self.rows.by_row.len() as u64) as usize].var;
            let to = self.any_value(x);
            self.make(x, to);
        }
    }

    /// The variables that it moves, with their values.
    pub fn values(&self) -> impl Iterator<Item = (VarId, i64)> {
        (0..).map(VarId).zip(self.values.iter().copied()).filter(|entry| self.rows.has(entry.0))
    }

    pub fn fewest_broken(&self) -> usize {
        self.fewest_broken
    }

    /// Keeps the list of broken rows up to date with one of them.
    fn file(&mut self, at: u32) {
        let (row, place) = (&self.rows.rows[at as usize], self.places[at as usize]);
        if (row.excess(row.sum, row.is_on) > 0) == (place != ABSENT) {
        } else if place == ABSENT {
            self.places[at as usize] = self.broken.len() as u32;
            self.broken.push(at);
        } else {
            self.broken.swap_remove(place as usize);
            self.broken.get(place as usize).inspect(|&&moved| self.places[moved as usize] = place);
            self.places[at as usize] = ABSENT;
        }
    }

    fn any_value(&mut self, x: VarId) -> i64 {
        let (lo, hi) = self.domains[x.index()].bounds().unwrap_or_default();
        let value = lo.wrapping_add_unsigned(self.random.below(hi.abs_diff(lo).saturating_add(1)));
        self.nearest(x, value, true)
    }

    /// A value for the variable of `entry` that changes its row's sum by about `need`, or switches the row off.
    fn mending(&mut self, entry: Entry, need: i64) -> Option<i64> {
        let (x, now, rises) = (entry.var, self.values[entry.var.index()], entry.a != 0 && (need > 0) == (entry.a > 0));
        let to = match entry.op {
            None => {
                // Of an equation that it cannot meet, either side is worth a try.
                let short = need.unsigned_abs() / entry.a.unsigned_abs();
                let steps = if short > 0 && self.random.below(4) == 0 {
                    short
                } else {
                    need.unsigned_abs().div_ceil(entry.a.unsigned_abs())
                };
                self.nearest(
                    x,
                    if rises { now.saturating_add_unsigned(steps) } else { now.saturating_sub_unsigned(steps) },
                    rises,
                )
            }
            Some(_) if entry.at(now) == i64::from(rises) => return None,
            Some(Op::Eq) if !rises => self.any_value(x),
            Some(Op::Eq | Op::Ne) => self.nearest(x, entry.value, true),
            Some(op) if rises => self.nearest(x, entry.value, op == Op::Ge),
            Some(Op::Ge) => self.nearest(x, entry.value - 1, false),
            Some(Op::Le) => self.nearest(x, entry.value + 1, true),
        };
        (to != now).then_some(to)
    }

    /// By how much a move would lower the weighted excess.
    fn gain(&mut self, (x, to, partner): Move) -> f32 {
        self.changes.clear();
        self.rows.changes(x, self.values[x.index()], to, &mut self.changes);
        partner.inspect(|&y| self.rows.changes(y, to, self.values[x.index()], &mut self.changes));
        self.work += 12 + 3 * self.changes.len() as u64;
        for &(row, step, is_switched) in &self.changes {
            let pending = &mut self.pending[row as usize];
            *pending = (pending.0 + step, pending.1 != is_switched);
        }
        let mut gain = 0.0;
        for &(at, ..) in &self.changes {
            let ((step, is_switched), row) =
                (std::mem::take(&mut self.pending[at as usize]), &self.rows.rows[at as usize]);
            gain += row.weight
                * (row.excess(row.sum, row.is_on) - row.excess(row.sum + step, row.is_on != is_switched)) as f32;
        }
        gain
    }

    fn make(&mut self, x: VarId, to: i64) {
        let mut changes = std::mem::take(&mut self.changes);
        changes.clear();
        self.rows.changes(x, std::mem::replace(&mut self.values[x.index()], to), to, &mut changes);
        for &(at, step, is_switched) in &changes {
            let row = &mut self.rows.rows[at as usize];
            (row.sum, row.is_on) = (row.sum + step, row.is_on != is_switched);
            self.file(at);
        }
        self.work += 4 * changes.len() as u64;
        (self.changes, self.tabu[x.index()]) = (changes, self.steps + TENURE + self.random.below(2 * TENURE));
    }

    /// An exchange of values between `x` and a variable of a row that it shares with `x`: of the broken one half of the
    /// time, and else of one that the exchange may keep from breaking.
    fn swap(&mut self, x: VarId, broken: usize) -> Option<Move> {
        let row = if self.random.below(2) == 0 { broken } else { self.rows.any_row(x, &mut self.random) };
        let entries = self.rows.entries(row);
        let y = entries[self.random.below(entries.len() as u64) as usize].var;
        let (own, other) = (self.values[x.index()], self.values[y.index()]);
        let fits = own != other
            && self.tabu[y.index()] < self.steps
            && self.domains[x.index()].contains(other)
            && self.domains[y.index()].contains(own);
        fits.then_some((x, other, Some(y)))
    }

    fn step(&mut self) {
        self.steps += 1;
        let at = self.broken[self.random.below(self.broken.len() as u64) as usize] as usize;
        let (row, mut best, mut tried) = (self.rows.rows[at], None::<(f32, Move)>, 0);
        let need = if row.sum > row.hi { row.hi.saturating_sub(row.sum) } else { row.lo.saturating_sub(row.sum) };
        let length = (row.end - row.start) as usize;
        for position in 0..length.min(16 * SAMPLE) {
            let place = if length <= SAMPLE { position } else { self.random.below(length as u64) as usize };
            let entry = self.rows.entries(at)[place];
            self.work += 4;
            let Some(to) = self.mending(entry, need).filter(|_| self.tabu[entry.var.index()] < self.steps) else {
                continue;
            };
            let swap = self.swap(entry.var, at);
            for candidate in [(entry.var, to, None)].into_iter().chain(swap) {
                let gain = self.gain(candidate);
                best = best
                    .filter(|best| best.0 > gain || best.0 == gain && self.random.below(2) == 0)
                    .or(Some((gain, candidate)));
            }
            tried += 1;
            if tried == SAMPLE {
                break;
            }
        }
        self.work += 16;
        match best {
            Some((gain, (x, to, partner)))
                if gain > 0.0 || self.random.below(if gain == 0.0 { 2 } else { NOISE }) == 0 =>
            {
                partner.inspect(|&y| self.make(y, self.values[x.index()]));
                self.make(x, to);
            }
            _ => self.rows.rows[at].weight += row.unit.max(row.weight / 64.0).min(1e20 - row.weight),
        }
    }

    /// Searches for about this much work; true once no row is broken.
    pub fn walk(&mut self, work: u64, budget: &mut Budget) -> Result<bool, Stopped> {
        while self.work < work && !self.broken.is_empty() {
            self.step();
            self.fewest_broken = self.fewest_broken.min(self.broken.len());
        }
        budget.spend_long(std::mem::take(&mut self.work)).map(|()| self.broken.is_empty())
    }
}
