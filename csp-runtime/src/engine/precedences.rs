//! What propagators tell of the bounds that push each other, once a fixpoint has taken long.

use std::collections::HashMap;
use std::ops::Range;

use crate::sort;
use crate::store::{Atom, Side, Var, VarId};

/// Each term of a sum is pushed by at most this many of the others, so that a long sum stays linear.
const MOST_SOURCES: usize = 4;
/// With factors and gaps below these, no sum of the search for cycles leaves an `i128`.
const LARGEST_FACTOR: i128 = 1 << 31;
const LARGEST_GAP: i128 = 1 << 62;
/// How many factors a precedence between plain variables is multiplied by, to join those between multiples.
const MOST_SCALES: usize = 4;

/// `target >= node + gap` for at least one of the `sources`, or else `target >= ceiling`.
#[derive(Clone, Debug)]
pub(super) struct Precedence {
    pub target: usize,
    pub sources: Range<usize>,
    pub ceiling: Option<i128>,
    /// The propagator that enforces it, unless the store does.
    pub author: Option<u32>,
    /// The atoms that it relies on, but for those at the two positions.
    premises: (Range<usize>, [usize; 2]),
}

/// Precedences that hold under the present domains, between the bounds that have lately moved.
///
/// A *node* is a positive multiple of a side. A propagator adds only what it enforces itself, so
/// that following a cycle to its end gives the fixpoint that propagation would have reached.
#[derive(Debug, Default)]
pub struct Precedences {
    /// The bound of each side, now and some work ago.
    now: Vec<i64>,
    before: Vec<i64>,
    /// The propagator that is being asked, and its guard.
    pub(super) author: Option<u32>,
    pub(super) guard: Option<Atom>,
    pub(super) nodes: Vec<(i128, Side)>,
    numbers: HashMap<(i128, Side), usize>,
    pub(super) list: Vec<Precedence>,
    /// Nodes, each with a gap.
    pub(super) sources: Vec<(usize, i128)>,
    atoms: Vec<Atom>,
    /// Room for the terms of one sum.
    terms: Vec<(i128, Side)>,
}

impl Precedences {
    pub(super) fn new(before: Vec<i64>, now: Vec<i64>) -> Self {
        Self { before, now, ..Self::default() }
    }

    pub(super) fn bound(&self, side: Side) -> i64 {
        self.now[side.index()]
    }

    fn distance_moved(&self, side: Side) -> u64 {
        self.now[side.index()].abs_diff(self.before[side.index()])
    }

    fn node(&mut self, factor: i128, side: Side) -> usize {
        *self.numbers.entry((factor, side)).or_insert_with(|| {
            self.nodes.push((factor, side));
            self.nodes.len() - 1
        })
    }

    fn bound_atom(&self, side: Side) -> Atom {
        side.at_least(self.bound(side)).bound_atom()
    }

    /// Adds `sum(a * x) <= bound`, which holds given `premises`. No `a` is 0.
    #[inline]
    pub(crate) fn at_most(&mut self, terms: impl Iterator<Item = (i128, VarId)>, bound: i128, premises: &[Atom]) {
        self.terms.clear();
        for (a, x) in terms {
            self.terms.push(if a > 0 { (a, Side::lower(x)) } else { (-a, Side::upper(x)) });
        }
        self.add_sum(bound, premises);
    }

    /// Adds `a * x + gap <= b * y`, which holds given `premises`. Both factors are positive.
    pub(crate) fn scaled(&mut self, (a, x): (i64, Var), gap: i64, (b, y): (i64, Var), premises: &[Atom]) {
        let (a, b) = (i128::from(a), i128::from(b));
        self.terms.clear();
        self.terms.extend([(a, Side::of(x)), (b, Side::of(-y))]);
        self.add_sum(b * i128::from(y.offset()) - a * i128::from(x.offset()) - i128::from(gap), premises);
    }

    /// Adds `x + gap <= y`, which holds given `premises`.
    pub(crate) fn before(&mut self, x: Var, gap: i64, y: Var, premises: &[Atom]) {
        self.scaled((1, x), gap, (1, y), premises);
    }

    /// Adds `from + gap <= to`, which holds given `condition`.
    pub(super) fn between_sides(&mut self, from: Side, gap: i64, to: Side, condition: Atom) {
        self.terms.clear();
        self.terms.extend([(1, from), (1, to.opposite())]);
        self.add_sum((-gap).into(), &[condition]);
    }

    /// Takes each two of `terms` for a precedence, with the others at their least.
    #[inline(never)]
    fn add_sum(&mut self, bound: i128, premises: &[Atom]) {
        if self.terms.iter().all(|term| self.distance_moved(term.1) == 0) {
            return;
        }
        let terms = std::mem::take(&mut self.terms);
        let mut pushing: Vec<usize> = (0..terms.len()).filter(|&j| self.distance_moved(terms[j].1) > 0).collect();
        sort::unstable_by_key(&mut pushing, |&j| !self.distance_moved(terms[j].1));
        pushing.truncate(MOST_SOURCES);
        let least: Vec<i128> = terms.iter().map(|&(a, x)| a * i128::from(self.bound(x))).collect();
        let (excess, mut atoms) = (least.iter().sum::<i128>() - bound, None);
        for (i, &(a, side)) in terms.iter().enumerate() {
            if self.distance_moved(side.opposite()) == 0 {
                continue;
            }
            for &j in pushing.iter().filter(|&&j| j != i) {
                let divisor = gcd(a, terms[j].0);
                let (a, b) = (a / divisor, terms[j].0 / divisor);
                let gap = -(least[i] + least[j] - excess).div_euclid(divisor);
                if a.max(b) >= LARGEST_FACTOR || gap.abs() > 2 * LARGEST_GAP {
                    continue;
                }
                let atoms = atoms.get_or_insert_with(|| self.keep(terms.iter().map(|term| term.1), premises));
                let (source, first) = (self.node(b, terms[j].1), self.sources.len());
                self.sources.push((source, gap));
                let (target, premises) = (self.node(a, side.opposite()), (atoms.clone(), [i, j]));
                self.list.push(Precedence {
                    target,
                    sources: first..first + 1,
                    ceiling: None,
                    author: self.author,
                    premises,
                });
            }
        }
        self.terms = terms;
    }

    /// Stores the bounds of `sides`, and then `premises` and the guard.
    fn keep(&mut self, sides: impl Iterator<Item = Side>, premises: &[Atom]) -> Range<usize> {
        let first = self.atoms.len();
        for side in sides {
            self.atoms.push(self.bound_atom(side));
        }
        self.atoms.extend(premises.iter().chain(&self.guard));
        first..self.atoms.len()
    }

    /// Adds that `y` is at least the least of `xs`, which holds given `premises`.
    pub(crate) fn after_one_of(&mut self, xs: &[Var], y: Var, premises: &[Atom]) {
        let (moved, still): (Vec<Var>, Vec<Var>) = xs.iter().partition(|&&x| self.distance_moved(Side::of(x)) > 0);
        if moved.is_empty() || self.distance_moved(Side::of(y)) == 0 {
            return;
        }
        let (gap, first) = (|x: Var| i128::from(x.offset() - y.offset()), self.sources.len());
        for x in moved {
            let node = self.node(1, Side::of(x));
            self.sources.push((node, gap(x)));
        }
        let ceiling = still.iter().map(|&x| i128::from(self.bound(Side::of(x))) + gap(x)).min();
        let premises = (self.keep(still.into_iter().map(Side::of), premises), [usize::MAX; 2]);
        let target = self.node(1, Side::of(y));
        self.list.push(Precedence {
            target,
            sources: first..self.sources.len(),
            ceiling,
            author: self.author,
            premises,
        });
    }

    /// Adds that `y` lies between the least and the greatest of `xs`, which holds given `premises`.
    pub(crate) fn between(&mut self, y: Var, xs: &[Var], premises: &[Atom]) {
        if let [x] = *xs {
            self.before(x, 0, y, premises);
            self.before(y, 0, x, premises);
        } else {
            self.after_one_of(xs, y, premises);
            self.after_one_of(&xs.iter().map(|&x| -x).collect::<Vec<_>>(), -y, premises);
        }
    }

    /// From `x < y` makes `60 * x + 60 <= 60 * y`, if 60 is a factor elsewhere.
    pub(super) fn add_multiples(&mut self) {
        let mut scales: Vec<i128> = self.nodes.iter().map(|node| node.0).filter(|&factor| factor > 1).collect();
        sort::unstable(&mut scales);
        scales.dedup();
        let given = self.list.len();
        for scale in scales.into_iter().take(MOST_SCALES) {
            for index in 0..given {
                let Precedence { target, sources, ceiling, author, premises } = self.list[index].clone();
                if self.nodes[target].0 > 1 || self.nodes[self.sources[sources.start].0].0 > 1 {
                    continue;
                }
                let first = self.sources.len();
                for source in sources {
                    let (node, gap) = self.sources[source];
                    let node = self.node(scale, self.nodes[node].1);
                    self.sources.push((node, scale * gap));
                }
                let (target, ceiling) = (self.node(scale, self.nodes[target].1), ceiling.map(|top| scale * top));
                self.list.push(Precedence { target, sources: first..self.sources.len(), ceiling, author, premises });
            }
        }
    }

    pub(super) fn sources_of(&self, precedence: &Precedence) -> &[(usize, i128)] {
        &self.sources[precedence.sources.clone()]
    }

    pub(super) fn premises_of(&self, precedence: &Precedence) -> impl Iterator<Item = Atom> {
        let (atoms, skipped) = precedence.premises.clone();
        self.atoms[atoms].iter().enumerate().filter(move |atom| !skipped.contains(&atom.0)).map(|atom| *atom.1)
    }
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}
