//! The one traversal on which every question about the parts of a formula is built.
//!
//! Its matches have no wildcard, so a new form does not compile until it has said what its parts are.

use super::{Formula, Set, Term};

/// Any part of a formula.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Term(&'a Term),
    Formula(&'a Formula),
    Set(&'a Set),
}

/// What becomes of a formula when a part of it is true more often, or has more members.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// It holds more often.
    Positive,
    /// It holds less often.
    Negative,
    /// Either may happen.
    Mixed,
}

impl Polarity {
    /// That of a part of a part.
    fn then(self, inner: Self) -> Self {
        match (self, inner) {
            (Self::Mixed, _) | (_, Self::Mixed) => Self::Mixed,
            (Self::Positive, Self::Positive) | (Self::Negative, Self::Negative) => Self::Positive,
            (Self::Positive, Self::Negative) | (Self::Negative, Self::Positive) => Self::Negative,
        }
    }
}

impl<'a> Node<'a> {
    /// Shows `visit` the direct parts, from left to right. The meaning of a callee is no part of a call.
    pub fn children(self, visit: &mut dyn FnMut(Node<'a>, Polarity)) {
        use Polarity::{Mixed, Negative, Positive};
        let mut term = |term| visit(Node::Term(term), Mixed);
        match self {
            Node::Term(Term::Const(_) | Term::Name(_) | Term::Lo(_) | Term::Hi(_) | Term::Symbol(_))
            | Node::Formula(Formula::Const(_))
            | Node::Set(Set::Dom(_)) => {}
            Node::Term(Term::Abs(inner)) => term(inner),
            Node::Term(Term::Binary(_, a, b)) => [&**a, b].into_iter().for_each(term),
            Node::Term(Term::If(condition, a, b)) => {
                [Node::Formula(condition), Node::Term(a), Node::Term(b)].into_iter().for_each(|part| visit(part, Mixed))
            }
            Node::Formula(Formula::Compare(_, a, b)) => [a, b].into_iter().for_each(term),
            Node::Formula(Formula::In(member, set)) => {
                term(member);
                visit(Node::Set(set), Positive);
            }
            Node::Formula(Formula::Call(_, terms)) | Node::Set(Set::Values(terms)) => terms.iter().for_each(term),
            Node::Formula(Formula::Not(inner)) => visit(Node::Formula(inner), Negative),
            Node::Formula(Formula::And(parts) | Formula::Or(parts)) => {
                parts.iter().for_each(|part| visit(Node::Formula(part), Positive))
            }
            Node::Set(Set::Range(low, high)) => low.iter().chain(high).for_each(term),
            Node::Set(Set::Negated(inner)) => visit(Node::Set(inner), Positive),
            Node::Set(Set::Sum(a, b) | Set::Union(a, b) | Set::Intersection(a, b)) => {
                [a, b].into_iter().for_each(|set| visit(Node::Set(set), Positive))
            }
        }
    }

    /// Shows `visit` this and everything inside it, outermost first.
    pub fn walk(self, visit: &mut dyn FnMut(Node<'a>)) {
        self.walk_from(Polarity::Positive, &mut |node, _| visit(node));
    }

    /// The same with the polarity of each part, given that of the whole.
    pub fn walk_from(self, polarity: Polarity, visit: &mut dyn FnMut(Node<'a>, Polarity)) {
        visit(self, polarity);
        self.children(&mut |child, inner| child.walk_from(polarity.then(inner), visit));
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
}

impl Uses {
    fn of(root: Node<'_>) -> Self {
        let mut uses = Self::default();
        root.walk(&mut |node| {
            let (list, name) = match node {
                Node::Term(Term::Name(name)) => (&mut uses.values, name),
                Node::Term(Term::Lo(name)) => (&mut uses.lo, name),
                Node::Term(Term::Hi(name)) => (&mut uses.hi, name),
                Node::Set(Set::Dom(name)) => return uses.dom.push(*name),
                Node::Term(Term::Const(_) | Term::Symbol(_) | Term::Abs(_) | Term::Binary(..) | Term::If(..))
                | Node::Set(Set::Range(..) | Set::Values(_) | Set::Negated(_))
                | Node::Set(Set::Sum(..) | Set::Union(..) | Set::Intersection(..))
                | Node::Formula(_) => return,
            };
            if !list.contains(name) {
                list.push(*name);
            }
        });
        uses
    }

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

impl Term {
    pub fn uses(&self) -> Uses {
        Uses::of(Node::Term(self))
    }
}

impl Formula {
    pub fn uses(&self) -> Uses {
        Uses::of(Node::Formula(self))
    }

    /// Like [`Node::walk`], and also through the meaning of each callee, whose names are its own.
    pub fn walk_with_meanings<'a>(&'a self, visit: &mut dyn FnMut(Node<'a>)) {
        Node::Formula(self).walk(&mut |node| {
            visit(node);
            if let Node::Formula(Formula::Call(callee, _)) = node
                && let super::Meaning::Formula(meaning) = &callee.meaning
            {
                meaning.walk_with_meanings(visit);
            }
        });
    }
}
