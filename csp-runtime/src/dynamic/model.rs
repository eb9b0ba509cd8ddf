//! A model while it is being stated.

use std::fmt;
use std::panic::Location;
use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::code::{Order, Split};
use super::expr::{clamped, handle};
use super::term::{Kind, Term};
use super::{BoolExpr, BoolVar, IntExpr, IntVar, Problem, Set, Var};
use crate::model::tape::{Handle, ModelError, Roll};

/// Variables, constraints, an objective and a search, stated at run time. See [the module](super).
///
/// No method but [`build`](Self::build) fails. A model can be built, extended and built again. A clone
/// takes the variables that were made before it.
pub struct Model {
    stamp: u32,
    pub(super) roll: Arc<Roll>,
    pub(super) statements: Arc<Statements>,
    pub(super) hints: Vec<(Handle, i64, &'static Location<'static>)>,
}

/// What a model says. Each has a site: the declarations come first.
#[derive(Clone, Default)]
pub(super) struct Statements {
    /// One for each variable.
    pub declarations: Vec<Statement>,
    pub others: Vec<Statement>,
}

#[derive(Clone)]
pub(super) struct Statement {
    pub says: Says,
    pub label: Option<Box<str>>,
    pub location: &'static Location<'static>,
}

#[derive(Clone)]
pub(super) enum Says {
    Domain(Set),
    Definition(Term),
    Constraint(Term),
    Minimize(Term),
    Maximize(Term),
    Search(Term, Order, Split),
}

impl Statement {
    #[inline]
    #[track_caller]
    pub(super) fn here(says: Says, label: Option<&str>) -> Self {
        Self { says, label: label.map(Box::from), location: Location::caller() }
    }

    #[inline]
    pub(super) fn term(&self) -> Option<&Term> {
        match &self.says {
            Says::Domain(_) => None,
            Says::Definition(term)
            | Says::Constraint(term)
            | Says::Minimize(term)
            | Says::Maximize(term)
            | Says::Search(term, ..) => Some(term),
        }
    }
}

#[inline]
fn fresh_stamp() -> u32 {
    static NEXT: AtomicU32 = AtomicU32::new(0);
    NEXT.fetch_add(1, Ordering::Relaxed)
}

impl Model {
    /// A model with no variable and no constraint.
    #[inline]
    #[must_use]
    pub fn new() -> Self {
        Self { stamp: fresh_stamp(), roll: Arc::default(), statements: Arc::default(), hints: Vec::new() }
    }

    /// A new variable with these values, such as `0..=9` or `[1, 2, 4]`.
    ///
    /// The name is for messages and traces, and need not be unique.
    #[track_caller]
    pub fn int(&mut self, name: impl AsRef<str>, domain: impl Into<Set>) -> IntVar {
        IntVar(self.declare(name.as_ref(), false, Says::Domain(domain.into())))
    }

    /// A new Boolean variable.
    #[track_caller]
    pub fn bool(&mut self, name: impl AsRef<str>) -> BoolVar {
        BoolVar(self.declare(name.as_ref(), true, Says::Domain((0..=1).into())))
    }

    /// A new variable that equals `value`, which must then have a value in every solution. It adds no solutions,
    /// and search does not branch on it.
    #[track_caller]
    pub fn define_int(&mut self, name: impl AsRef<str>, value: impl Into<IntExpr>) -> IntVar {
        IntVar(self.declare(name.as_ref(), false, Says::Definition(value.into().0)))
    }

    /// A new variable that tells whether `truth` holds. It adds no solutions, and search does not branch on it.
    #[track_caller]
    pub fn define_bool(&mut self, name: impl AsRef<str>, truth: impl Into<BoolExpr>) -> BoolVar {
        BoolVar(self.declare(name.as_ref(), true, Says::Definition(truth.into().0)))
    }

    #[inline]
    #[track_caller]
    fn declare(&mut self, name: &str, is_bool: bool, says: Says) -> Handle {
        let roll = Arc::make_mut(&mut self.roll);
        let handle = Handle { stamp: self.stamp, index: roll.stamps.len() as u32 };
        roll.push(name, is_bool);
        roll.stamps.push(self.stamp);
        Arc::make_mut(&mut self.statements).declarations.push(Statement::here(says, None));
        handle
    }

    #[inline]
    #[track_caller]
    fn state(&mut self, says: Says, label: Option<&str>) {
        Arc::make_mut(&mut self.statements).others.push(Statement::here(says, label));
    }

    /// Requires `constraint` to hold.
    #[track_caller]
    pub fn require(&mut self, constraint: impl Into<BoolExpr>) {
        self.state(Says::Constraint(constraint.into().0), None);
    }

    /// Requires `constraint` to hold, and gives it the [label](crate::Origin::label) that conflicts and errors show.
    #[track_caller]
    pub fn require_labelled(&mut self, label: impl AsRef<str>, constraint: impl Into<BoolExpr>) {
        self.state(Says::Constraint(constraint.into().0), Some(label.as_ref()));
    }

    /// Makes `solve` look for the least `objective`. A model has at most one.
    #[track_caller]
    pub fn minimize(&mut self, objective: impl Into<IntExpr>) {
        self.state(Says::Minimize(objective.into().0), None);
    }

    /// Makes `solve` look for the greatest `objective`. A model has at most one.
    #[track_caller]
    pub fn maximize(&mut self, objective: impl Into<IntExpr>) {
        self.state(Says::Maximize(objective.into().0), None);
    }

    /// Adds a phase of the search, which fixes `xs` before the later phases begin.
    ///
    /// As with `search` in a block, `solve` then learns only if [told to](crate::Solver::learning).
    #[track_caller]
    pub fn search(&mut self, xs: impl IntoIterator<Item: Into<IntExpr>>, order: Order, split: Split) {
        self.state(Says::Search(Term::node(Kind::List, xs.into_iter().map(|x| x.into().0)), order, split), None);
    }

    /// Suggests a value for `var`. It changes no solution and no optimum.
    ///
    /// If a brief search finds a solution with all the hinted values, `solve` starts from it. Otherwise it keeps as
    /// many of them as is cheap, as for [`Solver::prefer`](crate::Solver::prefer).
    /// [`Solver::hint`](crate::Solver::hint) replaces them.
    #[track_caller]
    pub fn hint<V: Var>(&mut self, var: V, value: V::Value) {
        self.hints.push((handle(var), clamped(&value), Location::caller()));
    }

    /// The problem that the model states so far.
    ///
    /// # Errors
    ///
    /// If a statement has a variable of another model, a value that can pass ±2^62, nesting past
    /// [`DEEPEST`](super::DEEPEST), or lists whose lengths must match and do not; or if there are two objectives.
    #[inline]
    pub fn build(&self) -> Result<Problem, ModelError> {
        Problem::new(self)
    }
}

impl Default for Model {
    #[inline]
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Model {
    #[inline]
    fn clone(&self) -> Self {
        let Self { roll, statements, hints, .. } = self;
        Self { stamp: fresh_stamp(), roll: roll.clone(), statements: statements.clone(), hints: hints.clone() }
    }
}

impl fmt::Debug for Model {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Model").field(&self.statements).finish()
    }
}

impl fmt::Debug for Statements {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} variables, {} statements", self.declarations.len(), self.others.len())
    }
}
