//! The language in which rules are checked and compiled: integer terms and formulas over
//! numbered names. Enum values and Booleans are the integers that stand for them.

mod eval;
mod linear;
mod list;
mod normal;
mod rewrite;
mod rule;
mod show;
mod size;
mod sort;
mod walk;
mod weight;

use std::rc::Rc;

use proc_macro2::TokenStream;

pub use linear::Sum;
pub use list::list_pattern;
pub use rewrite::Rewrite;
pub use rule::{Clause, Name, Rule, Split};
pub use walk::{Node, Polarity, Uses};

/// An integer expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    Const(i128),
    Name(usize),
    /// The least value in a name's current domain.
    Lo(usize),
    /// The greatest value in a name's current domain.
    Hi(usize),
    /// A Rust constant, whose value the macro cannot see.
    Symbol(Source),
    Abs(Box<Term>),
    Binary(Operator, Box<Term>, Box<Term>),
    If(Box<Formula>, Box<Term>, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
}

/// `>` and `>=` are written with their sides exchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Eq,
    Ne,
    Lt,
    Le,
}

/// A Boolean expression. A zero divisor makes the nearest enclosing formula false.
#[derive(Clone, Debug, PartialEq)]
pub enum Formula {
    Const(bool),
    Compare(Comparison, Term, Term),
    In(Term, Set),
    Call(Rc<Callee>, Vec<Term>),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
}

/// A set of integers.
#[derive(Clone, Debug, PartialEq)]
pub enum Set {
    /// Both ends are included; an absent end is unbounded.
    Range(Option<Term>, Option<Term>),
    Values(Vec<Term>),
    /// A name's current domain.
    Dom(usize),
    Negated(Box<Set>),
    /// Every sum of a member of each. The second has no `Range` in it.
    Sum(Box<Set>, Box<Set>),
    Union(Box<Set>, Box<Set>),
    Intersection(Box<Set>, Box<Set>),
}

/// A constraint or relation that a formula names.
#[derive(Debug)]
pub struct Callee {
    pub path: Source,
    /// The types of its parameters, if it is of this block.
    pub sorts: Vec<Sort>,
    pub meaning: Meaning,
    /// Whether its rules alone prune.
    pub rules_only: bool,
    pub listing: Listing,
}

/// What a [`Callee`] means.
#[derive(Debug)]
pub enum Meaning {
    /// A formula whose names are the parameters.
    Formula(Formula),
    /// The tuples that satisfy it, sorted.
    Table(Vec<Vec<i128>>),
    /// Defined in another block, or by means that the logic lacks.
    Unknown,
}

/// The global constraints that hold of every sub-list. That is why a rule which is proved of the members that it
/// names is proved for lists of every length.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListOf {
    AllDifferent,
    Increasing,
    NoOverlap,
    Cumulative,
}

/// One member, as a pattern writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Member {
    pub of: ListOf,
    /// Whether a task's second argument is its end, and not its duration.
    pub has_end: bool,
}

/// What a callee has to do with lists.
#[derive(Debug)]
pub enum Listing {
    None,
    /// Its arguments are those of each member, and then any capacity.
    Pattern(Vec<Member>),
    /// Its arguments are the member's, its place, its list's number, and any capacity.
    Member(Member),
}

/// Tokens that the user wrote. Two are equal if they read the same.
#[derive(Clone, Debug, Default)]
pub struct Source {
    pub text: String,
    pub tokens: TokenStream,
}

/// The type of a name.
#[derive(Clone, Debug, PartialEq)]
pub enum Sort {
    Int,
    Bool,
    Enum { name: String, variants: Vec<String> },
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        // A long text is cut short.
        self.text == other.text && (!self.text.ends_with(" ..") || self.tokens.to_string() == other.tokens.to_string())
    }
}

impl PartialEq for Callee {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl Term {
    pub fn binary(operator: Operator, left: Term, right: Term) -> Term {
        Term::Binary(operator, Box::new(left), Box::new(right))
    }

    pub fn minus(self, other: Term) -> Term {
        Term::binary(Operator::Sub, self, other)
    }

    pub fn negated(self) -> Term {
        match self {
            Term::Const(value) if value != i128::MIN => Term::Const(-value),
            term => Term::Const(0).minus(term),
        }
    }

    pub fn choice(condition: Formula, then: Term, otherwise: Term) -> Term {
        Term::If(Box::new(condition), Box::new(then), Box::new(otherwise))
    }

    /// The formula that a Boolean, as 0 or 1, stands for.
    pub fn is_true(&self) -> Formula {
        match self {
            Term::Const(value) => Formula::Const(*value != 0),
            Term::If(condition, a, b) if (&**a, &**b) == (&Term::Const(1), &Term::Const(0)) => (**condition).clone(),
            term => Formula::at_most(Term::Const(1), term.clone()),
        }
    }

    /// The conditions under which no divisor that is evaluated is zero.
    pub fn defined(&self) -> Vec<Formula> {
        match self {
            Term::Abs(inner) => inner.defined(),
            Term::Binary(operator, left, right) => {
                let mut conditions = [left.defined(), right.defined()].concat();
                let divides = matches!(operator, Operator::Div | Operator::Rem);
                if divides && right.constant().is_none_or(|divisor| divisor == 0) {
                    conditions.push(Formula::Compare(Comparison::Ne, (**right).clone(), Term::Const(0)));
                }
                conditions
            }
            Term::If(condition, then, otherwise) => {
                let sides =
                    [((**condition).clone().negated(), then.defined()), ((**condition).clone(), otherwise.defined())];
                sides
                    .into_iter()
                    .filter(|(_, needs)| !needs.is_empty())
                    .map(|(skipped, needs)| Formula::Or(vec![skipped, Formula::And(needs)]))
                    .collect()
            }
            Term::Const(_) | Term::Name(_) | Term::Lo(_) | Term::Hi(_) | Term::Symbol(_) => Vec::new(),
        }
    }
}

impl Comparison {
    /// The comparison that holds of the exchanged sides exactly when this one does not hold.
    pub fn opposite(self) -> Comparison {
        match self {
            Comparison::Eq => Comparison::Ne,
            Comparison::Ne => Comparison::Eq,
            Comparison::Lt => Comparison::Le,
            Comparison::Le => Comparison::Lt,
        }
    }

    pub fn is_symmetric(self) -> bool {
        matches!(self, Comparison::Eq | Comparison::Ne)
    }
}

impl Formula {
    pub fn at_most(left: Term, right: Term) -> Formula {
        Formula::Compare(Comparison::Le, left, right)
    }

    pub fn equal(left: Term, right: Term) -> Formula {
        Formula::Compare(Comparison::Eq, left, right)
    }

    pub fn between(term: Term, low: i128, high: i128) -> Formula {
        Formula::In(term, Set::Range(Some(Term::Const(low)), Some(Term::Const(high))))
    }

    pub fn negated(self) -> Formula {
        match self {
            Formula::Const(value) => Formula::Const(!value),
            Formula::Not(inner) => *inner,
            formula => Formula::Not(Box::new(formula)),
        }
    }

    /// `if condition { then } else { otherwise }`.
    pub fn either(condition: Formula, then: Formula, otherwise: Formula) -> Formula {
        Term::choice(condition, then.indicator(), otherwise.indicator()).is_true()
    }

    /// 1 where it holds, and 0 elsewhere.
    pub fn indicator(self) -> Term {
        match self {
            Formula::Const(value) => Term::Const(value.into()),
            formula => Term::choice(formula, Term::Const(1), Term::Const(0)),
        }
    }

    /// The operands of nested `&&`.
    pub fn conjuncts(&self) -> Vec<&Formula> {
        match self {
            Formula::And(parts) => parts.iter().flat_map(Formula::conjuncts).collect(),
            formula => vec![formula],
        }
    }
}

impl Set {
    /// Says with comparisons that `term` is a member. `domain` gives the members of a domain.
    pub fn membership(&self, term: &Term, domain: &dyn Fn(usize) -> Vec<Term>) -> Formula {
        let any_of = |values: Vec<Term>| {
            Formula::Or(values.into_iter().map(|value| Formula::equal(term.clone(), value)).collect())
        };
        match self {
            Set::Range(low, high) => {
                let above = low.iter().map(|low| Formula::at_most(low.clone(), term.clone()));
                let below = high.iter().map(|high| Formula::at_most(term.clone(), high.clone()));
                Formula::And(above.chain(below).chain(term.defined()).collect())
            }
            Set::Values(values) => {
                Formula::And(values.iter().flat_map(Term::defined).chain([any_of(values.clone())]).collect())
            }
            Set::Dom(name) => any_of(domain(*name)),
            Set::Negated(set) => set.membership(&term.clone().negated(), domain),
            Set::Sum(left, right) => {
                let with = |addend: Term| {
                    let rest = term.clone().minus(addend.clone());
                    Formula::And(vec![right.membership(&addend, domain), left.membership(&rest, domain)])
                };
                Formula::Or(right.candidates(domain).into_iter().map(with).collect())
            }
            Set::Union(a, b) => Formula::Or(vec![a.membership(term, domain), b.membership(term, domain)]),
            Set::Intersection(a, b) => Formula::And(vec![a.membership(term, domain), b.membership(term, domain)]),
        }
    }

    /// Terms among which is every member of a set without a `Range`.
    fn candidates(&self, domain: &dyn Fn(usize) -> Vec<Term>) -> Vec<Term> {
        match self {
            Set::Range(..) => Vec::new(),
            Set::Values(values) => values.clone(),
            Set::Dom(name) => domain(*name),
            Set::Negated(set) => set.candidates(domain).into_iter().map(Term::negated).collect(),
            Set::Sum(left, right) => {
                let addends = right.candidates(domain);
                let sums = |a: Term| addends.iter().map(move |b| Term::binary(Operator::Add, a.clone(), b.clone()));
                left.candidates(domain).into_iter().flat_map(sums).collect()
            }
            Set::Union(a, b) => [a.candidates(domain), b.candidates(domain)].concat(),
            Set::Intersection(set, _) => set.candidates(domain),
        }
    }

    pub fn has_range(&self) -> bool {
        match self {
            Set::Range(..) => true,
            Set::Values(_) | Set::Dom(_) => false,
            Set::Negated(set) => set.has_range(),
            Set::Sum(a, b) | Set::Union(a, b) | Set::Intersection(a, b) => a.has_range() || b.has_range(),
        }
    }
}
