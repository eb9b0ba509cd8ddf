//! Finds schedules, routes and packings in a flat model, however they were spelt.
//!
//! The model is read as [`Expressions`]: variables that are defined by others, and rows. A row's part in a structure
//! is found by *binding* a choice, such as a successor or a machine, and looking at what is left of it. So a look-up, a
//! product with a Boolean and an `if` for each case all come to the same. The rows that fit nowhere are *side rows*,
//! which an [`Evaluator`] computes for each candidate.
//!
//! Solutions are only proposed from here, so a structure may be narrower or wider than the model. Only what a bound
//! rests on must be exact, and says so.

mod affine;
mod bins;
mod boxes;
mod choices;
mod evaluator;
mod expressions;
mod partial;
mod plan;
mod read;
mod routes;
mod schedule;
mod sequence;

pub use bins::Bins;
pub use boxes::{Boxes, Orientation};
pub use evaluator::Evaluator;
pub use expressions::Expressions;
pub use plan::Plan;
pub use routes::{FORBIDDEN, Routes, Tie};
pub use schedule::{Lag, Mode, Resource, Schedule, Usage};
pub use sequence::Sequence;

use crate::model::flat::FlatModel;
use crate::store::{Alarm, Atom, VarId};

/// The searches add up thousands of numbers in an `i64`, so none that they are given is larger than this.
pub const LARGE: i64 = 1 << 42;
/// Stands for no lag, transit or tail. It is so far below any that adding them up changes nothing.
pub const NONE: i64 = -(1 << 56);

pub enum Shape {
    Routes(Routes),
    Schedule(Schedule),
    Boxes(Boxes),
    Bins(Bins),
}

/// A model, the shape that it has, and how to compute the rest of it.
pub struct Structure {
    pub model: Expressions,
    pub shape: Shape,
    pub plan: Plan,
    /// The permutation that its routes stand for, if the model has no successors of its own.
    pub sequence: Option<Sequence>,
}

/// What a shape leaves to evaluation.
struct Rest {
    /// The variables that its search gives values, and those of them that decide the others.
    inputs: Vec<VarId>,
    essential: Vec<VarId>,
    /// For each row, whether the search keeps it by itself.
    is_absorbed: Vec<bool>,
    /// The part of the cost that the search does not compute.
    cost: affine::Affine,
}

impl Structure {
    /// The structure of `flat` where `assumptions` hold, if it has one.
    pub fn find(flat: FlatModel, assumptions: &[Atom], alarm: &Alarm) -> Option<Self> {
        let mut model = read::read(flat, assumptions, alarm)?;
        let sequence = Sequence::introduce(&mut model, alarm);
        let (mut shape, mut rest) = None
            .or_else(|| routes::recognise(&model, alarm).map(|(routes, rest)| (Shape::Routes(routes), rest)))
            .or_else(|| boxes::recognise(&model).map(|(boxes, rest)| (Shape::Boxes(boxes), rest)))
            .or_else(|| schedule::recognise(&model, alarm).map(|(tasks, rest)| (Shape::Schedule(tasks), rest)))
            .or_else(|| bins::recognise(&model, alarm).map(|(bins, rest)| (Shape::Bins(bins), rest)))?;
        if let Some(sequence) = &sequence {
            let Shape::Routes(routes) = &mut shape else { return None };
            routes.least_rest = routes.least_rest.filter(|_| sequence.is_exact);
            rest.essential = sequence.places.iter().map(|x| x.id()).collect();
            rest.inputs.extend(&rest.essential);
        }
        let plan = Plan::new(&model, rest)?;
        Some(Self { model, shape, plan, sequence })
    }
}

/// Disjoint sets of numbers.
struct Partition(Vec<usize>);

impl Partition {
    fn new(len: usize) -> Self {
        Self((0..len).collect())
    }

    fn find(&mut self, mut at: usize) -> usize {
        while self.0[at] != at {
            self.0[at] = self.0[self.0[at]];
            at = self.0[at];
        }
        at
    }

    /// The least member of a set stands for it.
    fn join(&mut self, a: usize, b: usize) {
        let (a, b) = (self.find(a), self.find(b));
        self.0[a.max(b)] = a.min(b);
    }
}
