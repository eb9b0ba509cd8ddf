//! What presolve has done to a model.

use std::fmt::{self, Display};

/// A way in which presolve simplifies a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Reduction {
    /// A variable could take only one value.
    FixedVariable,
    /// A variable was replaced by another, which it equals but for a sign, a factor or a constant.
    MergedVariable,
    /// A variable was given the value that is best for every constraint and for the objective.
    DominatedVariable,
    /// Nothing read a variable but its own definition.
    UnusedVariable,
    /// A constraint could no longer be broken.
    SatisfiedConstraint,
    /// Another constraint said the same, or more.
    RepeatedConstraint,
    /// A linear constraint got smaller coefficients.
    TightenedConstraint,
    /// Disequalities were gathered into an `all_different`.
    RecognisedGlobal,
    /// The equations left a variable only the values with one remainder.
    Congruence,
}

impl Reduction {
    const ALL: [(Self, &str); 9] = [
        (Self::FixedVariable, "fixed"),
        (Self::MergedVariable, "merged"),
        (Self::DominatedVariable, "dominated"),
        (Self::UnusedVariable, "unused"),
        (Self::SatisfiedConstraint, "satisfied"),
        (Self::RepeatedConstraint, "repeated"),
        (Self::TightenedConstraint, "tightened"),
        (Self::RecognisedGlobal, "recognised"),
        (Self::Congruence, "congruent"),
    ];
}

/// What presolve did before a run with learning. Its variables and constraints include the solver's own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Presolved {
    /// How many variables it removed.
    pub variables: u64,
    /// How many constraints it removed.
    pub constraints: u64,
    counts: [u32; Reduction::ALL.len()],
}

impl Presolved {
    /// How often it made this reduction.
    #[must_use]
    pub fn count(&self, reduction: Reduction) -> u64 {
        self.counts[reduction as usize].into()
    }

    pub(crate) fn note(&mut self, reduction: Reduction) {
        self.counts[reduction as usize] += 1;
    }
}

impl Display for Presolved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "removed {} variables and {} constraints", self.variables, self.constraints)?;
        let mut separator = ":";
        for (reduction, name) in Reduction::ALL.into_iter().filter(|entry| self.count(entry.0) > 0) {
            write!(f, "{} {} {name}", std::mem::replace(&mut separator, ","), self.count(reduction))?;
        }
        Ok(())
    }
}
