//! Why a model has no solution.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::fmt::{self, Display};
use std::panic::Location;

use super::{Assumption, Run, Solution, Solver, Stats};
use crate::engine::{Budget, CONFLICT_WINDOW, Mode, Purpose, Stopped};
use crate::model::tape::{Event, Origin, Tape};
use crate::search::learning::{Clash, Learner, Settings, Suspect};
use crate::store::Atom;

/// Constraints and assumptions that no solution meets together. It prints a member a line.
///
/// The domains of the variables, and what defined variables equal, are taken as given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conflict {
    members: Vec<ConflictMember>,
    is_minimal: bool,
}

/// A part of a [`Conflict`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ConflictMember {
    /// One instance of a constraint. It may also be a declaration with an empty domain, or a
    /// definition or an objective that cannot have a value, as with a zero divisor.
    Statement(Origin),
    /// A call of [`Solver::assume`].
    #[non_exhaustive]
    Assumption {
        /// What was assumed.
        assumption: Assumption,
        /// The same in the model's names, such as `q[0] == 3`.
        text: String,
        /// Where the call is.
        location: &'static Location<'static>,
    },
}

impl Conflict {
    /// How many members it has.
    #[must_use]
    #[inline]
    pub fn len(&self) -> usize {
        self.members.len()
    }

    /// Whether it has no member.
    #[must_use]
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.members.is_empty()
    }

    /// Whether dropping any one member leaves a solution. Only a limit makes this false.
    #[must_use]
    #[inline]
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }

    /// The statements in the model's order, and then the assumptions.
    #[inline]
    pub fn iter(&self) -> std::slice::Iter<'_, ConflictMember> {
        self.members.iter()
    }
}

impl<'a> IntoIterator for &'a Conflict {
    type Item = &'a ConflictMember;
    type IntoIter = std::slice::Iter<'a, ConflictMember>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl Display for Conflict {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.len() {
            1 => f.write_str("this cannot hold")?,
            len => write!(f, "these {len} cannot hold together")?,
        }
        f.write_str(if self.is_minimal { ":" } else { " (a limit was reached, so this may not be minimal):" })?;
        self.iter().try_for_each(|member| write!(f, "\n  {member}"))
    }
}

impl std::error::Error for Conflict {}

impl Display for ConflictMember {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Statement(origin) => {
                origin.fmt(f)?;
                let place = |is_first: bool| if is_first { "under" } else { "in the `else` of" };
                origin
                    .conditions
                    .iter()
                    .rev()
                    .try_for_each(|&(head, is_first)| write!(f, ", {} `{head}`", place(is_first)))
            }
            Self::Assumption { text, location, .. } => {
                write!(f, "{}:{}: the assumption `{text}`", location.file(), location.line())
            }
        }
    }
}

impl<S: Solution, F> Solver<S, F> {
    /// If [`solve`](Self::solve) would find the model infeasible: a minimal set of constraints and
    /// assumptions that clash. It always learns clauses, on one thread.
    ///
    /// At a limit it gives the smallest set so far, which [may not be minimal](Conflict::is_minimal).
    /// If none is known by then it gives `None`, and [`Stats::complete`] is false.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Clash { var x in 0..10; x > 5; x != 7; x < 3; } }
    ///
    /// let conflict = Clash::new()?.solver().conflict().unwrap();
    /// assert_eq!(conflict.len(), 2); // `x != 7` has no part in it.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn conflict(&mut self) -> Option<Conflict> {
        self.run.conflict()
    }
}

impl Run {
    #[inline]
    fn conflict(&self) -> Option<Conflict> {
        let (mut budget, began) = self.budget();
        let result = self.find_conflict(&mut budget);
        let complete = result.as_ref().is_ok_and(|found| found.as_ref().is_none_or(Conflict::is_minimal));
        self.report(Stats::of(&budget, began.elapsed(), complete));
        result.ok().flatten()
    }

    #[inline]
    fn find_conflict(&self, budget: &mut Budget) -> Result<Option<Conflict>, Stopped> {
        let tape = self.model.tape();
        if let Some(origin) = tape.empty_domain() {
            return Ok(Some(Conflict { members: vec![ConflictMember::Statement(origin)], is_minimal: true }));
        }
        let mut start = self.start(Mode { purpose: Purpose::Conflict, ..self.mode }, budget)?;
        let assumed: Vec<Atom> = start.assumptions.drain(..self.assumptions.len()).collect();
        // The model's `search` was written for the domains that its constraints leave, and those are taken away here.
        let settings = Settings { window: CONFLICT_WINDOW, overrules_search: true, ..Settings::default() };
        let (mut learner, network) = (Learner::new(&start, settings)?, &start.network);

        // A statement goes by the number of its instance, and the assumptions are numbered after them all.
        let first_assumption = tape.outline().count();
        let definitions = definitions(tape);
        let statements = network.selectors.iter().map(|&(instance, atom)| Suspect {
            number: instance as usize,
            atom,
            absent: !atom,
            is_background: definitions.binary_search(&instance).is_ok(),
        });
        let what_if = |(number, atom)| Suspect { number, atom, absent: Atom::TRUE, is_background: false };
        let mut suspects: Vec<Suspect> = statements.chain((first_assumption..).zip(assumed).map(what_if)).collect();

        let mut clash = learner.clash(suspects.clone(), budget)?;
        if clash.is_none()
            && let Some(objective) = network.objective.filter(|objective| objective.defined != Atom::TRUE)
        {
            suspects.push(what_if((network.glossary.objective as usize, objective.defined)));
            clash = learner.clash(suspects, budget)?;
        }
        Ok(clash.map(|clash| self.worded(&clash, first_assumption)))
    }

    #[inline]
    fn worded(&self, Clash { numbers, is_minimal }: &Clash, first_assumption: usize) -> Conflict {
        let tape = self.model.tape();
        let (instances, assumed) = numbers.split_at(numbers.partition_point(|&number| number < first_assumption));
        let statements = tape.origins(instances.iter().map(|&instance| instance as u32));
        let assumptions = assumed.iter().map(|number| {
            let (assumption, location) = self.callers[number - first_assumption];
            let text = assumption.text(tape);
            ConflictMember::Assumption { assumption, text, location }
        });
        let members =
            statements.into_iter().map(|entry| ConflictMember::Statement(entry.1)).chain(assumptions).collect();
        Conflict { members, is_minimal: *is_minimal }
    }
}

/// The instances that give defined variables their values. Their selectors only insist that there
/// is a value, so no other constraint may be judged without them.
#[inline]
fn definitions(tape: &Tape) -> Vec<u32> {
    let declarations = (0..).zip(tape.outline()).filter(|(_, event)| matches!(event, Event::Declare(_)));
    let defined = declarations.zip(&tape.declared).filter(|(_, declared)| declared.is_defined());
    defined.map(|((instance, _), _): ((u32, _), _)| instance - 1).collect()
}
