//! The predicates and joins that rules become.

use super::reduction::Reduction;
use crate::logic::{Formula, Sum};

/// The rules of one engine.
#[derive(Debug, Default)]
pub struct Program {
    pub predicates: Vec<Predicate>,
    pub joins: Vec<Join>,
    /// The name of each rule.
    pub rules: Vec<String>,
}

#[derive(Debug)]
pub struct Predicate {
    pub arity: usize,
    /// What a fact says of its arguments, or the conditions that it waits for.
    pub formula: Formula,
    pub action: Action,
}

/// What a fact does when the engine narrows it.
#[derive(Debug)]
pub enum Action {
    Reduce(Vec<Reduction>),
    /// Once the domains guarantee the formula, it adds these facts.
    Release(Vec<Derivation>),
}

/// A premise: a predicate, and the name that each argument binds or must equal.
#[derive(Clone, Debug, PartialEq)]
pub struct Pattern {
    pub predicate: usize,
    pub names: Vec<usize>,
}

/// A conclusion: a predicate, and each argument as a sum of names.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivation {
    pub predicate: usize,
    pub arguments: Vec<Sum>,
    /// Whether the premises already prune all that it would.
    pub subsumed: bool,
}

#[derive(Debug)]
pub struct Join {
    pub premises: Vec<Pattern>,
    pub derivations: Vec<Derivation>,
    /// The rule that it comes from; none if it only restates a fact in another form.
    pub rule: Option<usize>,
}

impl Program {
    /// Every way in which facts are derived.
    pub fn derivations(&self) -> impl Iterator<Item = &Derivation> {
        let released = self.predicates.iter().flat_map(|predicate| match &predicate.action {
            Action::Release(derivations) => &derivations[..],
            Action::Reduce(_) => &[],
        });
        self.joins.iter().flat_map(|join| &join.derivations).chain(released)
    }

    pub fn is_derived(&self, predicate: usize) -> bool {
        self.derivations().any(|derivation| derivation.predicate == predicate)
    }

    pub fn is_premise(&self, predicate: usize) -> bool {
        self.joins.iter().flat_map(|join| &join.premises).any(|pattern| pattern.predicate == predicate)
    }

    /// The predicates that stand for constraints, with their numbers.
    pub(super) fn constraints(&self) -> impl Iterator<Item = (usize, &Predicate)> {
        self.predicates.iter().enumerate().filter(|(_, predicate)| matches!(predicate.action, Action::Reduce(_)))
    }
}
