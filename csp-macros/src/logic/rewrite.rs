//! One traversal of terms and formulas, and the substitutions and queries built on it.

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
            leaf => leaf.clone(),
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

/// The names that something uses, by how it uses them, in order of appearance.
#[derive(Debug, Default)]
pub struct Uses {
    pub values: Vec<usize>,
    pub lo: Vec<usize>,
    pub hi: Vec<usize>,
    /// Unlike the others, this lists a name once for each time that it appears.
    pub dom: Vec<usize>,
    pub symbols: bool,
}

impl Uses {
    pub fn reads_domains(&self) -> bool {
        !(self.lo.is_empty() && self.hi.is_empty() && self.dom.is_empty())
    }

    /// The names whose domains are read, sorted.
    pub fn domains(&self) -> Vec<usize> {
        sorted([&self.lo[..], &self.hi, &self.dom].concat())
    }

    /// The names used in any way, sorted.
    pub fn names(&self) -> Vec<usize> {
        sorted([&self.values[..], &self.domains()].concat())
    }
}

fn sorted(mut names: Vec<usize>) -> Vec<usize> {
    names.sort_unstable();
    names.dedup();
    names
}

impl Rewrite for Uses {
    fn replace_term(&mut self, term: &Term) -> Option<Term> {
        self.symbols |= matches!(term, Term::Symbol(_));
        let (list, name) = match term {
            Term::Name(name) => (&mut self.values, name),
            Term::Lo(name) => (&mut self.lo, name),
            Term::Hi(name) => (&mut self.hi, name),
            _ => return None,
        };
        if !list.contains(name) {
            list.push(*name);
        }
        None
    }

    fn replace_dom(&mut self, name: usize) -> Set {
        self.dom.push(name);
        Set::Dom(name)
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

impl Term {
    pub fn uses(&self) -> Uses {
        let mut uses = Uses::default();
        uses.term(self);
        uses
    }
}

impl Formula {
    pub fn uses(&self) -> Uses {
        let mut uses = Uses::default();
        uses.formula(self);
        uses
    }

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
