//! The values that occur in some solution.

use std::error::Error;
use std::fmt::{self, Display};

use super::{Fields, Run, Solution, Solver, Stats};
use crate::engine::{Budget, Keeps, Stopped};
use crate::search::survey::Survey;
use crate::store::IntSet;

/// Why [`Solver::possible`] has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PossibleError {
    /// A limit was reached, or the run was cancelled.
    Stopped,
}

impl Display for PossibleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the search for the possible values was stopped before it was complete")
    }
}

impl Error for PossibleError {}

impl<S: Solution, F> Solver<S, F> {
    /// Exactly the values that occur in a solution; `None` if there is no solution. The objective is ignored.
    ///
    /// [`propagate`](Self::propagate) is quicker, but may leave values that lead nowhere. This always learns clauses, on
    /// one thread. It may take a search for each value, so a variable with millions of them needs a limit.
    ///
    /// ```
    /// use csp_runtime::prelude::*;
    ///
    /// csp! {
    ///     model Three { var x, y in 0..2; var z in 0..3; x != y; y != z; x != z; }
    /// }
    ///
    /// let three = Three::new()?;
    /// assert_eq!(three.propagate().unwrap().z.len(), 3);
    /// assert_eq!(three.solver().possible()?.unwrap().z.value(), Some(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the run is stopped.
    pub fn possible(&mut self) -> Result<Option<S::Domains>, PossibleError> {
        Ok(self.run.possible()?.map(|domains| S::domains(&mut Fields::new(&self.run.model, &domains[..]))))
    }
}

impl Run {
    fn survey(&self, budget: &mut Budget) -> Result<Option<Survey>, Stopped> {
        let (plain, learning) = (self.start(self.mode, budget)?, self.learning_start(Keeps::Solutions, budget)?);
        budget.presolved = learning.network.presolved;
        Survey::new(plain, learning, self.model.tape().output_count(), budget)
    }

    fn possible(&self) -> Result<Option<Vec<IntSet>>, PossibleError> {
        let ((mut budget, began), mut solutions) = (self.budget(), 0);
        let result = self.survey(&mut budget).and_then(|survey| {
            let Some(mut survey) = survey else { return Ok(None) };
            let result = survey.run(&mut budget);
            solutions = survey.solutions;
            result.map(|()| survey.found())
        });
        self.report(Stats { solutions, ..Stats::of(&budget, began.elapsed(), result.is_ok()) });
        result.map_err(|Stopped| PossibleError::Stopped)
    }
}
