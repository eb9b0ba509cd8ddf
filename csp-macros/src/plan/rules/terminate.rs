//! Derivation ends if there are finitely many terms, and that is so unless a term that a rule makes
//! can flow back, through arguments of facts, to where it was made from.

use std::collections::BTreeSet;

use syn::{Error, Result};

use super::shape::as_call;
use super::{Action, Derivation, Pattern, Program};
use crate::logic::{Formula, Rule, Term};

/// A predicate, and the position of one of its arguments.
type Place = (usize, usize);

/// A term at `from` gives rise to one at `to`.
struct Flow {
    from: Place,
    to: Place,
    /// Whether that is a new term.
    grows: bool,
    join: usize,
    /// Whether it needs no other fact.
    alone: bool,
}

fn flows(program: &Program) -> Vec<Flow> {
    let mut flows = Vec::new();
    let mut add = |join, premises: &[Pattern], derivations: &[Derivation]| {
        let sources = premises.iter().flat_map(|premise| {
            premise.names.iter().enumerate().map(|(at, &name)| ((premise.predicate, at), Term::Name(name)))
        });
        for (from, name) in sources {
            for derivation in derivations {
                for (at, sum) in derivation
                    .arguments
                    .iter()
                    .enumerate()
                    .filter(|(_, sum)| sum.parts.iter().any(|(_, part)| *part == name))
                {
                    let grows = sum.constant != 0 || !matches!(sum.parts[..], [(1 | -1, _)]);
                    flows.push(Flow { from, to: (derivation.predicate, at), grows, join, alone: premises.len() == 1 });
                }
            }
        }
    };
    for (index, join) in program.joins.iter().enumerate() {
        add(index, &join.premises, &join.derivations);
        for &Derivation { predicate, ref arguments, .. } in &join.derivations {
            if let Action::Release(released) = &program.predicates[predicate].action {
                add(index, &[Pattern { predicate, names: (0..arguments.len()).collect() }], released);
            }
        }
    }
    flows
}

/// The places that can be reached from `start` by flows that are `usable`.
fn reachable(start: Place, flows: &[Flow], usable: impl Fn(&Flow) -> bool) -> BTreeSet<Place> {
    let (mut reached, mut open) = (BTreeSet::from([start]), vec![start]);
    while let Some(place) = open.pop() {
        open.extend(
            flows
                .iter()
                .filter(|flow| flow.from == place && usable(flow))
                .map(|flow| flow.to)
                .filter(|&to| reached.insert(to)),
        );
    }
    reached
}

/// Refuses rules that feed themselves new terms. Where that is only so because a comparison that
/// several premises conclude can be read as a premise, as `x + 1 < z` can in `x < y, y < z`, it is
/// not read so.
pub fn ensure(program: &mut Program, rules: &[&Rule]) -> Result<()> {
    loop {
        let flows = flows(program);
        let on_cycle = |flow: &Flow, only_alone: bool| {
            reachable(flow.to, &flows, |other| other.alone || !only_alone).contains(&flow.from)
        };
        let Some(flow) = flows.iter().find(|flow| flow.grows && on_cycle(flow, false)) else { return Ok(()) };
        let producer = || {
            let feeding = flows.iter().filter(|other| other.to == flow.from && on_cycle(other, false));
            feeding.filter_map(|other| program.joins[other.join].rule).next()
        };
        match program.joins[flow.join].rule.or_else(|| producer().filter(|_| on_cycle(flow, true))) {
            Some(rule) => return Err(endless(rules[rule])),
            None => program.joins.remove(flow.join),
        };
    }
}

fn endless(rule: &Rule) -> Error {
    let makes_terms = |formula| match formula {
        Formula::Compare(_, left, right) => [left, right].iter().any(|side| matches!(side, Term::Binary(..))),
        formula => {
            as_call(&formula).is_some_and(|arguments| arguments.iter().any(|term| matches!(term, Term::Binary(..))))
        }
    };
    let mut clauses = rule.conclusions.iter().chain(&rule.premises);
    let clause = clauses
        .find(|clause| !clause.formula.uses().reads_domains() && makes_terms(clause.formula.normalized()))
        .unwrap_or(&rule.conclusions[0]);
    let message = format!(
        "rule `{}` may not terminate\n`{}` makes a new term, which the rule can match again to make another",
        rule.name, clause.source.text
    );
    Error::new_spanned(&clause.source.tokens, message)
}
