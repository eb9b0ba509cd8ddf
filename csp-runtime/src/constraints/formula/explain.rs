//! The reasons of a formula's rules: the bounds under which the opposite of a pruning would break the formula.

use smallvec::SmallVec;

use super::node::{Addend, Node, Range, Ranges};
use super::propagator::Instance;
use crate::store::{Atom, Domains, Op, Why};

type Bounds = SmallVec<[Range; 8]>;

const ANY: Range = (i64::MIN, i64::MAX);

/// What is to be explained.
#[derive(Clone, Copy)]
pub(super) enum Question {
    /// That the formula has the truth that the domains give it.
    Truth,
    /// That it cannot have the truth which its control asks for.
    Failure,
    /// That this atom holds of the variable at this position.
    Pruning(usize, Atom),
}

impl Instance<'_> {
    #[inline(never)]
    pub(super) fn explain<D: Domains>(self, question: Question, why: &mut Why<'_, D>) {
        let domains = why.domains();
        let mut now: Bounds = self.vars.iter().map(|x| x.bounds(domains)).collect();
        let mut root: Bounds = self.vars.iter().map(|x| x.outer_bounds(domains.root_bounds(x.id()))).collect();
        if let Question::Pruning(at, atom) = question {
            let (least, greatest) = domains.root_bounds(atom.var);
            // Its opposite is given, as if it held at the root.
            root[at] = self.vars[at].outer_bounds(match atom.op {
                Op::Ge => (least, greatest.min(atom.value - 1)),
                Op::Le => (least.max(atom.value + 1), greatest),
                Op::Ne => (atom.value, atom.value),
                Op::Eq => (least, greatest),
            });
            now[at] = (now[at].0.max(root[at].0), now[at].1.min(root[at].1));
        }
        let truth = (!matches!(question, Question::Truth)).then(|| domains.is_false(*self.control));
        why.atoms(truth.map(|is_off| if is_off { !*self.control } else { *self.control }));
        let Some(needed) = needed_bounds(self.node, self.data, (&now, &root), truth) else {
            // The rule read holes, or rounded.
            return self.vars.iter().for_each(|&x| why.domain(x));
        };
        for (&x, (lo, hi)) in self.vars.iter().zip(needed) {
            why.atoms((lo != ANY.0).then(|| x.ge(lo)));
            why.atoms((hi != ANY.1).then(|| x.le(hi)));
        }
    }
}

/// Bounds no tighter than `now` that decide a formula, and as `truth` if that is given.
fn needed_bounds(node: &Node, data: &[i64], (now, root): (&[Range], &[Range]), truth: Option<bool>) -> Option<Bounds> {
    if now.iter().any(|(lo, hi)| lo > hi) {
        return None;
    }
    let [now, root] = [now, root].map(|bounds| Ranges { bounds, data });
    let (lo, hi) = now.of(node);
    if lo != hi || truth.is_some_and(|truth| i64::from(truth) != lo) {
        return None;
    }
    let mut proof = Proof { now, root, needed: now.bounds.iter().map(|_| ANY).collect() };
    if lo == 1 {
        proof.at_least(node, 1)
    } else {
        proof.at_most(node, 0)
    }
    Some(proof.needed)
}

struct Proof<'a> {
    now: Ranges<'a>,
    root: Ranges<'a>,
    needed: Bounds,
}

/// The least value of `sign * node`.
fn least(ranges: Ranges<'_>, sign: i64, node: &Node) -> i64 {
    let (lo, hi) = ranges.of(node);
    if sign > 0 { lo } else { -hi }
}

impl Proof<'_> {
    fn at_least(&mut self, node: &Node, bound: i64) {
        self.show(1, node, bound);
    }

    fn at_most(&mut self, node: &Node, bound: i64) {
        self.show(-1, node, -bound);
    }

    fn within(&mut self, node: &Node, (lo, hi): Range) {
        self.at_least(node, lo);
        self.at_most(node, hi);
    }

    /// Notes the bounds that show `sign * node >= bound`, which holds now.
    fn show(&mut self, sign: i64, node: &Node, bound: i64) {
        if least(self.root, sign, node) >= bound {
            return;
        }
        let (now, is_lower, value) = (self.now, sign > 0, sign * bound);
        match *node {
            Node::One | Node::Datum(_) => {}
            Node::Variable(at) if is_lower => self.needed[at].0 = self.needed[at].0.max(value),
            Node::Variable(at) => self.needed[at].1 = self.needed[at].1.min(value),
            Node::Sum(addends) => self.share_slack(sign, addends, least(now, sign, node) - bound),
            Node::Abs(x) if is_lower => self.show(if now.of(x).0 >= value { 1 } else { -1 }, x, value),
            Node::Abs(x) => self.within(x, (-value, value)),
            Node::Max(xs) if is_lower => {
                xs.iter().filter(|x| now.of(x).0 >= value).take(1).for_each(|x| self.at_least(x, value))
            }
            Node::Max(xs) => xs.iter().for_each(|x| self.at_most(x, value)),
            Node::Product([x, y]) if is_lower => {
                let other = (value - 1) / now.of(x).0 + 1;
                self.at_least(x, (value - 1) / other + 1);
                self.at_least(y, other);
            }
            Node::Product([x, y]) => {
                let (x, y) = if now.of(x).1 <= now.of(y).1 { (x, y) } else { (y, x) };
                self.at_most(x, now.of(x).1);
                value.checked_div(now.of(x).1).into_iter().for_each(|other| self.at_most(y, other));
            }
            Node::Square(x) if is_lower => self.at_least(x, (value - 1).isqrt() + 1),
            Node::Square(x) => self.at_most(x, value.isqrt()),
            Node::Quotient([x, k]) if is_lower => self.at_least(x, value * now.of(k).0),
            Node::Quotient([x, k]) => self.at_most(x, (value + 1) * now.of(k).0 - 1),
            Node::Remainder([x, k]) => {
                let k = now.of(k).0;
                let start = now.of(x).0 / k * k;
                self.within(x, if is_lower { (start + value, start + k - 1) } else { (start, start + value) });
            }
            Node::Item(index, items) => {
                self.within(index, now.of(index));
                now.positions(index, items).for_each(|at| self.show(sign, &items[at], bound));
            }
            Node::AtMost(x) if is_lower => self.at_most(x, 0),
            Node::AtMost(x) => self.at_least(x, 1),
            Node::Zero(x) if is_lower => self.within(x, (0, 0)),
            Node::Zero(x) => self.show(if now.of(x).0 > 0 { 1 } else { -1 }, x, 1),
        }
    }

    /// Shows a bound of a sum that has `slack` to spare. That goes first to the terms that it frees of any reason.
    fn share_slack(&mut self, sign: i64, addends: &[Addend], mut slack: i64) {
        let mut last = None;
        for addend in addends {
            let a = sign * addend.coefficient(self.now.data);
            let now = least(self.now, a, &addend.2);
            match a.abs() * (now - least(self.root, a, &addend.2)) {
                gained if gained <= slack => slack -= gained,
                _ => {
                    last.replace((a, &addend.2, now)).into_iter().for_each(|(a, x, now)| self.show(a.signum(), x, now))
                }
            }
        }
        if let Some((a, x, now)) = last {
            self.show(a.signum(), x, now - slack / a.abs());
        }
    }
}
