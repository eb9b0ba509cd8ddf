//! Stands unknowns in for `lo`, `hi` and `dom`.

use crate::logic::{Formula, Name, Rewrite, Rule, Set, Term};

/// A domain as the unknowns that are its members. More members can only make `t in dom(x)` true
/// more often, so these are the hardest case for a rule.
#[derive(Clone, Debug)]
pub struct Domain {
    pub lo: usize,
    pub hi: usize,
    pub inner: Vec<usize>,
}

impl Domain {
    /// The domain that holds just `value`.
    pub fn only(value: usize) -> Domain {
        Domain { lo: value, hi: value, inner: Vec::new() }
    }

    pub fn members(&self) -> Vec<usize> {
        let mut members = [&[self.lo], &self.inner[..], &[self.hi]].concat();
        members.dedup();
        members
    }

    /// Says that the members are of the name's type, and lie between the bounds.
    pub fn well_formed(&self, name: &Name) -> Formula {
        let member = |member| {
            let bounds =
                [(self.lo, member), (member, self.hi)].map(|(a, b)| Formula::at_most(Term::Name(a), Term::Name(b)));
            bounds.into_iter().chain([name.sort.contains(Term::Name(member))])
        };
        Formula::And(self.members().into_iter().flat_map(member).collect())
    }
}

/// A domain for each name of a rule.
#[derive(Clone)]
pub struct Domains(pub Vec<Domain>);

impl Domains {
    /// `formula` with its reads of domains made reads of these.
    pub fn read(&self, formula: &Formula) -> Formula {
        Reader(self).formula(formula)
    }

    /// Says that the domains are well formed, and that they guarantee the rule's conditions.
    pub fn admit(&self, rule: &Rule) -> Formula {
        let typed = self.0.iter().zip(&rule.names).map(|(domain, name)| domain.well_formed(name));
        Formula::And(typed.chain(rule.conditions().map(|condition| self.guarantee(&condition.formula))).collect())
    }

    /// Says that `condition` holds whichever members its names take.
    pub fn guarantee(&self, condition: &Formula) -> Formula {
        let for_all = |formula: Formula, &name: &usize| {
            let at = |member| formula.substitute(|other| (other == name).then_some(Term::Name(member)));
            Formula::And(self.0[name].members().into_iter().map(at).collect())
        };
        self.read(&condition.uses().values.iter().fold(condition.clone(), for_all))
    }
}

struct Reader<'a>(&'a Domains);

impl Rewrite for Reader<'_> {
    fn replace_term(&mut self, term: &Term) -> Option<Term> {
        match *term {
            Term::Lo(name) => Some(Term::Name(self.0.0[name].lo)),
            Term::Hi(name) => Some(Term::Name(self.0.0[name].hi)),
            _ => None,
        }
    }

    fn replace_dom(&mut self, name: usize) -> Set {
        Set::Values(self.0.0[name].members().into_iter().map(Term::Name).collect())
    }
}

/// Numbers unknowns.
pub struct Unknowns(pub usize);

impl Unknowns {
    pub fn fresh(&mut self) -> usize {
        self.0 += 1;
        self.0 - 1
    }
}
