//! Tells a trace what the rules derive, and which derived constraint prunes.

use super::facts::{Fact, Facts};
use crate::store::{Atom, Claim, Inference, Remark, Store, VarId};

/// Describes the facts of one engine.
pub(super) struct Reporter<'a> {
    pub facts: &'a Facts,
    /// As [`RuleSet::FORMS`](super::RuleSet::FORMS).
    pub forms: &'static [&'static str],
}

impl Reporter<'_> {
    /// Reports a new fact, if a rule derived it and it says more than a pruning would.
    #[cold]
    pub fn arrival(&self, fact: Fact, store: &mut impl Store) {
        let claim = self.claim(fact);
        if !self.facts.rule(fact).is_empty() && !claim.form.is_empty() && !is_restriction(&claim) {
            store.remark(Remark::Derives(self.inference(fact), claim));
        }
    }

    /// Reports that the next prunings are due to `fact`.
    #[cold]
    pub fn enforcement(&self, fact: Fact, store: &mut impl Store) {
        let claim = self.claim(fact);
        let mut inference = self.inference(fact);
        if !is_restriction(&claim) || inference.premises.is_empty() {
            (inference.premises, inference.conditions) = (vec![claim], Vec::new());
        }
        store.remark(Remark::Enforces(inference));
    }

    fn claim(&self, fact: Fact) -> Claim {
        let arguments = self.facts.tuple(fact).iter().map(|&term| self.facts.terms.view(term)).collect();
        Claim { form: self.forms[self.facts.predicate(fact)], arguments }
    }

    /// The match that gave `fact`. One that waited for its conditions is shown by its own premises.
    fn inference(&self, fact: Fact) -> Inference {
        let (parents, atoms) = self.facts.causes(fact);
        let conditions: Vec<Atom> = if parents.is_empty() { Vec::new() } else { atoms.to_vec() };
        let mut inference = Inference { rule: self.facts.rule(fact), premises: Vec::new(), conditions };
        for &parent in parents {
            if self.forms[self.facts.predicate(parent)].is_empty() {
                inference.premises.extend(self.facts.causes(parent).0.iter().map(|&matched| self.claim(matched)));
            } else {
                inference.premises.push(self.claim(parent));
            }
        }
        inference
    }
}

/// Whether a constraint is no call and has at most one variable, so that a pruning says it all.
fn is_restriction(claim: &Claim) -> bool {
    !claim.form.ends_with(')') && claim.arguments.iter().filter(|x| x.id() != VarId::ZERO).count() <= 1
}
