//! Stands unknowns in for `lo`, `hi` and `dom`.

use crate::logic::{Clause, Comparison, Formula, Name, Rewrite, Rule, Set, Sum, Term};

/// Up to this many, a condition is simply written out for every choice of members.
const FEW_COPIES: usize = 9;

/// The most nodes that those copies of a condition may have. More would decide more rules, and cost memory.
const MAX_INSTANCES_SIZE: usize = 20_000;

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

    /// Says that the domains are well formed, and that they guarantee `conditions`.
    pub fn admit<'a>(&self, rule: &Rule, conditions: impl Iterator<Item = &'a Clause>) -> Premise {
        let mut is_exact = true;
        let typed = self.0.iter().zip(&rule.names).map(|(domain, name)| domain.well_formed(name));
        let guaranteed = conditions.map(|condition| self.read(&self.for_all(&condition.formula, &mut is_exact)));
        Premise { formula: Formula::And(typed.chain(guaranteed).collect()), is_exact }
    }

    /// Says that `condition` holds whichever members its names take. Where that would take too much room it says
    /// so of some, and clears `is_exact`.
    fn for_all(&self, condition: &Formula, is_exact: &mut bool) -> Formula {
        let names = condition.uses().values;
        let copies = names.iter().map(|&name| self.0[name].members().len()).fold(1, usize::saturating_mul);
        let size = copies.saturating_mul(condition.cost());
        if copies > FEW_COPIES {
            let normal = condition.unfolded().normalized();
            if let Formula::And(parts) = &normal {
                return Formula::And(parts.iter().map(|part| self.for_all(part, is_exact)).collect());
            } else if let Some(hardest) = self.hardest_case(&normal) {
                return hardest;
            } else if size > MAX_INSTANCES_SIZE {
                *is_exact = false;
                let at =
                    |member: fn(&Domain) -> usize| condition.substitute(|name| Some(Term::Name(member(&self.0[name]))));
                let inner = |domain: &Domain| domain.inner.first().copied().unwrap_or(domain.lo);
                return Formula::And(vec![at(|domain| domain.lo), at(inner), at(|domain| domain.hi)]);
            }
        }
        names.iter().fold(condition.clone(), |formula, &name| {
            let at = |member| formula.substitute(|other| (other == name).then_some(Term::Name(member)));
            Formula::And(self.0[name].members().into_iter().map(at).collect())
        })
    }

    /// A linear inequality at the bounds where it has the least room.
    fn hardest_case(&self, condition: &Formula) -> Option<Formula> {
        let Formula::Compare(Comparison::Lt | Comparison::Le, left, right) = condition else { return None };
        let is_total = left.defined().is_empty() && right.defined().is_empty();
        let is_linear = |(_, part): &(i128, Term)| matches!(part, Term::Name(_)) || part.uses().values.is_empty();
        let sum =
            Sum::of(&left.clone().minus(right.clone())).filter(|sum| is_total && sum.parts.iter().all(is_linear))?;
        Some(condition.substitute(|name| {
            let rises = sum.parts.iter().any(|(coefficient, part)| *part == Term::Name(name) && *coefficient > 0);
            Some(Term::Name(if rises { self.0[name].hi } else { self.0[name].lo }))
        }))
    }
}

/// What a claim takes for granted.
pub struct Premise {
    pub formula: Formula,
    /// If not, it says less than is true: enough for a proof, but not for a counterexample.
    pub is_exact: bool,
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
