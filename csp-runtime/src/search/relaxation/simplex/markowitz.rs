//! Gaussian elimination of a sparse matrix: singletons first, then the pivots of least Markowitz count.

use super::sparse::{Entry, Lists, TINY};

/// A pivot is at least this share of its column's largest entry. Trades fill against stability.
const THRESHOLD: f64 = 0.1;
/// Smaller entries are never pivots. Trades needless repairs against a basis that is all but singular.
const SINGULAR: f64 = 1e-12;
/// Rows and columns tried for each pivot. Trades search time against fill.
const TRIES: usize = 3;

const NONE: u32 = u32::MAX;

/// Rows or columns in rings, one for each count. The heads follow the items.
#[derive(Clone, Default)]
struct Buckets {
    links: Vec<(u32, u32)>,
    items: usize,
}

impl Buckets {
    fn reset(&mut self, items: usize) {
        self.items = items;
        self.links.clear();
        self.links.extend((0..2 * items as u32 + 1).map(|at| (at, at)));
    }

    fn remove(&mut self, item: usize) {
        let (before, after) = self.links[item];
        self.links[before as usize].1 = after;
        self.links[after as usize].0 = before;
        self.links[item] = (item as u32, item as u32);
    }

    fn place(&mut self, item: usize, count: usize) {
        self.remove(item);
        let head = self.items + count;
        let after = self.links[head].1;
        self.links[item] = (head as u32, after);
        self.links[head].1 = item as u32;
        self.links[after as usize].0 = item as u32;
    }

    fn first(&self, count: usize) -> Option<usize> {
        self.next(self.items + count)
    }

    fn next(&self, item: usize) -> Option<usize> {
        let after = self.links[item].1 as usize;
        (after < self.items).then_some(after)
    }
}

/// The matrix that is left to eliminate, and the factors so far.
#[derive(Clone, Default)]
pub(super) struct Markowitz {
    /// The input, which `run` uses up.
    pub columns: Lists,
    /// The row, column and value of each pivot.
    pub pivots: Vec<(u32, u32, f64)>,
    /// By pivot: the multipliers, by row.
    pub lower: Lists,
    /// By column: its entries in the rows of earlier pivots.
    pub upper: Lists,
    /// Only the pattern is kept up to date.
    rows: Lists,
    row_counts: Buckets,
    column_counts: Buckets,
    multipliers: Vec<Entry>,
    /// By row: its multiplier in this step, and the last column found to have the row.
    marks: Vec<(f64, u32)>,
    ticks: usize,
}

impl Markowitz {
    /// Eliminates as much as has pivots, and gives the ticks taken. No index and no count is above `size`.
    pub fn run(&mut self, size: usize) -> usize {
        self.rows.transpose(&self.columns, size);
        self.pivots.clear();
        self.lower.reset(0);
        self.upper.reset(size);
        self.row_counts.reset(size);
        self.column_counts.reset(size);
        self.marks.clear();
        self.marks.resize(size, (0.0, NONE));
        for at in 0..size {
            self.row_counts.place(at, self.rows.len(at));
        }
        for at in 0..self.columns.count() {
            self.column_counts.place(at, self.columns.len(at));
        }
        self.ticks = 60 * size + 20 * self.columns.size();
        while let Some((row, column)) = self.choose(size) {
            self.eliminate(row, column);
        }
        self.ticks
    }

    fn least_pivot(&self, column: usize) -> f64 {
        let mut largest = 0.0;
        for entry in self.columns.get(column) {
            if entry.1.abs() > largest {
                largest = entry.1.abs();
            }
        }
        SINGULAR.max(THRESHOLD * largest)
    }

    fn choose(&mut self, size: usize) -> Option<(usize, usize)> {
        let (mut best, mut least, mut tries) = (None, usize::MAX, 0);
        for count in 1..=size - self.pivots.len() {
            let enough = (count - 1) * (count - 1);
            let mut next = self.column_counts.first(count);
            while let Some(column) = next {
                let floor = self.least_pivot(column);
                for &(row, value) in self.columns.get(column) {
                    let fill = (count - 1) * (self.rows.len(row as usize) - 1);
                    if fill < least && value.abs() >= floor {
                        (best, least) = (Some((row as usize, column)), fill);
                    }
                }
                self.ticks += 4 * count;
                tries += 1;
                if least <= enough || (tries >= TRIES && best.is_some()) {
                    return best;
                }
                next = self.column_counts.next(column);
            }
            next = self.row_counts.first(count);
            while let Some(row) = next {
                for entry in self.rows.get(row) {
                    let column = entry.0 as usize;
                    let fill = (count - 1) * (self.columns.len(column) - 1);
                    if fill < least {
                        // A row singleton changes no other entry, so it needs no threshold.
                        let floor = if count == 1 { SINGULAR } else { self.least_pivot(column) };
                        if self.columns.get(column).iter().any(|e| e.0 as usize == row && e.1.abs() >= floor) {
                            (best, least) = (Some((row, column)), fill);
                        }
                        self.ticks += 3 * self.columns.len(column);
                    }
                }
                tries += 1;
                if least <= enough || (tries >= TRIES && best.is_some()) {
                    return best;
                }
                next = self.row_counts.next(row);
            }
        }
        best
    }

    fn eliminate(&mut self, row: usize, column: usize) {
        let pivot = self.columns.remove(column, row as u32);
        self.pivots.push((row as u32, column as u32, pivot));
        self.row_counts.remove(row);
        self.column_counts.remove(column);
        self.rows.remove(row, column as u32);
        self.multipliers.clear();
        for &(other, value) in self.columns.get(column) {
            self.rows.remove(other as usize, column as u32);
            self.ticks += 20 + self.rows.len(other as usize) / 2;
            if value.abs() > TINY {
                self.multipliers.push((other, value / pivot));
                self.marks[other as usize] = (value / pivot, NONE);
            }
        }
        for at in 0..self.rows.len(row) {
            let target = self.rows.get(row)[at].0;
            let value = self.columns.remove(target as usize, row as u32);
            if value.abs() > TINY {
                self.upper.push(target as usize, (row as u32, value));
                self.subtract(target, value);
            }
            let count = self.columns.len(target as usize);
            self.column_counts.place(target as usize, count);
            self.ticks += 30 + 2 * count + self.multipliers.len();
        }
        for at in 0..self.columns.len(column) {
            let other = self.columns.get(column)[at].0 as usize;
            self.marks[other].0 = 0.0;
            self.row_counts.place(other, self.rows.len(other));
        }
        self.lower.append(&self.multipliers);
    }

    /// Takes `times` the multipliers from a column.
    fn subtract(&mut self, column: u32, times: f64) {
        if self.multipliers.is_empty() {
            return;
        }
        for entry in self.columns.get_mut(column as usize) {
            let mark = &mut self.marks[entry.0 as usize];
            entry.1 -= mark.0 * times;
            mark.1 = column;
        }
        for &(row, multiplier) in &self.multipliers {
            if self.marks[row as usize].1 != column {
                self.columns.push(column as usize, (row, -multiplier * times));
                self.rows.push(row as usize, (column, 0.0));
            }
        }
    }
}
