//! The searches that know what a model is about: routes, schedules or packings.
//!
//! Each moves through candidates of its own, and computes what it has recognised itself. A [`Referee`] computes the
//! side rows, and has the engine confirm a solution before anyone sees it. So a side constraint can slow these
//! searches, and cannot make them wrong.

mod annealing;
mod packing;
mod referee;
mod routing;
mod scheduling;
#[cfg(test)]
mod tests;

pub use referee::Referee;

use crate::engine::{Stopped, Strategy};
use crate::structure::{Shape, Structure};

pub trait Search {
    /// Does a little work, charges it to the referee, and has that record any better solution.
    fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped>;

    /// Takes note of a solution that is better than any of its own, as a value for each variable.
    fn adopt(&mut self, values: &[i64], referee: &mut Referee<'_>) -> Result<(), Stopped>;

    /// A cost that it has proved no solution to be below.
    fn bound(&self) -> Option<i64> {
        None
    }

    /// Whether it is on its way to a proof.
    fn is_proving(&self) -> bool {
        false
    }
}

/// The strategy for a structure, and how many things it arranges.
pub fn describe(structure: &Structure) -> (Strategy, usize) {
    match &structure.shape {
        Shape::Routes(routes) => (Strategy::Routing, routes.len()),
        Shape::Schedule(schedule) => (Strategy::Scheduling, schedule.activities.len()),
        Shape::Boxes(boxes) => (Strategy::Packing, boxes.items.len()),
        Shape::Bins(bins) => (Strategy::Packing, bins.items.len()),
    }
}

/// A cost that no solution is below, from the structure alone.
pub fn least_cost(structure: &Structure) -> Option<i64> {
    let least = match &structure.shape {
        Shape::Routes(routes) => routes.least_cost(),
        Shape::Schedule(schedule) => schedule.least_cost,
        Shape::Boxes(_) => None,
        Shape::Bins(bins) => packing::least_cost(bins),
    };
    least.filter(|_| structure.model.has_cost)
}

/// The search that suits the referee's structure, at its first candidate.
pub fn begin<'a>(referee: &mut Referee<'a>) -> Result<Box<dyn Search + 'a>, Stopped> {
    match &referee.structure.shape {
        Shape::Routes(routes) => routing::begin(routes, referee),
        Shape::Schedule(schedule) => scheduling::begin(schedule, referee),
        Shape::Boxes(boxes) => Ok(Box::new(packing::Sheet::new(boxes, referee)?)),
        Shape::Bins(bins) => Ok(Box::new(packing::Packer::new(bins, referee)?)),
    }
}
