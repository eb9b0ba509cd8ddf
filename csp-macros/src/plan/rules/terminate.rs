//! Derivation ends if there are finitely many terms, and that is so unless a term that a rule makes
//! can flow back, through arguments of facts, to where it was made from.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use syn::{Error, Result};

use super::program::{Action, Derivation, Pattern, Program};
use super::shape::as_call;
use crate::logic::{Formula, Rule, Term};

/// The most flows that are followed for one set of rules: a few seconds of an unoptimised macro's time.
const MAX_STEPS: usize = 10_000_000;

/// A predicate, and the position of one of its arguments.
type Place = (usize, usize);

/// A term at `from` gives rise to one at `to`.
struct Flow {
    from: Place,
    to: Place,
    /// Whether that is a new term, and need not be stronger than all before it.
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
                    let is_new = sum.constant != 0 || !matches!(sum.parts[..], [(1 | -1, _)]);
                    let grows = is_new && derivation.strongest != Some(at);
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

/// The flows that start at each place.
struct Graph<'a> {
    outgoing: BTreeMap<Place, Vec<&'a Flow>>,
    /// How many flows have been followed.
    steps: &'a Cell<usize>,
}

impl<'a> Graph<'a> {
    fn new(flows: &'a [Flow], steps: &'a Cell<usize>) -> Self {
        let mut outgoing = BTreeMap::<Place, Vec<&Flow>>::new();
        flows.iter().for_each(|flow| outgoing.entry(flow.from).or_default().push(flow));
        steps.set(steps.get() + flows.len());
        Self { outgoing, steps }
    }

    fn is_past_budget(&self) -> bool {
        self.steps.get() > MAX_STEPS
    }

    /// Whether `flow` can lead back to itself; with `only_alone`, by flows that need no other fact. Past the budget
    /// it may.
    fn is_on_cycle(&self, flow: &Flow, only_alone: bool) -> bool {
        let (mut reached, mut open) = (BTreeSet::from([flow.to]), vec![flow.to]);
        while let Some(place) = open.pop() {
            if place == flow.from || self.is_past_budget() {
                return true;
            }
            let next = self.outgoing.get(&place).map_or(&[][..], Vec::as_slice);
            self.steps.set(self.steps.get() + next.len() + 1);
            let usable = next.iter().filter(|other| other.alone || !only_alone);
            open.extend(usable.map(|other| other.to).filter(|&to| reached.insert(to)));
        }
        false
    }
}

/// Refuses rules that feed themselves new terms. Where that is only so because a comparison that
/// several premises conclude can be read as a premise, as `x + 1 < z` can in `x < y, y < z`, it is
/// not read so.
pub fn ensure(program: &mut Program, rules: &[&Rule]) -> Result<()> {
    let steps = Cell::new(0);
    loop {
        let flows = flows(program);
        let graph = Graph::new(&flows, &steps);
        let on_cycle = |flow: &Flow, only_alone: bool| graph.is_on_cycle(flow, only_alone);
        let Some(flow) = flows.iter().find(|flow| flow.grows && on_cycle(flow, false)) else { return Ok(()) };
        if graph.is_past_budget() {
            let name = &rules[program.joins[flow.join].rule.unwrap_or(0)].name;
            let message = "the checker cannot tell whether these rules terminate: too many of them make new terms";
            return Err(Error::new(name.span(), message));
        }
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
