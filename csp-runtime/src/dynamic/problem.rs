//! A model that has been built.

use std::sync::Arc;

use super::model::{Says, Statement, Statements};
use super::record::{Scope, Scribe};
use super::sharing::Usages;
use super::{Domains, Model, Solution};
use crate::model::Violation;
use crate::model::tape::{Array, Contiguous, Fault, Handle, Int, ModelError, Recorder, Ref, Roll, Source, Value};
use crate::solver::{Assumption, Conflict, CountError, Outcome, PossibleError, Solutions, Solver};

/// The tape has all that there is to say of such a model, so the digest is arbitrary.
static SOURCE: Source = Source { name: "dynamic", digest: 0x6479_6e61_6d69_6301, sites: &[], parts: &[] };

/// A [`Model`] that is ready to be solved. It never changes, and a clone shares it.
#[derive(Clone)]
pub struct Problem {
    model: crate::lower::Model,
    hint: Option<Arc<[Option<i64>]>>,
}

impl Problem {
    #[inline]
    pub(super) fn new(stated: &Model) -> Result<Self, ModelError> {
        let mut hint = (!stated.hints.is_empty()).then(|| vec![None; stated.roll.stamps.len()]);
        for &(handle, value, location) in &stated.hints {
            let Some((hint, position)) = hint.as_mut().zip(stated.roll.position(handle)) else {
                return Err(super::record::foreign().at(super::show::origin(location, "hint(..)", None, None)));
            };
            hint[position] = Some(value);
        }
        let model = crate::lower::Model::new::<()>(&SOURCE, |data| record(&stated.roll, &stated.statements, data))?;
        Ok(Self { model, hint: hint.map(Arc::from) })
    }

    /// A solver for this problem, which takes options and keeps statistics.
    #[inline]
    pub fn solver(&self) -> Solver<Solution> {
        Solver::new(&self.model).partial_hint(self.hint.as_deref().map(<[_]>::to_vec))
    }

    /// Finds a solution; with an objective, the best.
    #[inline]
    #[must_use]
    pub fn solve(&self) -> Outcome<Solution> {
        self.solver().solve()
    }

    /// Every solution, each once, found as it is asked for. The objective is ignored.
    #[inline]
    pub fn solutions(&self) -> Solutions<Solution> {
        self.solver().solutions()
    }

    /// The number of solutions. The objective is ignored.
    ///
    /// # Errors
    ///
    /// If the number does not fit.
    #[inline]
    pub fn count(&self) -> Result<u128, CountError> {
        self.solver().count()
    }

    /// The domains once propagation has done all it can without search; `None` if it fails.
    #[inline]
    #[must_use]
    pub fn propagate(&self) -> Option<Domains> {
        self.solver().propagate()
    }

    /// Exactly the values that occur in a solution; `None` if there is no solution.
    ///
    /// # Errors
    ///
    /// None arises here, since only a [`solver`](Self::solver) has limits.
    #[inline]
    pub fn possible(&self) -> Result<Option<Domains>, PossibleError> {
        self.solver().possible()
    }

    /// If there is no solution: a minimal set of constraints that clash.
    #[inline]
    #[must_use]
    pub fn conflict(&self) -> Option<Conflict> {
        self.solver().conflict()
    }

    /// Checks a solution by plain evaluation. Its values go by the order in which the variables were made.
    ///
    /// # Errors
    ///
    /// The first domain, definition or constraint that it breaks.
    #[inline]
    pub fn check(&self, solution: &Solution) -> Result<(), Violation> {
        self.model.check_solution(solution)
    }
}

impl std::fmt::Debug for Problem {
    #[inline]
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Problem").finish_non_exhaustive()
    }
}

/// The reference of each variable that has been declared so far.
struct Declarations<'a> {
    roll: &'a Roll,
    references: Vec<Ref>,
}

impl Scope for Declarations<'_> {
    #[inline]
    fn variable(&self, handle: Handle) -> Option<Ref> {
        self.references.get(self.roll.position(handle)?).copied()
    }

    #[inline]
    fn field(&self, _: &Assumption) -> Option<Ref> {
        None
    }
}

#[inline]
fn record(roll: &Arc<Roll>, statements: &Arc<Statements>, data: &mut Recorder) -> Result<(), Fault> {
    data.tape().run_time.model = Some((roll.clone(), statements.clone()));
    let Statements { declarations, others } = &**statements;
    let roots = declarations.iter().chain(others).filter_map(Statement::term);
    let mut scribe = Scribe::new(Usages::new(roots, &mut |_| {}), Declarations { roll, references: Vec::new() }, data);
    while let Some(statement) = declarations.get(scribe.scope.references.len()) {
        let first = scribe.scope.references.len();
        let (name, value_type) = if roll.is_bool[first] { ("bool", bool::TYPE) } else { ("int", i64::TYPE) };
        scribe.data.at(first as u32);
        let variables: Array<Ref> = if let Says::Domain(domain) = &statement.says {
            // Variables in a row with one domain are declared as an array, which takes less memory.
            let is_alike = |&at: &usize| {
                let other = &declarations[at];
                matches!(&other.says, Says::Domain(own) if own == domain)
                    && (other.location, roll.is_bool[at]) == (statement.location, roll.is_bool[first])
            };
            let count = Int::new((first..declarations.len()).take_while(is_alike).count() as i128);
            scribe.data.declare(name, value_type, &[count], Some(&super::record::runs(&domain.0)?))?
        } else {
            scribe.data.constraint(first as u32);
            scribe.statement(statement)?;
            scribe.data.define(name, value_type, &[Int::Value(1)], 1)?
        };
        scribe.scope.references.extend(variables.references().map(Ref));
        scribe.data.tape().declared.last_mut().into_iter().for_each(|last| last.roll = Some((roll.clone(), first)));
    }
    let mut has_objective = false;
    for (site, statement) in (declarations.len() as u32..).zip(others) {
        match statement.says {
            Says::Constraint(_) => scribe.data.constraint(site),
            _ => scribe.data.auxiliary(site),
        }
        if matches!(statement.says, Says::Minimize(_) | Says::Maximize(_))
            && std::mem::replace(&mut has_objective, true)
        {
            return Err(Fault::new("a model has at most one objective"));
        }
        scribe.statement(statement)?;
    }
    Ok(())
}
