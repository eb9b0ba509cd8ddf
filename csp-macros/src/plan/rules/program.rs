//! The predicates and joins that rules become.

use super::reduction::Reduction;
use crate::logic::{Formula, Listing, Member, Sum};

/// The rules of one engine.
#[derive(Debug, Default)]
pub struct Program {
    pub predicates: Vec<Predicate>,
    pub joins: Vec<Join>,
    pub rules: Vec<Standing>,
    pub rewritings: Vec<Rewriting>,
}

/// What the engine knows of a rule.
#[derive(Debug)]
pub struct Standing {
    pub name: String,
    pub may_rest: bool,
    /// Whether it is applied before search.
    pub rewrites: bool,
    /// The rules that can match what follows from it, and itself.
    pub feeds: Vec<usize>,
}

/// An argument of a premise: a name, the name's sign, and an offset.
pub type View = (usize, i128, i128);

/// A rule that is applied before search.
#[derive(Debug)]
pub struct Rewriting {
    pub rule: usize,
    /// Each premise's predicate and arguments.
    pub premises: Vec<(usize, Vec<View>)>,
    pub names: usize,
    pub conditions: Vec<Formula>,
    pub conclusions: Vec<Formula>,
    /// Whether the premises go, which is only safe with a proof.
    pub replaces: bool,
}

/// An argument whose larger values say more if `sign` is 1, and less if it is -1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Strength {
    pub position: usize,
    pub sign: i64,
}

#[derive(Debug)]
pub struct Predicate {
    pub arity: usize,
    /// What a fact says of its arguments, or the conditions that it waits for.
    pub formula: Formula,
    pub action: Action,
    /// If rules make new constants for an argument.
    pub strength: Option<Strength>,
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
    /// The position of an argument that must be a constant, and stronger than any there has been.
    pub strongest: Option<usize>,
}

#[derive(Debug)]
pub struct Join {
    pub premises: Vec<Pattern>,
    /// Pairs of names for places in a list, which must differ, and if the flag is set be in this order.
    pub places: Vec<(usize, usize, bool)>,
    pub derivations: Vec<Derivation>,
    /// The rule that it comes from; none if it only restates a fact in another form.
    pub rule: Option<usize>,
}

impl Predicate {
    /// The members of lists that it stands for, if it does.
    pub fn member(&self) -> Option<Member> {
        let Formula::Call(callee, _) = &self.formula else { return None };
        if let Listing::Member(member) = callee.listing { Some(member) } else { None }
    }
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

    /// The predicate for such members of lists, if a rule matches them.
    pub fn member(&self, member: Member) -> Option<usize> {
        self.predicates.iter().position(|predicate| predicate.member() == Some(member))
    }

    /// The predicates that stand for constraints, with their numbers.
    pub(super) fn constraints(&self) -> impl Iterator<Item = (usize, &Predicate)> {
        self.predicates.iter().enumerate().filter(|(_, predicate)| matches!(predicate.action, Action::Reduce(_)))
    }
}
