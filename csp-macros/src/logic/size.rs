//! How many nodes a formula has once it is spelt out, counted without spelling it out.

use super::normal::MAX_ROWS;
use super::{Formula, Meaning, Node, Operator, Set, Term};

/// The members of a domain that are counted: its bounds, and one between.
const MEMBERS: f64 = 3.0;

impl Formula {
    /// With calls unfolded, and `in` as comparisons.
    pub fn spelt_size(&self) -> usize {
        size(Node::Formula(self), MAX_ROWS)
    }

    /// The same with every table as a disjunction, however long.
    pub fn size_with_tables(&self) -> usize {
        size(Node::Formula(self), usize::MAX)
    }

    /// The same with no table spelt out, as evaluation meets it.
    pub fn cost(&self) -> usize {
        size(Node::Formula(self), 0)
    }
}

impl Term {
    pub fn spelt_size(&self) -> usize {
        size(Node::Term(self), MAX_ROWS)
    }
}

fn size(node: Node<'_>, max_rows: usize) -> usize {
    // `min` also takes care of infinity times zero.
    Sizes { names: &[], max_rows }.of(node).min(u32::MAX.into()) as usize
}

/// Whether anything in it divides by more than a literal.
fn divides(root: Node<'_>) -> bool {
    let mut divides = false;
    root.walk(&mut |node| {
        divides |= matches!(node, Node::Term(Term::Binary(Operator::Div | Operator::Rem, _, divisor))
            if !matches!(**divisor, Term::Const(_)));
    });
    divides
}

/// Counts in floating point, which cannot overflow on the way to a number that is far too large.
#[derive(Clone, Copy)]
struct Sizes<'a> {
    /// The size of the term that each name stands for, inside a call.
    names: &'a [f64],
    max_rows: usize,
}

/// What it takes to spell out membership of a set.
struct Membership {
    /// How often the member is written.
    tests: f64,
    /// The size of all else.
    rest: f64,
    /// How many terms list its members, and the size of the longest.
    candidates: (f64, f64),
}

impl Sizes<'_> {
    fn of(self, node: Node<'_>) -> f64 {
        match node {
            Node::Term(Term::Name(name)) => self.names.get(*name).copied().unwrap_or(1.0),
            Node::Formula(Formula::In(member, set)) => {
                let Membership { tests, rest, .. } = self.membership(set);
                1.0 + tests.max(1.0) * self.of(Node::Term(member)) + rest
            }
            Node::Formula(Formula::Call(callee, arguments)) => {
                let names: Vec<f64> = arguments.iter().map(|argument| self.of(Node::Term(argument))).collect();
                let once = 1.0 + names.iter().sum::<f64>();
                match &callee.meaning {
                    Meaning::Formula(meaning) => once + Sizes { names: &names, ..self }.of(Node::Formula(meaning)),
                    Meaning::Table(rows) if rows.len() <= self.max_rows => once * (rows.len() + 1) as f64,
                    Meaning::Table(_) | Meaning::Unknown => once,
                }
            }
            // A condition is written for each branch, and again for each test that a divisor is not zero.
            Node::Term(Term::If(condition, a, b)) if self.max_rows > 0 => {
                let copies = if divides(node) { 6.0 } else { 2.0 };
                1.0 + copies * self.of(Node::Formula(condition)) + self.of(Node::Term(a)) + self.of(Node::Term(b))
            }
            Node::Term(_) | Node::Formula(_) | Node::Set(_) => {
                let mut size = 1.0;
                node.children(&mut |child, _| size += self.of(child));
                size
            }
        }
    }

    fn membership(self, set: &Set) -> Membership {
        let size = |term| self.of(Node::Term(term));
        match set {
            Set::Range(low, high) => {
                Membership { tests: 2.0, rest: low.iter().chain(high).map(size).sum(), candidates: (0.0, 0.0) }
            }
            Set::Values(values) => {
                let (sizes, count) = (values.iter().map(size).collect::<Vec<_>>(), values.len() as f64);
                let longest = sizes.iter().copied().fold(0.0, f64::max);
                Membership { tests: count, rest: sizes.iter().sum(), candidates: (count, longest) }
            }
            Set::Dom(_) => Membership { tests: MEMBERS, rest: MEMBERS, candidates: (MEMBERS, 1.0) },
            Set::Negated(inner) => self.membership(inner),
            Set::Sum(a, b) => {
                let (a, b) = (self.membership(a), self.membership(b));
                let (addends, length) = b.candidates;
                let rest = addends.max(1.0) * (a.rest + b.rest + (a.tests + b.tests) * length);
                let candidates = (a.candidates.0 * addends, a.candidates.1 + length);
                Membership { tests: addends * a.tests, rest, candidates }
            }
            Set::Union(a, b) | Set::Intersection(a, b) => {
                let (a, b) = (self.membership(a), self.membership(b));
                let candidates = (a.candidates.0 + b.candidates.0, a.candidates.1.max(b.candidates.1));
                Membership { tests: a.tests + b.tests, rest: a.rest + b.rest, candidates }
            }
        }
    }
}
