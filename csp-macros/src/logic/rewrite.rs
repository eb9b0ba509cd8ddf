//! Rewriting terms and formulas, and the substitutions built on it.

use super::{Formula, Set, Term};

/// A top-down rewriting. A hook that gives `None` leaves the node, and its children are visited.
pub trait Rewrite {
    fn replace_term(&mut self, _: &Term) -> Option<Term> {
        None
    }

    fn replace_formula(&mut self, _: &Formula) -> Option<Formula> {
        None
    }

    fn replace_dom(&mut self, name: usize) -> Set {
        Set::Dom(name)
    }

    fn term(&mut self, term: &Term) -> Term {
        self.replace_term(term).unwrap_or_else(|| match term {
            Term::Abs(inner) => Term::Abs(Box::new(self.term(inner))),
            Term::Binary(operator, a, b) => Term::binary(*operator, self.term(a), self.term(b)),
            Term::If(condition, a, b) => Term::choice(self.formula(condition), self.term(a), self.term(b)),
            Term::Const(_) | Term::Name(_) | Term::Lo(_) | Term::Hi(_) | Term::Symbol(_) => term.clone(),
        })
    }

    fn terms(&mut self, terms: &[Term]) -> Vec<Term> {
        terms.iter().map(|term| self.term(term)).collect()
    }

    fn formula(&mut self, formula: &Formula) -> Formula {
        self.replace_formula(formula).unwrap_or_else(|| match formula {
            Formula::Const(_) => formula.clone(),
            Formula::Compare(comparison, a, b) => Formula::Compare(*comparison, self.term(a), self.term(b)),
            Formula::In(term, set) => Formula::In(self.term(term), self.set(set)),
            Formula::Call(callee, arguments) => Formula::Call(callee.clone(), self.terms(arguments)),
            Formula::Not(inner) => Formula::Not(Box::new(self.formula(inner))),
            Formula::And(parts) => Formula::And(parts.iter().map(|part| self.formula(part)).collect()),
            Formula::Or(parts) => Formula::Or(parts.iter().map(|part| self.formula(part)).collect()),
        })
    }

    fn set(&mut self, set: &Set) -> Set {
        match set {
            Set::Range(low, high) => {
                Set::Range(low.as_ref().map(|end| self.term(end)), high.as_ref().map(|end| self.term(end)))
            }
            Set::Values(values) => Set::Values(self.terms(values)),
            Set::Dom(name) => self.replace_dom(*name),
            Set::Negated(set) => Set::Negated(Box::new(self.set(set))),
            Set::Sum(a, b) => Set::Sum(Box::new(self.set(a)), Box::new(self.set(b))),
            Set::Union(a, b) => Set::Union(Box::new(self.set(a)), Box::new(self.set(b))),
            Set::Intersection(a, b) => Set::Intersection(Box::new(self.set(a)), Box::new(self.set(b))),
        }
    }
}

impl<F: FnMut(&Term) -> Option<Term>> Rewrite for F {
    fn replace_term(&mut self, term: &Term) -> Option<Term> {
        self(term)
    }
}

struct Rename<'a>(&'a dyn Fn(usize) -> usize);

impl Rewrite for Rename<'_> {
    fn replace_term(&mut self, term: &Term) -> Option<Term> {
        match *term {
            Term::Name(name) => Some(Term::Name(self.0(name))),
            Term::Lo(name) => Some(Term::Lo(self.0(name))),
            Term::Hi(name) => Some(Term::Hi(self.0(name))),
            _ => None,
        }
    }

    fn replace_dom(&mut self, name: usize) -> Set {
        Set::Dom(self.0(name))
    }
}

impl Formula {
    /// Replaces the value of each name for which `value` gives a term; `lo`, `hi` and `dom` stay.
    pub fn substitute(&self, value: impl Fn(usize) -> Option<Term>) -> Formula {
        (|term: &Term| match term {
            Term::Name(name) => value(*name),
            _ => None,
        })
        .formula(self)
    }

    /// Renumbers the names, under `lo`, `hi` and `dom` too.
    pub fn rename(&self, name: &dyn Fn(usize) -> usize) -> Formula {
        Rename(name).formula(self)
    }

    /// The meaning of a call, given the meaning of its callee.
    pub fn applied(&self, arguments: &[Term]) -> Formula {
        let mut parts: Vec<Formula> = arguments.iter().flat_map(Term::defined).collect();
        parts.push(self.substitute(|parameter| arguments.get(parameter).cloned()));
        Formula::And(parts)
    }
}
