//! Constraints that are added to a solver.

use std::collections::HashMap;
use std::fmt;
use std::sync::Arc;

use super::BoolExpr;
use super::model::{Says, Statement};
use super::record::{Scope, Scribe};
use super::sharing::Usages;
use super::term::{Kind, Term};
use crate::lower::{Model, Required};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::{Array, Fault, Handle, Int, ModelError, Origin, Origins, Recorder, Ref, Tape};
use crate::model::{Statements, Values};
use crate::solver::{Assumption, Solution, Solver};
use crate::store::{Atom, Var};

impl<S: Solution, F> Solver<S, F> {
    /// Restricts every run to the solutions that meet `constraint`, which is put together at run time from
    /// the model's variables with the operators and functions of [`dynamic`](crate::dynamic).
    ///
    /// The model itself does not change, so its `check` does not know of the constraint. The next run posts the
    /// whole model again, which no limit interrupts. For one variable and one value, [`assume`](Self::assume) is
    /// cheaper.
    ///
    /// ```
    /// use csp_runtime::prelude::*;
    ///
    /// csp! {
    ///     model Pair {
    ///         var x: [u8; 2] in 0..4;
    ///         var on: bool;
    ///     }
    /// }
    ///
    /// let pair = Pair::new()?;
    /// let v = pair.vars();
    /// assert_eq!(pair.solver().require(v.x[0].lt(v.x[1] + 2) | v.on)?.count()?, 29);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it has a variable of another model, a value that can pass ±2^62, nesting past
    /// [`DEEPEST`](super::DEEPEST), or lists whose lengths must match and do not.
    #[track_caller]
    pub fn require(mut self, constraint: impl Into<BoolExpr>) -> Result<Self, ModelError> {
        add(self.model_mut(), Statement::here(Says::Constraint(constraint.into().0), None)).map(|()| self)
    }

    /// As [`require`](Self::require), with the [label](crate::Origin::label) that conflicts and errors show.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Pair { var x, y in 0..3; x < y; } }
    ///
    /// let pair = Pair::new()?;
    /// let v = pair.vars();
    /// let conflict = pair.solver().require_labelled("the customer's rule", v.x.gt(v.y))?.conflict().unwrap();
    /// assert!(conflict.to_string().contains("the customer's rule"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Those of `require`.
    #[track_caller]
    pub fn require_labelled(
        mut self,
        label: impl AsRef<str>,
        constraint: impl Into<BoolExpr>,
    ) -> Result<Self, ModelError> {
        let statement = Statement::here(Says::Constraint(constraint.into().0), Some(label.as_ref()));
        add(self.model_mut(), statement).map(|()| self)
    }
}

/// A constraint on a tape of its own, whose first references are the variables that it mentions.
struct Addition {
    statement: Statement,
    outputs: Vec<usize>,
    tape: Tape,
}

/// The reference for each of a model's variables that a constraint mentions.
struct Arguments<'a> {
    model: &'a Tape,
    references: HashMap<usize, Ref>,
}

impl Scope for Arguments<'_> {
    #[inline]
    fn variable(&self, handle: Handle) -> Option<Ref> {
        self.references.get(&self.model.roll()?.position(handle)?).copied()
    }

    #[inline]
    fn field(&self, field: &Assumption) -> Option<Ref> {
        self.references.get(&field.resolve(self.model)?.0).copied()
    }

    #[inline]
    fn number(&self, assumption: &Assumption) -> i64 {
        assumption.resolve(self.model).map_or(0, |restriction| restriction.2)
    }
}

#[inline]
fn add(model: &mut Model, statement: Statement) -> Result<(), ModelError> {
    let recorded = record(model.tape(), &statement);
    let added = recorded
        .and_then(|(outputs, tape)| model.require(Arc::new(Addition { statement: statement.clone(), outputs, tape })));
    added.map_err(|fault| fault.at(statement.origin(model.tape(), "")))
}

#[inline]
fn record(model: &Tape, statement: &Statement) -> Result<(Vec<usize>, Tape), Fault> {
    let (mut arguments, mut outputs) = (Arguments { model, references: HashMap::new() }, Vec::new());
    let usages = Usages::new(statement.term().into_iter(), &mut |leaf| {
        let output = match (leaf, leaf.as_node().map(|node| &node.kind)) {
            (Term::Int(handle) | Term::Bool(handle) | Term::Scaled(_, handle), _) => {
                model.roll().and_then(|roll| roll.position(*handle))
            }
            (_, Some(Kind::Field(field))) => field.resolve(model).map(|restriction| restriction.0),
            _ => None,
        };
        if let Some(output) = output.filter(|output| !arguments.references.contains_key(output)) {
            arguments.references.insert(output, Ref(outputs.len() as u32));
            outputs.push(output);
        }
    });
    let tape = Recorder::aside(|data| {
        data.name::<Array<Ref>>(&[outputs.len()])?;
        Scribe::new(usages, arguments, data).statement(statement)
    })?;
    Ok((outputs, tape))
}

impl Required for Addition {
    #[inline]
    fn outputs(&self) -> &[usize] {
        &self.outputs
    }

    #[inline]
    fn post(&self, goal: Goal, arguments: Vec<Var>, builder: &mut Builder) -> Result<(), Fault> {
        let post = |builder: &mut Builder| ().post(0, goal, &mut self.tape.payload(), builder).map(|()| Atom::TRUE);
        builder.with_arguments(&[arguments], post).map(drop)
    }

    #[inline]
    fn holds(&self, arguments: Vec<i128>) -> bool {
        <() as Statements>::holds(0, &mut self.tape.payload(), &mut Values::of_arguments(&[arguments])).unwrap_or(false)
    }

    #[inline]
    fn fingerprint(&self, before: u64) -> u64 {
        let numbers = [before, self.tape.fingerprint()].into_iter().chain(self.outputs.iter().map(|&at| at as u64));
        let tape = Recorder::aside(|data| { numbers }.try_for_each(|number| data.number(Int::new(number.into()))));
        tape.expect("the numbers are defined").fingerprint()
    }
}

impl Origins for Addition {
    #[inline]
    fn origin(&self, tape: &Tape, _: u32) -> Origin {
        self.statement.origin(tape, "")
    }
}

impl fmt::Debug for Addition {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Addition").field(&self.statement.location).finish()
    }
}
