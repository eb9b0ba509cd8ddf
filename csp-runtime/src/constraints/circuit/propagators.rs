//! Successors that form one tour. Both propagators are posted with `all_different`.

use crate::constraints::inverse::propagator::{confine, position};
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::graph::Graph;
use crate::store::{Bits, Domains, Events, Store, Var, Why};

/// No path of fixed successors closes before it has passed every node.
#[derive(Clone, Debug)]
pub struct NoSubtour {
    next: Box<[Var]>,
    /// Room for each node's fixed successor, and for what a run knows of the node.
    nodes: Box<[Node]>,
}

#[derive(Clone, Copy, Debug, Default)]
struct Node {
    successor: Option<usize>,
    has_predecessor: bool,
    is_passed: bool,
}

impl NoSubtour {
    #[inline]
    pub(crate) fn new(next: &[Var]) -> Self {
        Self { next: next.into(), nodes: vec![Node::default(); next.len()].into() }
    }

    /// Follows fixed successors to nodes that no path has passed. Gives the last, and how many steps it is away.
    fn follow(&mut self, start: usize) -> (usize, usize) {
        let (mut end, mut steps) = (start, 0);
        self.nodes[start].is_passed = true;
        while let Some(successor) = self.nodes[end].successor.filter(|&node| !self.nodes[node].is_passed) {
            self.nodes[successor].is_passed = true;
            (end, steps) = (successor, steps + 1);
        }
        (end, steps)
    }

    fn blame_path<D: Domains>(&self, why: &mut Why<'_, D>, start: usize, steps: usize) {
        let path = std::iter::successors(Some(start), |&node| self.nodes[node].successor);
        path.take(steps).for_each(|node| why.bounds(self.next[node]));
    }
}

impl Propagator for NoSubtour {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.next, Events::FIXED);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        confine(store, &self.next)?;
        self.nodes.fill(Node::default());
        for (node, x) in self.next.iter().enumerate() {
            if let Some(successor) = x.value(store) {
                self.nodes[node].successor = Some(successor as usize);
                self.nodes[successor as usize].has_predecessor = true;
            }
        }
        // What the paths from nodes without a predecessor leave over lies on cycles.
        for on_cycle in [false, true] {
            for start in 0..self.next.len() {
                if self.nodes[start].has_predecessor == on_cycle && !self.nodes[start].is_passed {
                    let (end, steps) = self.follow(start);
                    if steps + 1 < self.next.len() {
                        self.next[end].remove(store, start as i64, |why| self.blame_path(why, start, steps))?;
                    }
                }
            }
        }
        Ok(Status::Open)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let len = self.next.len();
        let tour = std::iter::successors(Some(0), |&node| position(domains, self.next[node], len));
        tour.skip(1).take(len).position(|node| node == 0) == Some(len - 1)
    }
}

/// [`Connected`] waits while there are more arcs than this, and than [`ARCS_PER_NODE`] for each node.
const MOST_ARCS: u64 = 1 << 20;
const ARCS_PER_NODE: u64 = 16;
/// Up to this many nodes a reason names each missing arc of a cut, which is more general but quadratic.
const LONGEST_BY_PAIRS: usize = 256;

/// Every node can still reach every other.
#[derive(Clone, Debug)]
pub struct Connected {
    next: Box<[Var]>,
    graph: Graph,
}

impl Connected {
    #[inline]
    pub(crate) fn new(next: &[Var]) -> Self {
        Self { next: next.into(), graph: Graph::default() }
    }

    fn is_dense(&self, domains: &impl Domains) -> bool {
        let len = self.next.len() as u64;
        let (most, mut arcs) = (MOST_ARCS.max(ARCS_PER_NODE * len), 0);
        len * len > most
            && self.next.iter().any(|x| {
                arcs += x.size(domains).min(len);
                arcs > most
            })
    }

    fn is_connected(next: &[Var], graph: &mut Graph, domains: &impl Domains) -> bool {
        graph.clear();
        for x in next {
            let bases = std::iter::successors(x.next(domains, 0), |&base| x.next(domains, base + 64));
            let bases = bases.take_while(|&base| base < next.len() as i64);
            let values =
                bases.flat_map(|base| Bits(x.window(domains, base)).map(move |bit| base as usize + bit as usize));
            graph.add_node(values.filter(|&node| node < next.len()));
        }
        graph.find_components() == 1
    }
}

impl Propagator for Connected {
    const PRIORITY: Priority = Priority::Last;

    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.next, Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        if self.is_dense(store) || Self::is_connected(&self.next, &mut self.graph, store) {
            return Ok(Status::Stable);
        }
        store.fail(|why| {
            let (graph, len) = (&self.graph, self.next.len());
            let nodes = |inside| (0..len).filter(move |&node| (graph.component(node) == 0) == inside);
            for x in nodes(true).map(|node| self.next[node]) {
                match x.value(why.domains()) {
                    Some(value) => why.atom(x.eq(value)),
                    None if len > LONGEST_BY_PAIRS => why.domain(x),
                    None => why.atoms(nodes(false).map(|outside| x.ne(outside as i64))),
                }
            }
        })
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        Self::is_connected(&self.next, &mut Graph::default(), domains)
    }
}
