//! Tours and fleets.

mod fleet;
mod insertion;
mod one_tree;
mod route;
mod tour;

use fleet::Fleet;
use one_tree::Prover;
use tour::Tour;

use super::{Referee, Search};
use crate::engine::Stopped;
use crate::sort;
use crate::structure::{FORBIDDEN, Routes};

/// Up to this many nodes a tour is proved, and up to [`MOST_BOUNDED`] it gets a bound.
const MOST_PROVED: usize = 250;
const MOST_BOUNDED: usize = 1500;
/// The bound waits for this many steps for each node, since a good tour prunes most.
const PATIENCE: usize = 10;

pub fn begin<'a>(routes: &'a Routes, referee: &mut Referee<'a>) -> Result<Box<dyn Search + 'a>, Stopped> {
    let is_tour = routes.lanes.is_empty() && !(0..routes.len()).any(|node| routes.is_optional(node));
    let search: Box<dyn Search> = if is_tour && routes.transposed.is_none() && referee.is_idle() && routes.len() >= 8 {
        Box::new(Tour::new(routes, referee)?)
    } else {
        Box::new(Fleet::new(routes, referee)?)
    };
    if !is_tour || routes.least_rest.is_none() || !referee.structure.model.has_cost || routes.len() > MOST_BOUNDED {
        return Ok(search);
    }
    Ok(Box::new(Proving { routes, search, prover: None, steps: 0, lead: 0 }))
}

/// A search for tours that takes turns with one for a bound.
struct Proving<'a> {
    routes: &'a Routes,
    search: Box<dyn Search + 'a>,
    prover: Option<Prover<'a>>,
    steps: usize,
    /// How much more work the prover has had than its share.
    lead: i64,
}

impl Search for Proving<'_> {
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let (before, count) = (referee.budget.work(), self.routes.len());
        self.steps += 1;
        if self.prover.is_none() && self.steps > PATIENCE * count && referee.best < i64::MAX {
            (self.prover, self.lead) = (Some(Prover::new(self.routes, count <= MOST_PROVED)), 0);
        }
        if let Some(prover) = self.prover.as_mut().filter(|prover| self.lead <= 0 && !prover.is_done) {
            prover.step(referee)?;
            self.lead += (referee.budget.work() - before) as i64;
        } else {
            self.search.step(referee)?;
            self.lead -= (referee.budget.work() - before) as i64 * if count <= MOST_PROVED { 4 } else { 1 };
        }
        Ok(())
    }

    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped> {
        self.search.adopt(values, referee)
    }

    fn is_proving(&self) -> bool {
        self.prover.as_ref().is_none_or(|prover| !prover.is_done)
    }

    fn bound(&self) -> Option<i64> {
        Some(self.prover.as_ref()?.bound? + self.routes.least_rest?)
    }
}

/// Up to `count` of `others`, from the nearest to `node`.
fn nearest(routes: &Routes, node: usize, others: impl Iterator<Item = usize>, count: usize) -> Vec<u32> {
    let (from, to, mut near) = (routes.from(node), routes.to(node), Vec::new());
    // The list is cut back whenever it has doubled, which sorts few of a long row.
    let mut farthest = i64::MAX;
    for other in others.filter(|&other| other != node) {
        let distance = from[other].min(to[other]);
        near.extend((distance < farthest).then_some((distance, other as u32)));
        if near.len() == 2 * count {
            sort::unstable(&mut near);
            near.truncate(count);
            farthest = near[count - 1].0;
        }
    }
    sort::unstable(&mut near);
    near.into_iter().take(count).map(|entry| entry.1).collect()
}

/// Sets the successor of a node.
fn link(routes: &Routes, from: usize, to: usize, referee: &mut Referee<'_>) {
    referee.set(routes.next[from].id(), routes.next[from].inner(to as i64));
}

/// The successor of `node` among the values of a solution.
fn successor(routes: &Routes, node: usize, values: &[i64]) -> usize {
    routes.next[node].outer(values[routes.next[node].id().index()]) as usize
}

/// How many forbidden arcs a sum of costs has, and what the others cost.
fn split(cost: i64) -> (i64, i64) {
    let forbidden = (cost + FORBIDDEN / 2).div_euclid(FORBIDDEN);
    (forbidden, cost - forbidden * FORBIDDEN)
}
