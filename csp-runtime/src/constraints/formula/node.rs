//! A formula as data, for the work that is too rare to generate code for.

/// No number in a compiled formula is beyond this, so its rules multiply two of them without a check.
pub const LARGEST: i64 = 1 << 30;

/// The least and the greatest value of something.
pub type Range = (i64, i64);

/// An integer, or a Boolean as 0 or 1.
#[derive(Clone, Copy, Debug)]
pub enum Node {
    /// The number 1.
    One,
    /// The datum at this position.
    Datum(usize),
    /// The variable at this position.
    Variable(usize),
    /// A linear sum.
    Sum(&'static [Addend]),
    /// An absolute value.
    Abs(&'static Node),
    /// The greatest of some values, and so also `||`.
    Max(&'static [Node]),
    /// The product of two values that are never negative.
    Product(&'static [Node; 2]),
    /// The square of a value that is never negative.
    Square(&'static Node),
    /// The quotient of a value that is never negative, by a positive constant.
    Quotient(&'static [Node; 2]),
    /// The remainder of the same.
    Remainder(&'static [Node; 2]),
    /// The item at an index, and so also `if`.
    Item(&'static Node, &'static [Node]),
    /// Whether a value is at most 0, and so also `!`.
    AtMost(&'static Node),
    /// Whether a value is 0.
    Zero(&'static Node),
}

/// A literal, times a positive datum if there is one, times a node.
#[derive(Clone, Copy, Debug)]
pub struct Addend(pub i64, pub Option<usize>, pub Node);

impl Addend {
    pub(super) fn coefficient(&self, data: &[i64]) -> i64 {
        self.0 * self.1.map_or(1, |at| data[at])
    }
}

/// The bounds of a formula's variables, and its data.
#[derive(Clone, Copy)]
pub(super) struct Ranges<'a> {
    pub bounds: &'a [Range],
    pub data: &'a [i64],
}

impl Ranges<'_> {
    /// The values of `node`, by interval arithmetic. Whatever is beyond [`LARGEST`] is cut off just after it.
    pub fn of(self, node: &Node) -> Range {
        let (lo, hi) = match *node {
            Node::One => (1, 1),
            Node::Datum(at) => (self.data[at], self.data[at]),
            Node::Variable(at) => self.bounds[at],
            Node::Sum(addends) => addends.iter().fold((0_i64, 0_i64), |(least, most), addend| {
                let (a, (lo, hi)) = (addend.coefficient(self.data), self.of(&addend.2));
                (least.saturating_add((a * lo).min(a * hi)), most.saturating_add((a * lo).max(a * hi)))
            }),
            Node::Abs(x) => {
                let (lo, hi) = self.of(x);
                (lo.max(-hi).max(0), hi.max(-lo))
            }
            Node::Max(xs) => {
                xs.iter().map(|x| self.of(x)).fold((i64::MIN, i64::MIN), |a, b| (a.0.max(b.0), a.1.max(b.1)))
            }
            Node::Product([x, y]) => {
                let (x, y) = (self.magnitudes(x), self.magnitudes(y));
                (x.0 * y.0, x.1 * y.1)
            }
            Node::Square(x) => {
                let (lo, hi) = self.magnitudes(x);
                (lo * lo, hi * hi)
            }
            Node::Quotient([x, k]) => {
                let ((lo, hi), k) = (self.magnitudes(x), self.of(k).0);
                (lo / k, hi / k)
            }
            Node::Remainder([x, k]) => match (self.magnitudes(x), self.of(k).0) {
                ((lo, hi), k) if lo / k == hi / k => (lo % k, hi % k),
                (_, k) => (0, k - 1),
            },
            Node::Item(index, items) => {
                let items = self.positions(index, items).map(|at| self.of(&items[at]));
                items.fold((i64::MAX, i64::MIN), |a, b| (a.0.min(b.0), a.1.max(b.1)))
            }
            Node::AtMost(x) => {
                let (lo, hi) = self.of(x);
                ((hi <= 0).into(), (lo <= 0).into())
            }
            Node::Zero(x) => {
                let (lo, hi) = self.of(x);
                ((lo == 0 && hi == 0).into(), (lo <= 0 && hi >= 0).into())
            }
        };
        (lo.clamp(-LARGEST - 1, LARGEST + 1), hi.clamp(-LARGEST - 1, LARGEST + 1))
    }

    /// The values of a node that is never negative, though wider bounds than the declared ones may not show that.
    pub fn magnitudes(self, node: &Node) -> Range {
        let (lo, hi) = self.of(node);
        (lo.max(0), hi.max(0))
    }

    /// The positions among `items` that `index` may have.
    pub fn positions(self, index: &Node, items: &[Node]) -> std::ops::RangeInclusive<usize> {
        let (lo, hi) = self.magnitudes(index);
        (lo as usize).min(items.len() - 1)..=(hi as usize).min(items.len() - 1)
    }
}
