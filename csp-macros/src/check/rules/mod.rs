//! Proves that a rule or a split cannot change a model's solutions.

mod domains;
mod equivalence;
mod monotonic;
mod soundness;
mod split;
mod strength;
#[cfg(test)]
mod tests;
mod verdict;

use syn::Result;

use crate::errors::Errors;
use crate::logic::Rule;
use crate::resolve::Rules;
pub use strength::strength_sign;
pub use verdict::Verdict;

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

/// Checks all that can be checked of a rule alone.
fn check_rule(rule: &Rule) -> Result<Verdict> {
    if rule.rewrites {
        equivalence::check_form(rule)?;
    }
    soundness::check_conditions(rule)?;
    monotonic::check_polarity(rule)?;
    // A rewriting rule reads no domain, and so is monotonic.
    let second = if rule.rewrites { equivalence::check(rule) } else { monotonic::check(rule) };
    match (soundness::check(rule), second) {
        (Ok(sound), Ok(second)) => sound.and(second).accept("rule", &rule.name, rule.unproved),
        (Err(mut first), Err(second)) => {
            first.combine(second);
            Err(first)
        }
        (Err(error), _) | (_, Err(error)) => Err(error),
    }
}
