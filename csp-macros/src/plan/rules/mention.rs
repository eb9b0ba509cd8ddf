//! What a comparison or call in a model has to do with the rules.

use super::program::Program;
use super::shape::{matches, stated};
use crate::logic::{Comparison, Formula, Meaning, Sum};

/// A link between a constraint in a model and a fact.
#[derive(Debug, PartialEq)]
pub struct Mention {
    pub predicate: usize,
    /// Sums of the constraint's operands.
    pub arguments: Vec<Sum>,
    pub role: Role,
    pub truth: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    /// The fact is present when the constraint has this truth value.
    Presents,
    /// The constraint has this truth value when the fact is present.
    Decided,
}

impl Program {
    /// The links of `constraint`, a comparison or a call whose names are its operands.
    pub fn mentions(&self, constraint: &Formula) -> Vec<Mention> {
        let mut mentions = Vec::new();
        for (truth, said) in [(true, constraint.clone()), (false, constraint.clone().negated().normalized())] {
            let enough = sufficient(&said);
            for (index, predicate) in self.constraints() {
                let mut link = |role, form: &Formula, constraint: &Formula| {
                    for arguments in matches(form, predicate.arity, constraint) {
                        let mention = Mention { predicate: index, arguments, role, truth };
                        if !mentions.contains(&mention) {
                            mentions.push(mention);
                        }
                    }
                };
                if self.is_premise(index) {
                    link(Role::Presents, &predicate.formula, &said);
                }
                if self.is_premise(index) || self.is_derived(index) {
                    for form in stated(&predicate.formula).iter().flat_map(weaker) {
                        enough.iter().for_each(|constraint| link(Role::Decided, &form, constraint));
                    }
                }
            }
        }
        mentions
    }
}

/// The constraints of which any one makes a normalized formula true, as far as its text shows.
fn sufficient(formula: &Formula) -> Vec<Formula> {
    let meaning = |call: &Formula| match call {
        Formula::Call(callee, arguments) => match &callee.meaning {
            Meaning::Formula(meaning) => Some(meaning.applied(arguments)),
            _ => None,
        },
        _ => None,
    };
    let unfolded = match formula {
        Formula::Or(parts) => return parts.iter().flat_map(sufficient).collect(),
        Formula::Not(call) => meaning(call).map(Formula::negated),
        call => meaning(call),
    };
    let mut all = unfolded.map_or(Vec::new(), |unfolded| sufficient(&unfolded.normalized()));
    all.push(formula.clone());
    all
}

/// A constraint, and the comparisons of the same sides that follow from it.
fn weaker(formula: &Formula) -> Vec<Formula> {
    let mut all = vec![formula.clone()];
    if let Formula::Compare(comparison, a, b) = formula {
        let implied: &[_] = match comparison {
            Comparison::Lt => &[(Comparison::Le, a, b), (Comparison::Ne, a, b)],
            Comparison::Eq => &[(Comparison::Le, a, b), (Comparison::Le, b, a)],
            Comparison::Le | Comparison::Ne => &[],
        };
        all.extend(implied.iter().map(|&(comparison, a, b)| Formula::Compare(comparison, a.clone(), b.clone())));
    }
    all
}
