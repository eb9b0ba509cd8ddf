//! What `circuit`, `subcircuit` and `inverse` share: pruning while their condition is open, and when they are negated.

use super::no_overlap::is_in_doubt;
use crate::engine::{Condition, Lowering, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Domains, Events, Store, Var};

/// The paths that fixed successors form. Each node is on one.
#[derive(Clone, Debug, Default)]
pub struct Paths {
    successors: Vec<Option<usize>>,
    has_predecessor: Vec<bool>,
    /// The nodes, path after path, and for each node where its path starts among them.
    nodes: Vec<usize>,
    starts: Vec<usize>,
}

#[derive(Clone, Copy)]
pub struct Path<'a> {
    pub nodes: &'a [usize],
    /// Whether the last leads back to the first.
    pub is_closed: bool,
}

impl Path<'_> {
    /// The atoms that make it.
    pub fn arcs(self, next: &[Var]) -> impl Iterator<Item = Atom> {
        let targets = self.nodes[1..].iter().chain(self.is_closed.then(|| &self.nodes[0]));
        self.nodes.iter().zip(targets).map(|(&from, &to)| next[from].eq(to as i64))
    }
}

impl Paths {
    pub fn read(&mut self, next: &[Var], domains: &impl Domains) {
        self.read_with(next.len(), |node| next[node].value(domains));
    }

    fn read_with(&mut self, count: usize, value: impl Fn(usize) -> Option<i64>) {
        let Self { successors, has_predecessor, nodes, starts } = self;
        successors.clear();
        successors.extend((0..count).map(|node| usize::try_from(value(node)?).ok().filter(|&to| to < count)));
        has_predecessor.clear();
        has_predecessor.resize(count, false);
        successors.iter().flatten().for_each(|&node| has_predecessor[node] = true);
        nodes.clear();
        starts.clear();
        starts.resize(count, usize::MAX);
        // What the paths from nodes without a predecessor leave over lies on cycles.
        for on_cycle in [false, true] {
            for first in (0..count).filter(|&node| has_predecessor[node] == on_cycle) {
                let (start, mut at) = (nodes.len(), Some(first));
                while let Some(node) = at.filter(|&node| starts[node] == usize::MAX) {
                    nodes.push(node);
                    (starts[node], at) = (start, successors[node]);
                }
            }
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = Path<'_>> {
        let paths = self.nodes.chunk_by(|&a, &b| self.starts[a] == self.starts[b]);
        paths.map(|nodes| Path { nodes, is_closed: self.successors[nodes[nodes.len() - 1]] == Some(nodes[0]) })
    }

    pub fn is_on(&self, node: usize, path: Path<'_>) -> bool {
        self.starts[node] == self.starts[path.nodes[0]]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Circuit,
    Subcircuit,
    /// The variables are one list and then the other.
    Inverse,
}

/// Makes the condition false once the fixed variables break the constraint. Under the negation, keeps the last open
/// variable from the one value that would complete it.
#[derive(Clone, Debug)]
pub struct Verdict {
    kind: Kind,
    xs: Box<[Var]>,
    condition: Condition,
    paths: Paths,
}

/// Posts a [`Verdict`], unless the constraint must hold anyway.
#[inline]
pub fn watch(network: &mut Lowering, condition: Condition, kind: Kind, xs: &[Var]) {
    if is_in_doubt(network, condition) {
        network.require(Verdict { kind, xs: xs.into(), condition, paths: Paths::default() });
    }
}

impl Verdict {
    /// How many values each variable may choose from.
    fn size(&self) -> usize {
        if self.kind == Kind::Inverse { self.xs.len() / 2 } else { self.xs.len() }
    }

    /// True atoms that break the constraint. Repeated successors are for their `all_different` to find.
    fn refutation(&mut self, domains: &impl Domains) -> Option<Vec<Atom>> {
        let (xs, size) = (&self.xs, self.size());
        if self.kind == Kind::Inverse {
            return xs.iter().enumerate().find_map(|(at, &x)| {
                let value = x.value(domains).filter(|value| (0..size as i64).contains(value))?;
                let refusal = xs[value as usize + if at < size { size } else { 0 }].ne((at % size) as i64);
                domains.is_true(refusal).then(|| vec![x.eq(value), refusal])
            });
        }
        self.paths.read(xs, domains);
        let is_short =
            |path: &Path<'_>| path.nodes.len() < size && (self.kind == Kind::Circuit || path.nodes.len() > 1);
        let tour = self.paths.iter().find(|path| path.is_closed && is_short(path))?;
        let mut visits = (0..size).filter(|&node| !self.paths.is_on(node, tour)).map(|node| xs[node].ne(node as i64));
        let outside =
            if self.kind == Kind::Circuit { Atom::TRUE } else { visits.find(|&atom| domains.is_true(atom))? };
        Some(tour.arcs(xs).chain([outside]).collect())
    }

    /// If one variable is open: its position, and the value with which the constraint would hold.
    fn completion(&mut self, domains: &impl Domains) -> Option<(usize, i64)> {
        let (xs, size) = (&self.xs, self.size());
        let mut open = (0..xs.len()).filter(|&at| !xs[at].is_fixed(domains));
        let last = open.next().filter(|_| open.next().is_none())?;
        let others = (last - last % size..).take(size).filter(|&at| at != last);
        let missing = (size * (size - 1) / 2) as i128 - others.map(|at| i128::from(xs[at].lo(domains))).sum::<i128>();
        let missing = i64::try_from(missing).ok()?;
        let value = |at: usize| if at == last { missing } else { xs[at].lo(domains) };
        let holds = if self.kind == Kind::Inverse {
            (0..size).all(|i| (0..size as i64).contains(&value(i)) && value(size + value(i) as usize) == i as i64)
        } else {
            self.paths.read_with(size, |at| Some(value(at)));
            let tours = self.paths.iter().filter(|path| self.kind == Kind::Circuit || path.nodes.len() > 1);
            self.paths.iter().all(|path| path.is_closed) && tours.count() <= 1
        };
        holds.then_some((last, missing))
    }
}

impl Propagator for Verdict {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, if self.kind == Kind::Circuit { Events::FIXED } else { Events::DOMAIN });
        on.on_decided(self.condition.atom);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let Condition { atom: truth, is_reified } = self.condition;
        if store.is_true(truth) || store.is_false(truth) && !is_reified {
            return Ok(Status::Entailed);
        } else if let Some(atoms) = self.refutation(store) {
            return store.assert(!truth, |why| why.atoms(atoms)).map(|()| Status::Entailed);
        } else if store.is_false(truth)
            && let Some((last, value)) = self.completion(store)
        {
            self.xs[last].remove(store, value, |why| {
                why.atom(!truth);
                (0..self.xs.len()).filter(|&at| at != last).for_each(|at| why.bounds(self.xs[at]));
            })?;
        }
        Ok(Status::Open)
    }

    // It has its condition to itself, so no guard asks.
    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
