//! The matching for any values. Only variables with few values enter it, and it reads their
//! domains a run at a time, so width costs nothing.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::domain::FEWEST_OPEN;
use crate::engine::{Propagation, Status};
use crate::graph::Graph;
use crate::sort;
use crate::store::{Domains, Store, Var, Why};

#[derive(Clone, Copy, Debug, Default)]
struct Multiply(u64);

impl Hasher for Multiply {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_i64(byte.into()));
    }

    fn write_i64(&mut self, value: i64) {
        self.0 = (self.0 ^ value as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }

    fn finish(&self) -> u64 {
        self.0 ^ self.0 >> 32
    }
}

type ValueMap<T> = HashMap<i64, T, BuildHasherDefault<Multiply>>;

/// A set of values that only grows, in which each leads to a later one (union-find, with path halving).
#[derive(Clone, Debug, Default)]
struct Covered(ValueMap<i64>);

impl Covered {
    fn insert(&mut self, value: i64) {
        self.0.insert(value, value + 1);
    }

    /// The least value from `value` on that is no member.
    fn next_outside(&mut self, mut value: i64) -> i64 {
        while let Some(&next) = self.0.get(&value) {
            let Some(&later) = self.0.get(&next) else { return next };
            self.0.insert(value, later);
            value = later;
        }
        value
    }
}

/// The maximal ranges of a domain.
fn runs(x: Var, domains: &impl Domains) -> impl Iterator<Item = (i64, i64)> {
    let run = move |start| (start, x.run_end(domains, start));
    std::iter::successors(Some(run(x.lo(domains))), move |last| x.next(domains, last.1 + 1).map(run))
}

#[derive(Clone, Debug, Default)]
pub(super) struct Matching {
    /// The size and position of each open variable, smallest first. The nodes are the first of them.
    open: Vec<(u64, usize)>,
    /// By position, the value in the last matching, which is tried first in the next.
    matched: Vec<i64>,
    /// The node that is matched to each value.
    owners: ValueMap<usize>,
    taken: Covered,
    /// The same pairs in order of value, once all are matched.
    sorted: Vec<(i64, usize)>,
    /// For each of those, the next whose node is in another component.
    next_component: Vec<usize>,
    /// The nodes that a search for a free value has reached, each with where in this list it came from.
    reached: Vec<(usize, usize)>,
    /// The values of those nodes.
    passed: Covered,
    graph: Graph,
}

impl Matching {
    pub(super) fn new(len: usize) -> Self {
        Self { matched: vec![0; len], ..Self::default() }
    }

    pub(super) fn narrow<S: Store>(&mut self, store: &mut S, xs: &[Var]) -> Propagation {
        self.open.clear();
        self.open.extend(xs.iter().map(|x| x.size(store)).zip(0..).filter(|open| open.0 > 1));
        if self.open.len() < FEWEST_OPEN {
            return Ok(Status::Entailed);
        }
        sort::unstable(&mut self.open);
        // A Hall set of `k` variables has none with more than `k` values, and matters only if it leaves one out.
        let Some(nodes) = (2..self.open.len()).rev().find(|&k| self.open[k - 1].0 <= k as u64) else {
            return Ok(Status::Stable);
        };
        let nodes = self.open.partition_point(|open| open.0 <= nodes as u64);
        self.owners.clear();
        self.taken.0.clear();
        for node in 0..nodes {
            if store.is_stopped(nodes) {
                return Ok(Status::Unfinished);
            }
            if !self.augment(store, xs, node) {
                return store.fail(|why| self.reached.iter().for_each(|&(node, _)| why.domain(xs[self.open[node].1])));
            }
        }
        if !self.find_components(store, xs, nodes) {
            return Ok(Status::Unfinished);
        }
        let (graph, sorted) = (&self.graph, &self.sorted);
        let remove = |store: &mut S, position: usize, (value, owner): (i64, usize)| {
            xs[position].remove(store, value, |why| self.blame_hall_set(why, xs, owner))
        };
        // The variables that were left out are as good as free.
        for (node, &(_, position)) in self.open.iter().enumerate() {
            if store.is_stopped(self.open.len()) {
                return Ok(Status::Unfinished);
            }
            let (own, (lo, hi)) = (graph.component(node.min(nodes)), xs[position].bounds(store));
            let mut at = sorted.partition_point(|pair| pair.0 < lo);
            while let Some(&pair) = sorted.get(at).filter(|pair| pair.0 <= hi) {
                if graph.component(pair.1) == own {
                    at = self.next_component[at];
                    continue;
                }
                remove(store, position, pair)?;
                let next = xs[position].next(store, pair.0 + 1).unwrap_or(i64::MAX);
                let is_adjacent = sorted.get(at + 1).is_none_or(|pair| pair.0 >= next);
                at = if is_adjacent { at + 1 } else { sorted.partition_point(|pair| pair.0 < next) };
            }
        }
        // A variable that was left out may have become small enough to enter.
        let shrank = self.open[nodes..].iter().any(|&(size, position)| xs[position].size(store) < size);
        Ok(if shrank { Status::Open } else { Status::Stable })
    }

    /// Links each node to the owners of its values, and finds the components; false if the alarm rings first.
    ///
    /// Node `nodes` stands for the free values. It leads everywhere, so its component is all that lead
    /// to it. The rest are a segment tree over the owners, so that a run of values takes few edges.
    fn find_components(&mut self, store: &impl Store, xs: &[Var], nodes: usize) -> bool {
        let Self { open, matched, sorted, next_component, graph, .. } = self;
        sorted.clear();
        sorted.extend(open[..nodes].iter().map(|open| matched[open.1]).zip(0..));
        sort::unstable(sorted);
        // Place 1 is the root, place `i` has the children `2 * i` and `2 * i + 1`, and the leaves start at `nodes`.
        let node_at = |place: usize| place.checked_sub(nodes).map_or(nodes + place, |leaf| sorted[leaf].1);
        graph.clear();
        for &(_, position) in &open[..nodes] {
            if store.is_stopped(nodes) {
                return false;
            }
            graph.add_node([]);
            for (lo, hi) in runs(xs[position], store) {
                let first = sorted.partition_point(|pair| pair.0 < lo);
                let within = &sorted[first..nodes.min(first + hi.abs_diff(lo).min(nodes as u64) as usize + 1)];
                let owned = within.partition_point(|pair| pair.0 <= hi);
                if owned as u64 <= hi.abs_diff(lo) {
                    graph.add_edge(nodes);
                }
                let (mut left, mut right) = (nodes + first, nodes + first + owned);
                while left < right {
                    if left % 2 == 1 {
                        graph.add_edge(node_at(left));
                    }
                    if right % 2 == 1 {
                        graph.add_edge(node_at(right - 1));
                    }
                    (left, right) = (left.div_ceil(2), right / 2);
                }
            }
        }
        graph.add_node([node_at(1)]);
        (1..nodes).for_each(|place| graph.add_node([node_at(2 * place), node_at(2 * place + 1)]));
        graph.find_components();
        next_component.clear();
        for same in sorted.chunk_by(|a, b| graph.component(a.1) == graph.component(b.1)) {
            next_component.resize(next_component.len() + same.len(), next_component.len() + same.len());
        }
        true
    }

    /// Matches `start`, moving others on along a shortest path if it must.
    fn augment(&mut self, domains: &impl Domains, xs: &[Var], start: usize) -> bool {
        let position = self.open[start].1;
        let last = self.matched[position];
        if xs[position].contains(domains, last) && *self.owners.entry(last).or_insert(start) == start {
            self.taken.insert(last);
            return true;
        }
        self.reached.clear();
        self.reached.push((start, 0));
        let mut at = 0;
        while let Some(&(node, _)) = self.reached.get(at) {
            let x = xs[self.open[node].1];
            let free = |(lo, hi)| Some(self.taken.next_outside(lo)).filter(|&value| value <= hi);
            if let Some(mut value) = runs(x, domains).find_map(free) {
                self.taken.insert(value);
                loop {
                    let (node, from) = self.reached[at];
                    self.owners.insert(value, node);
                    value = std::mem::replace(&mut self.matched[self.open[node].1], value);
                    if at == 0 {
                        return true;
                    }
                    at = from;
                }
            }
            if at == 0 {
                self.passed.0.clear();
            }
            for (lo, hi) in runs(x, domains) {
                let mut value = self.passed.next_outside(lo);
                while value <= hi {
                    self.passed.insert(value);
                    self.reached.push((self.owners[&value], at));
                    value = self.passed.next_outside(value);
                }
            }
            at += 1;
        }
        false
    }

    /// Because the variables that `owner` leads to have only each other's values.
    fn blame_hall_set<D: Domains>(&self, why: &mut Why<'_, D>, xs: &[Var], owner: usize) {
        let inside = self.graph.reachable(owner);
        self.open[..self.sorted.len()]
            .iter()
            .zip(inside)
            .filter(|node| node.1)
            .for_each(|(open, _)| why.domain(xs[open.1]));
    }
}
