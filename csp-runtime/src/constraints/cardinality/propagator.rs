//! How often each of some values occurs, by a flow from the variables through the values (Régin).
//!
//! The nodes are the variables, then the values, then one for all other values, then the sink.

use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::graph::Graph;
use crate::store::{Domains, Events, IntSet, Step, Store, Var, Why};

/// About how many nodes the searches of one turn may visit, so that limits are looked at.
const TURN: usize = 1 << 22;
/// A turn makes this many searches however large they are, or reading the domains again would take most of it.
const FEWEST_SENDS: usize = 8;

/// Keeps the values of `xs` that fit the bounds of the counts. It narrows no count, so it is
/// posted with a propagator for each.
#[derive(Clone, Debug)]
pub struct Cardinality {
    xs: Box<[Var]>,
    /// Distinct values, each with its count.
    counted: Box<[(i64, Var)]>,
    values: IntSet,
    /// The flow: for each variable, the value that it goes through. The next run starts from it.
    through: Box<[Option<usize>]>,
    /// For each value, the least, the present and the greatest flow.
    loads: Box<[Load]>,
    /// For each variable, a row that tells which values it has.
    has: Box<[bool]>,
    /// Room for the node from which a search reached each node, and for its queue.
    parents: Box<[Option<usize>]>,
    queue: Vec<usize>,
    graph: Graph,
}

#[derive(Clone, Copy, Debug, Default)]
struct Load {
    least: i64,
    now: i64,
    most: i64,
}

impl Cardinality {
    #[inline]
    pub(crate) fn new(xs: &[Var], counted: Vec<(i64, Var)>) -> Self {
        let (len, width) = (xs.len(), counted.len() + 1);
        Self {
            xs: xs.into(),
            values: counted.iter().map(|counted| counted.0).collect(),
            counted: counted.into(),
            through: vec![None; len].into(),
            loads: vec![Load::default(); width].into(),
            has: vec![false; len * width].into(),
            parents: vec![None; len + width + 1].into(),
            queue: Vec::new(),
            graph: Graph::default(),
        }
    }

    fn sink(&self) -> usize {
        self.xs.len() + self.loads.len()
    }

    /// Reads the domains, and keeps as much of the last flow as still fits.
    fn read(&mut self, domains: &impl Domains) {
        let bounds = self.counted.iter().map(|counted| counted.1.bounds(domains)).chain([(0, i64::MAX)]);
        self.loads.iter_mut().zip(bounds).for_each(|(load, (least, most))| *load = Load { least, now: 0, most });
        for ((x, has), through) in self.xs.iter().zip(self.has.chunks_mut(self.loads.len())).zip(&mut self.through) {
            let mut listed = 0;
            for (has, &(value, _)) in has.iter_mut().zip(&self.counted) {
                *has = x.contains(domains, value);
                listed += u64::from(*has);
            }
            has[self.counted.len()] = x.size(domains) > listed;
            *through = through.filter(|&value| has[value] && self.loads[value].now < self.loads[value].most);
            through.iter().for_each(|&value| self.loads[value].now += 1);
        }
    }

    /// Sends each variable without flow straight through a value that needs it, or else has room.
    fn fill(&mut self) {
        for (has, through) in self.has.chunks(self.loads.len()).zip(&mut self.through) {
            if through.is_none() {
                let open = (0..has.len()).filter(|&value| has[value] && self.loads[value].now < self.loads[value].most);
                *through = open.max_by_key(|&value| self.loads[value].least - self.loads[value].now);
                through.iter().for_each(|&value| self.loads[value].now += 1);
            }
        }
    }

    /// The nodes to which `node` can pass on a unit of flow.
    fn successors(&self, node: usize) -> impl Iterator<Item = usize> {
        let (len, width, sink) = (self.xs.len(), self.loads.len(), self.sink());
        let value = node.checked_sub(len).filter(|&value| value < width);
        let values = (0..if value.is_none() { width } else { 0 }).filter(move |&value| {
            if node == sink {
                self.loads[value].now > self.loads[value].least
            } else {
                self.has[node * width + value] && self.through[node] != Some(value)
            }
        });
        let variables = (0..if value.is_some() { len } else { 0 }).filter(move |&x| self.through[x] == value);
        let has_room = value.is_some_and(|value| self.loads[value].now < self.loads[value].most);
        has_room.then_some(sink).into_iter().chain(variables).chain(values.map(move |value| len + value))
    }

    /// Sends a unit from `start` to `end`, or fails.
    fn send<S: Store>(&mut self, store: &mut S, start: usize, end: usize) -> Step {
        let (mut parents, mut queue) = (std::mem::take(&mut self.parents), std::mem::take(&mut self.queue));
        parents.fill(None);
        parents[start] = Some(start);
        queue.clear();
        queue.push(start);
        let mut at = 0;
        while let Some(&node) = queue.get(at).filter(|_| parents[end].is_none()) {
            for next in self.successors(node) {
                if parents[next].is_none() {
                    parents[next] = Some(node);
                    queue.push(next);
                }
            }
            at += 1;
        }
        (self.parents, self.queue) = (parents, queue);
        if self.parents[end].is_none() {
            return store.fail(|why| self.blame_cut(why, |node| self.parents[node].is_some()));
        }
        let mut node = end;
        while let Some(parent) = self.parents[node].filter(|_| node != start) {
            if let Some(through) = self.through.get_mut(parent) {
                let value = node - self.xs.len();
                through.replace(value).into_iter().for_each(|old| self.loads[old].now -= 1);
                self.loads[value].now += 1;
            }
            node = parent;
        }
        Ok(())
    }

    /// Because no flow can leave the nodes that are `inside`.
    fn blame_cut<D: Domains>(&self, why: &mut Why<'_, D>, inside: impl Fn(usize) -> bool) {
        let (len, sink) = (self.xs.len(), self.sink());
        for (_, &x) in self.xs.iter().enumerate().filter(|x| inside(x.0)) {
            if inside(sink - 1) {
                let outside = self.counted.iter().enumerate().filter(|value| !inside(len + value.0));
                why.atoms(outside.map(|(_, value)| x.ne(value.0)));
            } else {
                why.domain(x);
            }
        }
        for ((&(_, count), load), node) in self.counted.iter().zip(&self.loads).zip(len..) {
            match (inside(node), inside(sink)) {
                (true, false) => why.atom(count.le(load.most)),
                (false, true) => why.atom(count.ge(load.least)),
                _ => {}
            }
        }
    }
}

impl Propagator for Cardinality {
    const PRIORITY: Priority = Priority::Last;

    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.xs, Events::DOMAIN);
        self.counted.iter().for_each(|counted| on.on(counted.1, Events::BOUNDS));
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let (len, width, sink) = (self.xs.len(), self.loads.len(), self.sink());
        self.counted.iter().try_for_each(|counted| counted.1.set_lo(store, 0, |_| {}))?;
        // The counts' own propagators do all there is to do for one open variable.
        if self.xs.iter().filter(|x| !x.is_fixed(store)).nth(1).is_none() {
            return Ok(Status::Entailed);
        }
        self.read(store);
        self.fill();
        let mut sends = 0..(TURN / self.has.len().max(1)).max(FEWEST_SENDS);
        for x in 0..len {
            if self.through[x].is_none() {
                let Some(_) = sends.next() else { return Ok(Status::Unfinished) };
                self.send(store, x, sink)?;
            }
        }
        for value in 0..width {
            while self.loads[value].now < self.loads[value].least {
                let Some(_) = sends.next() else { return Ok(Status::Unfinished) };
                self.send(store, sink, len + value)?;
            }
        }
        let mut graph = std::mem::take(&mut self.graph);
        graph.clear();
        (0..=sink).for_each(|node| graph.add_node(self.successors(node)));
        graph.find_components();
        self.graph = graph;
        for (node, &x) in self.xs.iter().enumerate() {
            let graph = &self.graph;
            for value in graph.successors(node).filter(|&value| graph.component(value) != graph.component(node)) {
                let because = |why: &mut Why<'_, S>| {
                    let inside = graph.reachable(value);
                    self.blame_cut(why, |node| inside[node]);
                };
                match self.counted.get(value - len) {
                    Some(&(value, _)) => x.remove(store, value, because)?,
                    None => x.keep(store, &self.values, because)?,
                }
            }
        }
        Ok(Status::Stable)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let occurrences = |value| self.xs.iter().filter(|x| x.lo(domains) == value).count() as i64;
        self.counted.iter().all(|&(value, count)| occurrences(value) == count.lo(domains))
    }

    /// It only repeats what the propagators of the counts demand.
    fn is_entailed<D: Domains>(&self, _: &D) -> bool {
        true
    }
}
