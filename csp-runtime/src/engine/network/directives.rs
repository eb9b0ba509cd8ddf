//! What a model says about its search: phases, cases and the objective.

use super::{Linearization, Presolved};
use crate::store::{Atom, IntSet, Relation, Sum, Var, VarId};

/// The most variables that the search for a conflict compares for a decision. It dives again and
/// again with few constraints on, and then any variable will do.
pub const CONFLICT_WINDOW: usize = 128;

/// Which open variable of a phase is split next. Ties go to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Order {
    /// The first.
    InputOrder,
    /// The one with the fewest values.
    FirstFail,
    /// The one with the least lower bound.
    Smallest,
    /// The one with the greatest upper bound.
    Largest,
    /// The one with the fewest values for each failure of its constraints.
    DomWdeg,
    /// Any.
    Random,
}

/// A user's splitting rule: the values that branch `n` keeps of a domain, or `None` past the last.
pub type SplitRule = fn(&IntSet, usize) -> Option<IntSet>;

/// How a variable's domain is split.
#[derive(Clone, Copy, Debug)]
pub enum Split {
    /// `x == lo | x != lo`
    MinValue,
    /// `x == hi | x != hi`
    MaxValue,
    /// The lower half, then the upper.
    Bisect,
    /// One branch a value.
    EachValue,
    /// `x == v | x != v`
    RandomValue,
    /// At a random place, either part first.
    RandomSplit,
    /// Halves while the domain is large, and then by least value.
    Ascending,
    /// At a random place while the domain is large, and then by a random value.
    Shuffled,
    /// By a `split` item.
    Rule(SplitRule),
}

/// A `search` statement.
#[derive(Clone, Debug)]
pub struct Phase {
    pub(crate) vars: Vec<Var>,
    pub(crate) order: Order,
    pub(crate) split: Split,
}

/// What is optimised.
#[derive(Clone, Copy, Debug)]
pub struct Objective {
    /// The view to minimise.
    pub(crate) cost: Var,
    /// Whether the user's objective is minus the cost.
    pub(crate) maximize: bool,
    /// Where it has a value. Only `solve` insists on that.
    pub(crate) defined: Atom,
}

impl Objective {
    /// The user's value for a cost, or the other way round.
    pub(crate) fn signed(self, value: i64) -> i64 {
        if self.maximize { -value } else { value }
    }
}

/// What a model says besides its constraints.
#[derive(Default)]
pub struct Directives {
    /// The user's rules, each with how often it rewrote the model.
    pub(crate) rules: Vec<(&'static str, u64)>,
    /// The variables of a solution, in order of declaration.
    pub(crate) outputs: Vec<Var>,
    /// Those of them that are not defined by the others.
    pub(crate) decisions: Vec<Var>,
    pub(crate) phases: Vec<Phase>,
    /// Disjunctions to branch on first.
    pub(crate) cases: Vec<Vec<Atom>>,
    pub(crate) objective: Option<Objective>,
    /// For conflicts: each constraint's statement instance, and the atom that turns it on.
    pub(crate) selectors: Vec<(u32, Atom)>,
    /// How many tasks, stops, boxes and items its global constraints arrange.
    pub(crate) arranged: usize,
    /// How many terms it has for whether a variable has a value, as items in bins need.
    pub(crate) placements: usize,
    /// What presolve has gathered, and what it has done.
    pub(crate) linearization: Linearization,
    pub(crate) presolved: Presolved,
}

impl Directives {
    /// The terms of the longest sum that bounds the cost from below: each a weight, and a view that is best small.
    pub(super) fn cost_terms(&self, sums: &[(Sum, Relation)]) -> Vec<(u64, Var)> {
        let Some(Objective { cost, .. }) = self.objective else { return Vec::new() };
        let bounding = sums.iter().filter_map(|(sum, relation)| {
            let own = sum.terms.iter().find(|term| term.1 == cost.id())?.0;
            let is_upright = (own < 0) != cost.is_negated();
            (is_upright || *relation == Relation::Equal).then_some((sum, is_upright))
        });
        let Some((sum, is_upright)) = bounding.max_by_key(|(sum, _)| sum.terms.len()) else { return Vec::new() };
        let term = |&(a, x): &(i128, VarId)| {
            let weight = a.unsigned_abs().try_into().unwrap_or(u64::MAX);
            (weight, if (a > 0) == is_upright { x.into() } else { -Var::from(x) })
        };
        sum.terms.iter().filter(|term| term.1 != cost.id()).map(term).collect()
    }
}
