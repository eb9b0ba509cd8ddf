//! Proves that a rule or a split cannot change a model's solutions.

mod domains;
mod monotonic;
mod soundness;
mod split;
#[cfg(test)]
mod tests;

use std::fmt;

use syn::{Error, Ident, Result};

use super::prover::{Allowance, Answer, Method, Obstacle, find_model};
use crate::errors::Errors;
use crate::logic::{Formula, Rule};
use crate::resolve::Rules;
use domains::Premise;

/// The verdict on each rule and each split of a block, if none is refused.
#[derive(Default)]
pub struct Verdicts {
    pub rules: Vec<Verdict>,
    pub splits: Vec<Verdict>,
}

pub fn check_rules(items: &Rules, errors: &mut Errors) -> Verdicts {
    Verdicts {
        rules: items.rules.iter().filter_map(|rule| errors.keep(check_rule(rule))).collect(),
        splits: items.splits.iter().filter_map(|item| errors.keep(split::check_split(item))).collect(),
    }
}

/// What the checker established about a rule or split that it accepts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    Proved(Method),
    Unproved(Obstacle),
}

impl Verdict {
    /// The verdict on two claims together.
    fn and(self, other: Verdict) -> Verdict {
        match (self, other) {
            (Verdict::Proved(a), Verdict::Proved(b)) => Verdict::Proved(a.max(b)),
            (Verdict::Proved(_), unproved) | (unproved, _) => unproved,
        }
    }

    /// Refuses what is unproved unless the user has allowed it.
    fn accept(self, kind: &str, name: &Ident, allowed: bool) -> Result<Verdict> {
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
fn rule_out(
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

/// Checks all that can be checked of a rule alone.
fn check_rule(rule: &Rule) -> Result<Verdict> {
    soundness::check_conditions(rule)?;
    monotonic::check_polarity(rule)?;
    match (soundness::check(rule), monotonic::check(rule)) {
        (Ok(sound), Ok(monotonic)) => sound.and(monotonic).accept("rule", &rule.name, rule.unproved),
        (Err(mut first), Err(second)) => {
            first.combine(second);
            Err(first)
        }
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}
