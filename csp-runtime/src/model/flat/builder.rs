//! The builder of a flat model: its variables and its rows.

use super::lineage::Lineage;
use super::names::Names;
use super::objective::Objectives;
use super::submodel::Outer;
use super::{Body, Constraint, FlatModel, Head};
use crate::engine::{Condition, Family, Gloss, Mode, Propagator, Purpose};
use crate::model::tape::Fault;
use crate::store::{Alarm, Atom, DeclaredBounds, IntSet, LIMIT, Var, VarId};

/// What is wanted of a Boolean expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// It must hold if this guard does. Posting it gives [`Atom::TRUE`].
    Implied(Atom),
    /// Posting it gives an atom that holds exactly if it does.
    Reified,
}

impl Goal {
    /// It must hold.
    pub const HOLDS: Self = Self::Implied(Atom::TRUE);

    /// The goal of what follows from a constraint that was posted towards this one and gave `truth`.
    pub(crate) fn given(self, truth: Atom) -> Self {
        if self == Self::Reified { Self::Implied(truth) } else { self }
    }
}

/// The consistency that a statement asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// It has no attribute.
    Default,
    /// `#[propagate(value)]`
    Value,
    /// `#[propagate(bounds)]`
    Bounds,
    /// `#[propagate(domain)]`
    Domain,
}

/// The comparisons and results of one statement between two looks at the alarm: some milliseconds.
const LONG_STATEMENT: u32 = 1 << 14;

/// A flat model under construction.
pub struct Builder {
    pub(crate) model: FlatModel,
    /// It decides what is kept for a trace, and whether equal operations share a result.
    pub(crate) mode: Mode,
    /// The statement instance that is being posted.
    pub(crate) origin: u32,
    /// The variable that the next result must equal.
    pub(crate) target: Option<Var>,
    pub(super) names: Names,
    pub(crate) objectives: Objectives,
    /// The model around this one, if this is a submodel.
    pub(super) outer: Option<Box<Outer>>,
    pub(super) lineage: Option<Box<Lineage>>,
    pub(crate) alarm: Alarm,
    /// How many comparisons and results the present statement has had.
    pub(crate) steps: u32,
    /// How many of the next constraints on the tape have been posted already.
    pub(crate) skipped: u32,
    /// Whether the model has an objective, or will have.
    pub(crate) optimises: bool,
}

impl DeclaredBounds for Builder {
    #[inline]
    fn declared(&self) -> &[(i64, i64)] {
        &self.model.domains.bounds
    }
}

impl Builder {
    pub(crate) fn new(mode: Mode) -> Self {
        let mut builder = Self {
            model: FlatModel::default(),
            mode,
            origin: 0,
            target: None,
            names: Names::default(),
            objectives: Objectives::default(),
            outer: None,
            lineage: None,
            alarm: Alarm::default(),
            steps: 0,
            skipped: 0,
            optimises: false,
        };
        builder.variable(0, 0);
        builder
    }

    /// Counts a step of a statement, and fails a very long one if the alarm has rung.
    pub(crate) fn step(&mut self) -> Result<(), Fault> {
        self.steps = self.steps.wrapping_add(1);
        let is_stopped = self.steps.is_multiple_of(LONG_STATEMENT) && self.alarm.has_rung();
        if is_stopped { Err(Fault::new("the run was stopped")) } else { Ok(()) }
    }

    /// A new variable over `lo..=hi`, which is not empty and within the limit.
    pub(crate) fn variable(&mut self, lo: i64, hi: i64) -> Var {
        let FlatModel { domains, glossary, .. } = &mut self.model;
        domains.bounds.push((lo, hi));
        domains.set_of.push(0);
        if self.mode.purpose == Purpose::Trace {
            glossary.variables.push((self.origin, Gloss::Unnamed));
        }
        VarId(domains.bounds.len() as u32 - 1).into()
    }

    /// New variables over `domain`. If that is empty, the caller must fail the model.
    pub(crate) fn variables(&mut self, domain: &IntSet, count: usize) -> Vec<Var> {
        let (lo, hi) = domain.bounds().unwrap_or((0, 0));
        let vars: Vec<Var> = (0..count).map(|_| self.variable(lo, hi)).collect();
        if domain.runs().len() > 1 {
            let domains = &mut self.model.domains;
            domains.sets.push(domain.clone());
            let start = domains.set_of.len() - count;
            domains.set_of[start..].fill(domains.sets.len() as u32);
        }
        vars
    }

    /// A new Boolean variable, as the atom that it is 1.
    pub(crate) fn boolean(&mut self) -> Atom {
        self.variable(0, 1).ge(1)
    }

    /// Builds `operation`, whose result is about to be posted equal to `target` towards `goal`.
    /// If that must hold, `target` itself serves as the result.
    pub fn aimed(
        &mut self,
        goal: Goal,
        target: Var,
        operation: impl FnOnce(&mut Self) -> Result<Var, Fault>,
    ) -> Result<Var, Fault> {
        self.target = (goal == Goal::HOLDS).then_some(target);
        self.names.aimed_at = Some(target.id());
        let result = operation(self);
        (self.target, self.names.aimed_at) = (None, None);
        result
    }

    /// Aims the next result at `target`, and gives what it was aimed at.
    pub fn aim(&mut self, target: Option<Var>) -> Option<Var> {
        std::mem::replace(&mut self.target, target)
    }

    /// A variable for the result of an operation, or the one that it was aimed at.
    pub(crate) fn result(&mut self, lo: i128, hi: i128) -> Result<Var, Fault> {
        self.step()?;
        let (lo, hi) = (within_limit(lo)?, within_limit(hi)?);
        Ok(self.target.take().unwrap_or_else(|| self.variable(lo, hi)))
    }

    /// A constant as a variable.
    pub fn constant(&mut self, value: i128) -> Result<Var, Fault> {
        match Var::from(VarId::ZERO).plus(value) {
            Some(view) => Ok(view),
            None => within_limit(value).map(|value| self.variable(value, value)),
        }
    }

    /// The condition of a row that is posted towards `goal`.
    pub(crate) fn condition(&mut self, goal: Goal) -> Condition {
        match goal {
            Goal::Implied(guard) => Condition::implied(guard),
            Goal::Reified => Condition::reified(self.boolean()),
        }
    }

    /// Adds a row. `result` is the variable that it is a function for, if any.
    pub(crate) fn push(&mut self, condition: Condition, result: VarId, body: Body) -> Atom {
        let is_fresh = result.index() + 1 == self.declared().len() && !self.names.is_target(result);
        let defines = if is_fresh { result } else { VarId::ZERO };
        self.model.rows.push(Head { condition, defines, origin: self.origin }, body);
        condition.truth()
    }

    /// Posts `constraint` towards `goal`.
    pub(crate) fn post(&mut self, goal: Goal, constraint: impl Constraint) -> Atom {
        let condition = self.condition(goal);
        self.push(condition, VarId::ZERO, Body::Other(Box::new(constraint)))
    }

    /// Posts a constraint that makes `result` a total function of its other variables.
    pub(crate) fn define(&mut self, result: Var, constraint: impl Constraint) -> Var {
        self.push(Condition::ALWAYS, result.id(), Body::Other(Box::new(constraint)));
        result
    }

    /// Posts a propagator of the model's own.
    pub fn post_in<P: Propagator>(&mut self, family: &mut Family<P>, goal: Goal, propagator: P) -> Atom {
        family.instances.push(propagator);
        let (condition, index) = (self.condition(goal), family.instances.len() as u32 - 1);
        self.push(condition, VarId::ZERO, Body::Generated { family: family.id, index })
    }

    /// Says what `x` stands for, if the current statement made it and nobody has said yet.
    pub(super) fn gloss(&mut self, x: VarId, meaning: impl FnOnce() -> Gloss) {
        if let Some((origin, gloss @ Gloss::Unnamed)) = self.model.glossary.variables.get_mut(x.index())
            && *origin == self.origin
        {
            *gloss = meaning();
        }
    }

    /// Gives `x` back, known to a trace as `text`.
    pub fn caption(&mut self, x: Var, text: &'static str) -> Var {
        self.gloss(x.id(), || Gloss::Integer(x, text));
        x
    }

    /// Gives `truth` back, known to a trace as `text`.
    pub fn caption_truth(&mut self, truth: Atom, text: &'static str) -> Atom {
        if self.bounds(truth.var.into()) == (0, 1) {
            self.gloss(truth.var, || Gloss::Boolean(truth, text));
        }
        truth
    }
}

/// `value` as an `i64`, if a variable can take it.
pub(crate) fn within_limit(value: i128) -> Result<i64, Fault> {
    i64::try_from(value).ok().filter(|value| (-LIMIT..=LIMIT).contains(value)).ok_or_else(|| Fault::too_large(value))
}
