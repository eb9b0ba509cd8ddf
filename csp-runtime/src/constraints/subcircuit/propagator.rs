//! Successors of which those that lead elsewhere form one tour. It is posted with `all_different`.

use crate::constraints::inverse::propagator::confine;
use crate::constraints::permutation::Paths;
use crate::engine::{Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Events, Step, Store, Var};

/// The most nodes among which it looks for those that the tour cannot reach. That and its reason are quadratic.
const LONGEST_SEARCHED: usize = 256;

/// No path closes while a node outside it must be visited, and a closed one leaves every other node out.
#[derive(Clone, Debug)]
pub struct OneTour {
    next: Box<[Var]>,
    paths: Paths,
    /// The nodes that cannot follow themselves.
    visited: Vec<usize>,
    is_reached: Vec<bool>,
}

impl OneTour {
    #[inline]
    pub(crate) fn new(next: &[Var]) -> Self {
        Self { next: next.into(), paths: Paths::default(), visited: Vec::new(), is_reached: Vec::new() }
    }

    /// Leaves out the nodes to which no arcs lead from `origin`, which is visited.
    fn skip_unreachable<S: Store>(&mut self, origin: usize, store: &mut S) -> Step {
        let (next, is_reached, mut pending) = (&self.next, &mut self.is_reached, vec![origin]);
        let mut unreached: Vec<usize> = (0..next.len()).filter(|&node| node != origin).collect();
        while let Some(node) = pending.pop() {
            unreached.retain(|&other| {
                let is_next = next[node].contains(store, other as i64);
                pending.extend(is_next.then_some(other));
                !is_next
            });
        }
        is_reached.clear();
        is_reached.resize(next.len(), true);
        unreached.iter().for_each(|&node| is_reached[node] = false);
        unreached.iter().try_for_each(|&node| {
            next[node].fix(store, node as i64, |why| {
                why.atom(next[origin].ne(origin as i64));
                for x in (0..next.len()).filter(|&inside| is_reached[inside]).map(|inside| next[inside]) {
                    match x.value(why.domains()) {
                        Some(value) => why.atom(x.eq(value)),
                        None => why.atoms(unreached.iter().map(|&outside| x.ne(outside as i64))),
                    }
                }
            })
        })
    }
}

impl Propagator for OneTour {
    fn subscribe(&self, on: &mut Subscriptions) {
        on.on_all(&self.next, Events::DOMAIN);
    }

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        confine(store, &self.next)?;
        let Self { next, paths, visited, .. } = self;
        paths.read(next, store);
        visited.clear();
        visited.extend((0..next.len()).filter(|&node| !next[node].contains(store, node as i64)));
        for path in paths.iter().filter(|path| path.nodes.len() > 1) {
            let (first, last) = (path.nodes[0], path.nodes[path.nodes.len() - 1]);
            if path.is_closed {
                for node in (0..next.len()).filter(|&node| !paths.is_on(node, path)) {
                    next[node].fix(store, node as i64, |why| why.atoms(path.arcs(next)))?;
                }
            } else if let Some(&outside) = visited.iter().find(|&&node| !paths.is_on(node, path)) {
                next[last].remove(store, first as i64, |why| {
                    why.atoms(path.arcs(next).chain([next[outside].ne(outside as i64)]));
                })?;
            }
        }
        if let Some(&origin) = visited.first().filter(|_| next.len() <= LONGEST_SEARCHED) {
            self.skip_unreachable(origin, store)?;
        }
        Ok(Status::Open)
    }

    fn holds<D: Domains>(&self, domains: &D) -> bool {
        let mut paths = Paths::default();
        paths.read(&self.next, domains);
        let mut tours = paths.iter().filter(|path| !(path.is_closed && path.nodes.len() == 1));
        tours.next().is_none_or(|tour| tour.is_closed) && tours.next().is_none()
    }
}
