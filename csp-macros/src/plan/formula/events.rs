//! The changes that a formula's rules read.

use std::collections::BTreeSet;

use super::Formula;
use super::term::{Pair, Rule, Term, Test};
use crate::plan::linear::Link;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Event {
    Lo,
    Hi,
    Fixed,
    Domain,
}

struct Events(Vec<BTreeSet<Event>>);

impl Formula<'_> {
    /// For each variable, the changes after which a rule may prune or the control may be decided.
    pub fn events(&self) -> Vec<BTreeSet<Event>> {
        let mut events = Events(vec![BTreeSet::new(); self.variables.len()]);
        self.rules.iter().chain(&self.negation).for_each(|rule| events.rule(rule));
        events.test(&self.fails);
        if self.link == Link::Iff {
            events.test(&self.holds);
        }
        events.0
    }
}

impl Events {
    fn on(&mut self, x: usize, event: Event) {
        self.0[x].insert(event);
    }

    fn pair(&mut self, pair: &Pair) {
        [pair.0, pair.1].into_iter().for_each(|x| self.on(x, Event::Domain));
    }

    fn rule(&mut self, rule: &Rule) {
        match rule {
            Rule::When(_, rules) if matches!(rules[..], [Rule::Entailed]) => {}
            Rule::When(test, rules) => {
                self.test(test);
                rules.iter().for_each(|rule| self.rule(rule));
            }
            Rule::Worth(_, rules) => rules.iter().for_each(|rule| self.rule(rule)),
            Rule::Fail | Rule::Entailed => {}
            Rule::AtLeast { bound: term, .. } | Rule::AtMost { bound: term, .. } | Rule::Remove(_, term) => {
                self.term(term)
            }
            Rule::Exclude(x, from, to) => {
                // In a wide domain it only moves the bounds that lie in the range.
                [Event::Lo, Event::Hi].into_iter().for_each(|event| self.on(*x, event));
                [from, to].into_iter().for_each(|term| self.term(term));
            }
            Rule::Near(pair, term) | Rule::At(pair, term) => {
                self.pair(pair);
                self.term(term);
            }
        }
    }

    fn test(&mut self, test: &Test) {
        match test {
            Test::AtMost(term) | Test::Zero(term) | Test::NotZero(term) => self.term(term),
            Test::Fixed(x) => self.on(*x, Event::Fixed),
            Test::Sparse(x) => self.on(*x, Event::Domain),
            Test::Lacks(x, term) => {
                self.on(*x, Event::Domain);
                self.term(term);
            }
            Test::Misses(pair, term) => {
                self.pair(pair);
                self.term(term);
            }
            Test::All(tests) | Test::Any(tests) => tests.iter().for_each(|test| self.test(test)),
        }
    }

    fn term(&mut self, term: &Term) {
        match term {
            Term::Datum(_) | Term::Value(_) => {}
            Term::Lo(x) => self.on(*x, Event::Lo),
            Term::Hi(x) => self.on(*x, Event::Hi),
            Term::Sum(terms, _) => terms.iter().for_each(|term| self.term(&term.1)),
            Term::Max(terms) | Term::Min(terms) => terms.iter().for_each(|term| self.term(term)),
            Term::Product(terms) | Term::Quotient(terms) | Term::Remainder(terms) => {
                terms.iter().for_each(|term| self.term(term))
            }
            Term::Root(term) => self.term(term),
            Term::If(test, terms) => {
                self.test(test);
                terms.iter().for_each(|term| self.term(term));
            }
            Term::Gap(pair) => self.pair(pair),
        }
    }
}
