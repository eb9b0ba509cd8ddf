//! The propagator of a constraint with `#[propagate(rules)]`: its own rules, with no join.

use super::premises::{Alternative, alternatives};
use super::shape::as_call;
use crate::logic::{Callee, Formula, Rule, Term};

/// A conclusion to narrow domains by, over the parameters of a constraint.
#[derive(Clone, Debug)]
pub struct Reduction {
    /// The name of its rule, unless it is what the constraint means.
    pub rule: Option<String>,
    /// Pairs of parameters that must be given the same argument.
    pub same: Vec<(usize, usize)>,
    pub conditions: Vec<Formula>,
    pub conclusion: Formula,
}

/// The callee and the names in the call, if an alternative is about one call of a constraint that
/// only its rules propagate.
pub(super) fn sole_call(alternative: &Alternative) -> Option<(&Callee, Vec<usize>)> {
    let [Formula::Call(callee, arguments)] = &alternative.matched[..] else { return None };
    let name = |argument: &Term| if let Term::Name(name) = argument { Some(*name) } else { None };
    Some((&**callee, arguments.iter().map(name).collect::<Option<_>>()?)).filter(|_| callee.rules_only)
}

/// Whether a conclusion only narrows domains, and is no constraint for other rules to match.
pub(super) fn only_narrows(conclusion: &Formula) -> bool {
    as_call(conclusion).is_none() && (conclusion.is_condition() || !matches!(conclusion, Formula::Compare(..)))
}

/// What the rules whose one matched premise is a call of `callee` conclude about its arguments.
pub fn reductions(callee: &Callee, rules: &[&Rule]) -> Vec<Reduction> {
    let mut found = Vec::new();
    for rule in rules {
        for alternative in alternatives(rule).unwrap_or_default() {
            let Some((_, names)) = sole_call(&alternative).filter(|(called, _)| *called == callee) else { continue };
            let parameter = |name| names.iter().position(|&other| other == name).unwrap_or(name);
            let narrowing = rule.concluded().into_iter().filter(only_narrows);
            found.push(Reduction {
                rule: Some(rule.name.to_string()),
                same: names.iter().map(|&name| parameter(name)).enumerate().filter(|(at, first)| at != first).collect(),
                conditions: alternative.conditions.iter().map(|condition| condition.rename(&parameter)).collect(),
                conclusion: Formula::And(narrowing.map(|conclusion| conclusion.rename(&parameter)).collect()),
            });
        }
    }
    found
}
