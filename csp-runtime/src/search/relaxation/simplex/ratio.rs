//! The ratio test: flips bounds for as long as the dual objective rises, and then takes a large pivot among the near
//! ties, after Harris.

use std::collections::BinaryHeap;

use super::sparse::Entry;
use super::{Price, Variable};

/// How far a scaled reduced cost may have the wrong sign. Trades the size of pivots against the strength of the bound.
pub(super) const DUAL_TOLERANCE: f64 = 1e-10;
/// A pivot below this share of one already passed gives way to it. Trades the length of the step against stability.
const STEP_BACK: f64 = 1e-3;
/// Entries sifted against one limit. Trades mispredicted branches against breakpoints kept in vain.
const BATCH: usize = 32;

/// A step at which a variable's reduced cost changes sign.
#[derive(Clone, Copy)]
struct Breakpoint {
    index: u32,
    step: f64,
    /// The magnitude of its entry in the pivot row.
    size: f64,
    /// The violation that flipping it removes.
    relief: f64,
}

#[derive(Clone, Default)]
pub(super) struct Ratio {
    /// The variables to flip for the last choice.
    pub flips: Vec<u32>,
    /// The effort of the last choice.
    pub ticks: usize,
    points: Vec<Breakpoint>,
    passed: Vec<Breakpoint>,
    /// The complement of each step's bits, which puts the shortest first, and its place in `points`.
    heap: BinaryHeap<(u64, u32)>,
}

/// The variable that leaves the basis.
#[derive(Clone, Copy)]
pub(super) struct Leaving {
    /// 1 if it is above its upper bound, -1 if it is below its lower.
    pub sign: f64,
    /// The violation to remove, beyond the tolerance.
    pub excess: f64,
}

impl Ratio {
    /// The variable to enter and its pivot, which is above `least`, or none if all the flips together leave a
    /// violation.
    pub fn choose(
        &mut self,
        row: &[Entry],
        prices: &[Price],
        variables: &[Variable],
        leaving: Leaving,
        least: f64,
    ) -> Option<(usize, f64)> {
        self.collect(row, prices, variables, leaving, least);
        self.flips.clear();
        self.passed.clear();
        let mut left = leaving.excess;
        let mut best = loop {
            let point = self.pop()?;
            left -= point.relief;
            if left <= 0.0 {
                break point;
            }
            self.passed.push(point);
        };
        let mut limit = best.step + DUAL_TOLERANCE / best.size;
        while self.heap.peek().is_some_and(|key| f64::from_bits(!key.0) <= limit) {
            let point = self.pop()?;
            limit = limit.min(point.step + DUAL_TOLERANCE / point.size);
            if point.size > best.size {
                best = point;
            }
        }
        let floor = STEP_BACK * self.passed.iter().fold(0.0, |largest, point| point.size.max(largest));
        while best.size < floor {
            best = self.passed.pop()?;
        }
        self.flips.extend(self.passed.iter().map(|point| point.index));
        Some((best.index as usize, best.size * leaving.sign * prices[best.index as usize].way))
    }

    /// Heaps the breakpoints, but for those behind one that ends the step by itself.
    fn collect(&mut self, row: &[Entry], prices: &[Price], variables: &[Variable], leaving: Leaving, least: f64) {
        self.points.clear();
        let mut limit = f64::INFINITY;
        let mut near = [0; BATCH];
        for batch in row.chunks(BATCH) {
            // The signs are as good as random, so they are sifted without a branch.
            let mut count = 0;
            for (at, &(index, value)) in batch.iter().enumerate() {
                let price = prices[index as usize];
                let size = value * leaving.sign * price.way;
                near[count % BATCH] = at;
                count += usize::from((size > least) & (price.reduced * price.way <= limit * size));
            }
            for &at in &near[..count] {
                let (index, size) = (batch[at].0, batch[at].1.abs());
                let (variable, price) = (&variables[index as usize], prices[index as usize]);
                let (room, inverse) = (price.reduced * price.way, 1.0 / size);
                let step = if room > 0.0 { room * inverse } else { 0.0 };
                let relief = size * (variable.hi - variable.lo);
                let reach = if relief >= leaving.excess { step + DUAL_TOLERANCE * inverse } else { f64::INFINITY };
                limit = if reach < limit { reach } else { limit };
                self.points.push(Breakpoint { index, step, size, relief });
            }
        }
        let mut keys = std::mem::take(&mut self.heap).into_vec();
        keys.clear();
        for (at, point) in self.points.iter().enumerate() {
            if point.step <= limit {
                keys.push((!point.step.to_bits(), at as u32));
            }
        }
        self.ticks = 30 + 2 * row.len() + 10 * self.points.len() + 6 * keys.len();
        self.heap = BinaryHeap::from(keys);
    }

    fn pop(&mut self) -> Option<Breakpoint> {
        self.ticks += 25;
        self.heap.pop().map(|key| self.points[key.1 as usize])
    }
}
