//! Parts of a search that can be solved apart, in this process or another.

// The functions are `#[inline]` so that only the programs that use them compile them.

use std::error::Error;
use std::fmt::{self, Display};

use super::{Restriction, Solution, Solver, Stats};
use crate::search::depth_first::partition;

/// A part of a model's solutions, from [`Solver::split`].
///
/// With the feature `serde` it can be stored or sent to another process.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Subproblem {
    pub(super) model: String,
    /// Of the model's source and data.
    pub(super) fingerprint: u64,
    pub(super) restrictions: Vec<Restriction>,
}

/// Why [`Solver::within`] refused a subproblem.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SubproblemError {
    /// It is a part of the model with this name.
    OtherModel(String),
    /// The model's source or its data differ from those that it was split from, or the solver lacks a
    /// constraint that the splitting one [required](Solver::require).
    OtherData,
}

impl Display for SubproblemError {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OtherModel(name) => write!(f, "the subproblem belongs to another model, `{name}`"),
            Self::OtherData => {
                f.write_str("the subproblem was split from other data, or from another version of the model")
            }
        }
    }
}

impl Error for SubproblemError {}

impl<S: Solution, F> Solver<S, F> {
    /// Cuts the search into about `count` subproblems that together hold each solution once.
    /// [`within`](Self::within) has an example.
    ///
    /// Each includes this solver's assumptions. There are fewer if the search is small or a limit
    /// is reached, and none if propagation shows that there is no solution.
    ///
    /// They do not hold the constraints that it [required](Self::require). Only a solver that has required
    /// the same ones, in the same order, accepts them.
    #[inline]
    pub fn split(&mut self, count: usize) -> Vec<Subproblem> {
        self.run.split(count)
    }

    /// Restricts every run to `subproblem`.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Order { var xs: [u8; 4] in 0..4; all_different(xs); } }
    ///
    /// let (order, mut total) = (Order::new()?, 0);
    /// for subproblem in order.solver().split(4) {
    ///     total += order.solver().within(&subproblem)?.count()?;
    /// }
    /// assert_eq!(total, 24);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If it was split from another model, or from other data.
    #[inline]
    pub fn within(mut self, subproblem: &Subproblem) -> Result<Self, SubproblemError> {
        self.run.restrict(subproblem).map(|()| self)
    }
}

impl super::Run {
    #[inline]
    fn split(&self, count: usize) -> Vec<Subproblem> {
        let ((mut budget, began), tape) = (self.budget(), self.model.tape());
        let parts = partition(&self.plain_start(&budget), count, &mut budget);
        let complete = budget.check().is_ok();
        self.report(Stats::of(&budget, began.elapsed(), complete));
        let (given, fingerprint) = (self.assumptions.iter().chain(&self.within).copied(), self.model.fingerprint());
        let subproblem = |part: Vec<_>| {
            let cuts = part.into_iter().map(|(output, atom): (_, crate::store::Atom)| (output, atom.op, atom.value));
            Subproblem {
                model: tape.source.name.to_owned(),
                fingerprint,
                restrictions: given.clone().chain(cuts).collect(),
            }
        };
        parts.into_iter().map(subproblem).collect()
    }

    #[inline]
    fn restrict(&mut self, subproblem: &Subproblem) -> Result<(), SubproblemError> {
        let tape = self.model.tape();
        if subproblem.model != tape.source.name {
            return Err(SubproblemError::OtherModel(subproblem.model.clone()));
        }
        let outputs = tape.output_count();
        if !self.model.has_fingerprint(subproblem.fingerprint)
            || subproblem.restrictions.iter().any(|restriction| restriction.0 >= outputs)
        {
            return Err(SubproblemError::OtherData);
        }
        self.within.extend(&subproblem.restrictions);
        Ok(())
    }
}
