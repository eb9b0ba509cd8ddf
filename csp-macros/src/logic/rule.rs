//! Rules and splits, with their names resolved and typed.

use syn::Ident;

use super::{Formula, Sort, Source};

/// `rule name: premises => conclusions;`
#[derive(Debug)]
pub struct Rule {
    pub name: Ident,
    pub unproved: bool,
    /// Whether its arrow is `<=>`.
    pub rewrites: bool,
    pub names: Vec<Name>,
    pub premises: Vec<Clause>,
    pub conclusions: Vec<Clause>,
}

/// `split name(x) => branch | branch;`, where `x` is name 0.
#[derive(Debug)]
pub struct Split {
    pub name: Ident,
    pub unproved: bool,
    pub variable: Name,
    pub branches: Vec<Clause>,
}

/// A premise, a conclusion or a branch.
#[derive(Clone, Debug)]
pub struct Clause {
    pub source: Source,
    pub formula: Formula,
}

/// A name that a rule binds.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: String,
    /// Where it first appears.
    pub ident: Ident,
    pub sort: Sort,
}

impl Formula {
    /// Whether, as a premise, it is a test of the domains and not a constraint to be matched:
    /// it is about one variable, or it reads `lo` or `hi`.
    pub fn is_condition(&self) -> bool {
        let uses = self.uses();
        uses.reads_domains() || (uses.values.len() <= 1 && !self.has_call())
    }

    fn has_call(&self) -> bool {
        match self {
            Formula::Call(..) => true,
            Formula::Not(inner) => inner.has_call(),
            Formula::And(parts) | Formula::Or(parts) => parts.iter().any(Formula::has_call),
            _ => false,
        }
    }
}

impl Rule {
    /// The conclusions, normalized and taken apart at `&&`.
    pub fn concluded(&self) -> Vec<Formula> {
        let all = Formula::And(self.conclusions.iter().map(|clause| clause.formula.normalized()).collect());
        all.conjuncts().into_iter().cloned().collect()
    }

    pub fn conditions(&self) -> impl Iterator<Item = &Clause> {
        self.premises.iter().filter(|premise| premise.formula.is_condition())
    }
}
