//! Whether the rules of a formula suit an instance. The macro derives them without a sight of its data.

use super::node::{LARGEST, Node, Ranges};
use crate::store::gcd;

impl Ranges<'_> {
    /// Whether the rules are sound for these declared bounds, and prune all that the decomposition would.
    pub(super) fn admit(self, node: &Node) -> bool {
        let is_natural = |x: &Node| self.admit(x) && self.of(x).0 >= 0;
        let are_parts_admitted = match *node {
            Node::One | Node::Datum(_) | Node::Variable(_) => true,
            Node::Sum(addends) => addends.iter().all(|addend| {
                let (a, is_positive) = (addend.coefficient(self.data), addend.1.is_none_or(|at| self.data[at] > 0));
                is_positive && a.abs() <= LARGEST && self.admit(&addend.2) && a.abs() * self.size(&addend.2) <= LARGEST
            }),
            Node::Abs(x) => self.admit(x) && !self.shrinks_to_a_pair(x),
            Node::Max(xs) => xs.iter().all(|x| self.admit(x)),
            Node::Product(factors) => factors.iter().all(is_natural),
            Node::Square(x) => is_natural(x),
            Node::Quotient([x, k]) | Node::Remainder([x, k]) => is_natural(x) && is_natural(k) && self.of(k).0 > 0,
            Node::Item(index, items) => {
                is_natural(index)
                    && !self.is_fixed(index)
                    && self.of(index).1 < items.len() as i64
                    && items.iter().all(|x| self.admit(x))
            }
            Node::AtMost(x) => self.admit(x),
            Node::Zero(x) => self.admit(x) && !self.shrinks_to_a_pair(x) && self.is_plain_equation(x),
        };
        are_parts_admitted && self.size(node) <= LARGEST
    }

    fn size(self, node: &Node) -> i64 {
        let (lo, hi) = self.of(node);
        hi.max(-lo)
    }

    fn is_fixed(self, node: &Node) -> bool {
        let (lo, hi) = self.of(node);
        lo == hi
    }

    /// Whether fixed variables leave two terms of a longer sum. The decomposition then reads their holes.
    fn shrinks_to_a_pair(self, sum: &Node) -> bool {
        let Node::Sum(addends) = sum else { return false };
        let terms = addends.iter().filter(|addend| !matches!(addend.2, Node::One | Node::Datum(_)));
        terms.clone().count() > 2 && terms.filter(|addend| !self.is_fixed(&addend.2)).count() <= 2
    }

    /// False if the decomposition sees more of `sum == 0` than bounds: a common divisor, or the holes of a variable
    /// that an operation comes down to.
    fn is_plain_equation(self, sum: &Node) -> bool {
        let Node::Sum(addends) = sum else { return true };
        let (mut divisor, mut constant) = (0, 0);
        for addend in *addends {
            match (addend.coefficient(self.data), self.of(&addend.2)) {
                _ if self.is_degenerate(&addend.2) => return false,
                (a, (lo, hi)) if lo == hi => constant += i128::from(a * lo),
                (a, _) => divisor = gcd(a.abs().into(), divisor),
            }
        }
        divisor == 0 || constant % divisor == 0
    }

    /// Whether the builder makes something simpler of an operation, or gives it other bounds than [`Self::of`].
    pub(super) fn is_degenerate(self, node: &Node) -> bool {
        match *node {
            Node::Abs(x) => self.of(x).0 >= 0 || self.of(x).1 <= 0,
            Node::Max(xs) => xs.iter().filter(|x| self.of(x).1 > self.of(node).0).count() < 2,
            Node::Product(factors) => factors.iter().any(|x| self.is_fixed(x)),
            Node::Remainder([x, k]) => self.of(x).0 / self.of(k).0 == self.of(x).1 / self.of(k).0,
            _ => false,
        }
    }

    /// Whether the decomposition would give a number the very bounds that [`Self::of`] does. Every mode must.
    pub(super) fn bounds_agree(self, node: &Node) -> bool {
        let are_parts_alike = match *node {
            Node::One | Node::Datum(_) | Node::Variable(_) => true,
            Node::Sum(addends) => addends.iter().all(|addend| self.bounds_agree(&addend.2)),
            Node::Abs(x) | Node::Square(x) => self.bounds_agree(x),
            Node::Max(xs) => xs.iter().all(|x| self.bounds_agree(x)),
            Node::Product(xs) | Node::Quotient(xs) | Node::Remainder(xs) => xs.iter().all(|x| self.bounds_agree(x)),
            Node::Item(..) | Node::AtMost(_) | Node::Zero(_) => false,
        };
        are_parts_alike && !self.is_degenerate(node)
    }
}
