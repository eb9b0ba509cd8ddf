//! What a row means, as plain data, for the code that looks for structure in a model.

use std::sync::Arc;

use crate::store::{Atom, IntSet, Var};

/// A task occupies `start..start + duration` if it is present, and otherwise nothing.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub(crate) start: Var,
    pub(crate) duration: Var,
    pub(crate) presence: Atom,
}

/// The time that must pass between two tasks, by their kinds.
#[derive(Clone, Debug)]
pub struct Setups {
    /// The kind of each task.
    pub(crate) kinds: Arc<[usize]>,
    /// By the kind of the earlier task, and then by that of the later. None is negative.
    pub(crate) times: Arc<[i64]>,
    pub(crate) kind_count: usize,
    pub(crate) longest: i64,
}

impl Setups {
    /// The time from the end of the task at one position to the start of that at another.
    #[inline]
    pub(crate) fn between(&self, earlier: usize, later: usize) -> i64 {
        self.times[self.kinds[earlier] * self.kind_count + self.kinds[later]]
    }
}

/// An array of constants, with its rows laid end to end.
pub trait Numbers: Send + Sync {
    /// The number at `position`, if there is one.
    fn get(&self, position: i64) -> Option<i64>;
}

/// A total function of variables.
#[derive(Clone)]
pub enum Function {
    /// The weights of the atoms that hold.
    Weight(Vec<(i64, Atom)>),
    Item(Var, Arc<[Var]>),
    /// The number at the sum of some indices, each times its stride.
    Lookup(Vec<(i64, Var)>, Arc<dyn Numbers>),
    Max(Vec<Var>),
    /// The distance between the two.
    Distance(Var, Var),
    Product(Var, Var),
    /// These two are 0 if the divisor is.
    Quotient(Var, Var),
    Remainder(Var, Var),
    /// How many values there are among those whose atom holds.
    Values(Vec<(Var, Atom)>),
}

/// What a row that is neither linear nor a clause says.
pub enum Meaning {
    /// Nothing but its propagators can tell.
    Opaque,
    /// No more than other rows do.
    Redundant,
    /// Each of these equals its function.
    Functions(Vec<(Var, Function)>),
    Member(Var, IntSet),
    Distinct(Vec<Var>),
    Table(Vec<Var>, Vec<Vec<i64>>),
    /// The successors form one tour. If it `may_skip`, nodes may follow themselves instead.
    Circuit {
        next: Vec<Var>,
        may_skip: bool,
    },
    /// The tasks run one at a time.
    Machine(Vec<Task>, Option<Setups>),
    /// The tasks, each with its demand, stay within a capacity.
    Resource(Vec<(Task, Var)>, Var),
    /// No two boxes meet. Each is so many tasks in a row, one for each dimension.
    Boxes(Vec<Task>, usize),
}

impl Meaning {
    pub(crate) fn function(result: Var, function: Function) -> Self {
        Self::Functions(vec![(result, function)])
    }
}
