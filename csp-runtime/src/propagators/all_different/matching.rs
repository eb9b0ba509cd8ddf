//! The matching for any values. Only variables with few values enter it, so width costs nothing.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

use super::domain::FEWEST_OPEN;
use crate::domain::{Domains, Store, Var, Why};
use crate::graph::Graph;
use crate::schedule::{Propagation, Status};
use crate::sort;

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

#[derive(Clone, Debug, Default)]
pub(super) struct Matching {
    /// The size and position of each open variable, smallest first. The nodes are the first of them.
    open: Vec<(u64, usize)>,
    /// By position, the value in the last matching, which is tried first in the next.
    matched: Vec<i64>,
    /// The node that is matched to each value.
    owners: HashMap<i64, usize, BuildHasherDefault<Multiply>>,
    /// The nodes that a search for a free value has reached, each with where in this list it came from.
    reached: Vec<(usize, usize)>,
    is_reached: Vec<bool>,
    graph: Graph,
}

impl Matching {
    pub(super) fn new(len: usize) -> Self {
        Self { matched: vec![0; len], is_reached: vec![false; len], ..Self::default() }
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
        for node in 0..nodes {
            if !self.augment(store, xs, node) {
                return store.fail(|why| self.reached.iter().for_each(|&(node, _)| why.domain(xs[self.open[node].1])));
            }
        }

        // One more node stands for the free values. It leads everywhere, so its component is all that lead to it.
        self.graph.clear();
        for &(_, position) in &self.open[..nodes] {
            let values = xs[position].values(store);
            self.graph.add_node(values.map(|value| self.owners.get(&value).copied().unwrap_or(nodes)));
        }
        self.graph.add_node(0..nodes);
        self.graph.find_components();
        let graph = &self.graph;
        let remove = |store: &mut S, position: usize, owner: usize| {
            xs[position].remove(store, self.matched[self.open[owner].1], |why| self.blame_hall_set(why, xs, owner))
        };
        for (node, &(_, position)) in self.open[..nodes].iter().enumerate() {
            let mut owners = graph.successors(node).filter(|&owner| graph.component(owner) != graph.component(node));
            owners.try_for_each(|owner| remove(store, position, owner))?;
        }
        for owner in (0..nodes).filter(|&owner| graph.component(owner) != graph.component(nodes)) {
            self.open[nodes..].iter().try_for_each(|&(_, position)| remove(store, position, owner))?;
        }
        // A variable that was left out may have become small enough to enter.
        let shrank = self.open[nodes..].iter().any(|&(size, position)| xs[position].size(store) < size);
        Ok(if shrank { Status::Open } else { Status::Stable })
    }

    /// Matches `start`, moving others on along a shortest path if it must.
    fn augment(&mut self, domains: &impl Domains, xs: &[Var], start: usize) -> bool {
        let position = self.open[start].1;
        let last = self.matched[position];
        if xs[position].contains(domains, last) && *self.owners.entry(last).or_insert(start) == start {
            return true;
        }
        self.reached.drain(..).for_each(|(node, _)| self.is_reached[node] = false);
        self.reached.push((start, 0));
        let mut at = 0;
        while let Some(&(node, _)) = self.reached.get(at) {
            for mut value in xs[self.open[node].1].values(domains) {
                if let Some(&owner) = self.owners.get(&value) {
                    if !std::mem::replace(&mut self.is_reached[owner], true) {
                        self.reached.push((owner, at));
                    }
                    continue;
                }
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
            at += 1;
        }
        false
    }

    /// Because the variables that `owner` leads to have only each other's values.
    fn blame_hall_set<D: Domains>(&self, why: &mut Why<'_, D>, xs: &[Var], owner: usize) {
        let inside = self.graph.reachable(owner);
        self.open.iter().zip(inside).filter(|node| node.1).for_each(|(open, _)| why.domain(xs[open.1]));
    }
}
