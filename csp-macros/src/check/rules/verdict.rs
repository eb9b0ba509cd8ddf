//! What the checker establishes about a claim.

use std::fmt;

use syn::{Error, Ident, Result};

use super::domains::Premise;
use crate::check::prover::{Allowance, Answer, Method, Obstacle, find_model};
use crate::logic::Formula;

/// What the checker established about a rule or split that it accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved(Method),
    Unproved(Obstacle),
}

impl Verdict {
    /// The verdict on two claims together.
    pub(super) fn and(self, other: Verdict) -> Verdict {
        match (self, other) {
            (Verdict::Proved(a), Verdict::Proved(b)) => Verdict::Proved(a.max(b)),
            (Verdict::Proved(_), unproved) | (unproved, _) => unproved,
        }
    }

    /// Refuses what is unproved unless the user has allowed it.
    pub(super) fn accept(self, kind: &str, name: &Ident, allowed: bool) -> Result<Verdict> {
        match &self {
            Verdict::Unproved(obstacle) if !allowed => {
                let message = format!(
                    "{kind} `{name}` is neither proved nor refuted: {obstacle}\n\
                     if you are sure of it, mark it `#[unproved]`"
                );
                Err(Error::new(name.span(), message))
            }
            _ => Ok(self),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Verdict::Proved(Method::Exhaustion) => write!(f, "proved by exhaustion"),
            Verdict::Proved(Method::LinearArithmetic) => {
                write!(f, "proved by linear integer arithmetic")
            }
            Verdict::Unproved(obstacle) => write!(f, "unproved, as {obstacle}"),
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Obstacle::Nonlinear => write!(f, "it multiplies or divides by a variable"),
            Obstacle::Opaque(text) => write!(f, "the checker cannot see into `{text}`"),
            Obstacle::TooLarge => write!(f, "it needs more work than the checker may do"),
        }
    }
}

/// Proves that `fault` has no model over `names` names in which `premise` holds, or reports the one that it has.
pub fn rule_out(
    Premise { formula, is_exact }: Premise,
    fault: Vec<Formula>,
    names: usize,
    allowance: &mut Allowance,
    report: impl FnOnce(&[i128]) -> Error,
) -> Result<Verdict> {
    match find_model(&Formula::And([formula].into_iter().chain(fault).collect()), names, allowance) {
        Answer::Impossible(method) => Ok(Verdict::Proved(method)),
        Answer::Undecided(obstacle) => Ok(Verdict::Unproved(obstacle)),
        Answer::Model(values) if is_exact => Err(report(&values)),
        Answer::Model(_) => Ok(Verdict::Unproved(Obstacle::TooLarge)),
    }
}
