//! The verdict of `solve`.

/// What `solve` found out.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Outcome<S> {
    /// A solution, proved to have the best objective.
    Optimal(S),
    /// A solution: of a model without an objective, or the best that was found before a limit.
    Feasible(S),
    /// Proved to have no solution.
    Infeasible,
    /// A limit was reached before any solution was found.
    Unknown,
}

impl<S> Outcome<S> {
    /// The verdict of a search that has found `best`, and may have run to its end.
    pub(super) fn of(best: Option<S>, is_complete: bool, has_objective: bool) -> Self {
        match best {
            Some(best) if is_complete && has_objective => Self::Optimal(best),
            Some(best) => Self::Feasible(best),
            None if is_complete => Self::Infeasible,
            None => Self::Unknown,
        }
    }

    /// The solution, if there is one.
    #[must_use]
    pub fn solution(self) -> Option<S> {
        match self {
            Self::Optimal(solution) | Self::Feasible(solution) => Some(solution),
            Self::Infeasible | Self::Unknown => None,
        }
    }

    /// The same verdict, borrowing its solution.
    #[must_use]
    pub fn as_ref(&self) -> Outcome<&S> {
        match self {
            Self::Optimal(solution) => Outcome::Optimal(solution),
            Self::Feasible(solution) => Outcome::Feasible(solution),
            Self::Infeasible => Outcome::Infeasible,
            Self::Unknown => Outcome::Unknown,
        }
    }

    /// The same verdict, with `f` applied to its solution.
    #[must_use]
    pub fn map<T>(self, f: impl FnOnce(S) -> T) -> Outcome<T> {
        match self {
            Self::Optimal(solution) => Outcome::Optimal(f(solution)),
            Self::Feasible(solution) => Outcome::Feasible(f(solution)),
            Self::Infeasible => Outcome::Infeasible,
            Self::Unknown => Outcome::Unknown,
        }
    }

    /// Whether it is [`Outcome::Optimal`].
    #[must_use]
    pub fn is_optimal(&self) -> bool {
        matches!(self, Self::Optimal(_))
    }
}
