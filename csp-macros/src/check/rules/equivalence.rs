//! A rewriting rule must also hold from right to left.

use syn::{Error, Result};

use super::soundness;
use super::verdict::Verdict;
use crate::logic::{Clause, Formula, Rule};

/// Refuses what could not be taken out of a model, or put into one.
pub fn check_form(rule: &Rule) -> Result<()> {
    let refuse = |clause: &Clause, message| Err(Error::new_spanned(&clause.source.tokens, message));
    if let Some(clause) = rule.premises.iter().chain(&rule.conclusions).find(|it| it.formula.uses().reads_domains()) {
        return refuse(
            clause,
            "a rewriting rule is applied before search, so it cannot read `lo`, `hi` or `dom`; use `=>`",
        );
    }
    let is_choice = |part: &&Formula| matches!(part, Formula::Or(_)) && !part.is_condition();
    for premise in &rule.premises {
        if premise.formula.is_list_pattern() {
            return refuse(
                premise,
                "a rewriting rule cannot replace a list of which it names only some members; use `=>`",
            );
        } else if premise.formula.normalized().conjuncts().iter().any(is_choice) {
            return refuse(premise, "a rewriting rule cannot replace a choice of constraints; write a rule for each");
        }
    }
    Ok(())
}

/// Proves the premises that are replaced from the conclusions. A condition on a name that another premise binds is a
/// test of the domains, which stay, and so is taken for granted both ways.
pub fn check(rule: &Rule) -> Result<Verdict> {
    let matched = rule.premises.iter().map(|premise| premise.formula.clone()).filter(|premise| !premise.is_condition());
    let bound = Formula::And(matched.collect()).uses().values;
    let (mut premises, conclusions): (Vec<Clause>, _) = rule.premises.iter().cloned().partition(|premise| {
        premise.formula.is_condition() && premise.formula.uses().values.iter().all(|name| bound.contains(name))
    });
    premises.extend(rule.conclusions.iter().cloned());
    let converse = Rule { name: rule.name.clone(), names: rule.names.clone(), premises, conclusions, ..*rule };
    soundness::check_as(&converse, ["is no equivalence: it adds solutions", "conclusions"])
}
