//! Sorts a rule's premises into constraints to match and conditions to wait for.

use syn::{Error, Result};

use super::shape::as_call;
use crate::logic::{Comparison, Formula, ListOf, Listing, Member, Rewrite, Rule, Sort, Sum, Term};

/// The most ways of satisfying the `||` in one rule's premises.
const MAX_ALTERNATIVES: usize = 64;

/// The most terms in one rule's code. More would admit rules that take the Rust compiler minutes and a gigabyte.
const MAX_CODE_SIZE: usize = 100_000;

/// Up to this many premises, each loop or conclusion of a join counts for this many terms.
const SHALLOW_JOIN: usize = 16;

/// One way in which a rule's premises can be present.
#[derive(Clone, Debug, Default)]
pub struct Alternative {
    /// Comparisons and calls. No argument of a call is a constant.
    pub matched: Vec<Formula>,
    pub conditions: Vec<Formula>,
    /// As a join's.
    pub places: Vec<(usize, usize, bool)>,
    /// The number of the rule's names, and of those made for constant arguments, lists and places in them.
    pub names: usize,
}

/// The alternatives that bind every name which the conditions and conclusions use.
pub fn alternatives(rule: &Rule) -> Result<Vec<Alternative>> {
    let mut all = vec![Alternative { names: rule.names.len(), ..Alternative::default() }];
    for premise in &rule.premises {
        all = extend(all, &premise.formula.normalized());
        if all.len() > MAX_ALTERNATIVES {
            let message = format!("these premises can be met in more than {MAX_ALTERNATIVES} ways; divide the rule");
            return Err(Error::new_spanned(&premise.source.tokens, message));
        }
    }
    all.retain_mut(|alternative| {
        alternative.match_unbound_conditions(rule);
        alternative.require_types(rule);
        let conclusions = rule.conclusions.iter().map(|conclusion| &conclusion.formula);
        !alternative.matched.is_empty()
            && conclusions.chain(&alternative.conditions).all(|formula| alternative.binds(formula))
    });
    if code_size(rule, &all) > MAX_CODE_SIZE {
        return Err(Error::new(rule.name.span(), format!("rule `{}` is too large; divide it into several", rule.name)));
    }
    Ok(all)
}

/// About how many terms the rule's code has.
fn code_size(rule: &Rule, alternatives: &[Alternative]) -> usize {
    let conclusions = rule.concluded();
    let concluded = conclusions.iter().map(narrowing_size).fold(0, usize::saturating_add);
    let size = |Alternative { matched, conditions, .. }: &Alternative| {
        // Each premise starts a nest of loops over the others, and a deep loop costs more than a shallow one.
        let joins = matched.len().max(SHALLOW_JOIN) * matched.len() * (matched.len() + conclusions.len());
        conditions.iter().map(Formula::spelt_size).fold(joins.saturating_add(concluded), usize::saturating_add)
    };
    alternatives.iter().map(size).fold(0, usize::saturating_add)
}

/// A linear inequality is enforced as a whole. Anything else is solved for each name, in up to four ways.
fn narrowing_size(conclusion: &Formula) -> usize {
    let is_linear = |(_, part): &(i128, Term)| matches!(part, Term::Name(_)) || part.uses().values.is_empty();
    let is_whole = matches!(conclusion, Formula::Compare(Comparison::Lt | Comparison::Le | Comparison::Eq, a, b)
        if Sum::of(&a.clone().minus(b.clone())).is_some_and(|sum| sum.parts.iter().all(is_linear)));
    let copies = if is_whole { 1 } else { 4 * conclusion.uses().values.len() };
    conclusion.spelt_size().saturating_mul(copies.max(1))
}

fn extend(mut all: Vec<Alternative>, premise: &Formula) -> Vec<Alternative> {
    match premise {
        _ if all.len() > MAX_ALTERNATIVES => {}
        Formula::And(parts) => return parts.iter().fold(all, extend),
        _ if premise.is_condition() => {
            all.iter_mut().for_each(|alternative| alternative.conditions.push(premise.clone()))
        }
        Formula::Or(parts) => {
            return parts.iter().flat_map(|part| extend(all.clone(), part)).take(MAX_ALTERNATIVES + 1).collect();
        }
        _ => all.iter_mut().for_each(|alternative| alternative.add_matched(premise)),
    }
    all
}

impl Alternative {
    /// A constant argument matches any argument that is fixed to it.
    fn add_matched(&mut self, premise: &Formula) {
        let mut argument = |term: &Term| {
            if !term.uses().names().is_empty() {
                return Some(term.clone());
            }
            self.conditions.push(Formula::equal(Term::Name(self.names), term.clone()));
            self.names += 1;
            Some(Term::Name(self.names - 1))
        };
        let premise = if as_call(premise).is_some() { argument.formula(premise) } else { premise.clone() };
        if let Formula::Call(callee, arguments) = &premise
            && let Listing::Pattern(members) = &callee.listing
        {
            return self.add_members(members, arguments);
        }
        self.matched.push(premise);
    }

    /// Matches each member of a pattern by itself, in one list and at different places.
    fn add_members(&mut self, members: &[Member], arguments: &[Term]) {
        let (of, list) = (members[0].of, self.names);
        let capacity = arguments.get(members.len() * of.width());
        for ((member, own), place) in members.iter().zip(arguments.chunks(of.width())).zip(list + 1..) {
            let arguments = own.iter().cloned().chain([place, list].map(Term::Name)).chain(capacity.cloned());
            self.matched.push(Formula::Call(member.callee(), arguments.collect()));
            self.places.extend((list + 1..place).map(|earlier| (earlier, place, of == ListOf::Increasing)));
        }
        self.names += 1 + members.len();
    }

    /// The rule is proved for values of its names' types, but a comparison matches any variables.
    fn require_types(&mut self, rule: &Rule) {
        for (index, name) in rule.names.iter().enumerate().filter(|(_, name)| name.sort != Sort::Int) {
            let (term, typed) = (Term::Name(index), name.sort.contains(Term::Name(index)));
            let is_parameter = self.matched.iter().any(|premise| passes_as(premise, &term, &name.sort));
            if !is_parameter && self.binds(&typed) {
                self.conditions.extend(typed.normalized().conjuncts().into_iter().cloned());
            }
        }
    }

    fn binds(&self, formula: &Formula) -> bool {
        let bound = Formula::And(self.matched.clone()).uses().values;
        formula.uses().names().iter().all(|name| bound.contains(name))
    }

    /// A comparison on a variable that no other premise names has to be matched to find it.
    fn match_unbound_conditions(&mut self, rule: &Rule) {
        // The proof may rest on the condition holding at `lo` and `hi` too.
        let reads_domains =
            rule.premises.iter().chain(&rule.conclusions).any(|clause| clause.formula.uses().reads_domains());
        for condition in std::mem::take(&mut self.conditions) {
            let is_matched = matches!(condition, Formula::Compare(..))
                && !condition.uses().reads_domains()
                && !self.binds(&condition);
            self.matched.extend(is_matched.then(|| condition.clone()));
            self.conditions.extend((!is_matched || reads_domains).then_some(condition));
        }
    }
}

/// Whether a premise passes `term` to a parameter of type `sort`.
fn passes_as(premise: &Formula, term: &Term, sort: &Sort) -> bool {
    match premise {
        Formula::Call(callee, arguments) => arguments.iter().zip(&callee.sorts).any(|pair| pair == (term, sort)),
        Formula::Not(call) => passes_as(call, term, sort),
        _ => false,
    }
}
