//! A bound on a tour, and for a short one a proof: branch and bound on Held and Karp's 1-trees.
//!
//! A 1-tree is a spanning tree of all nodes but the first, with two edges to that. Every tour is one, so the cheapest
//! is a bound, whatever penalty each node adds to its edges. The penalties are integers, so the bound is exact. An
//! asymmetric tour is a symmetric one through an entrance and an exit for each node (Jonker and Volgenant, 1983).

use super::link;
use crate::engine::Stopped;
use crate::search::structured::Referee;
use crate::structure::{FORBIDDEN, Routes};

/// Costs are multiplied by this, so that penalties can be fractions of them.
const SCALE: i64 = 256;
/// The key of an edge that must be taken.
const FORCED: i64 = i64::MIN;
/// The size of a step below the root, and after how many trees without a better bound it halves. The penalties of the
/// last branch are nearly right, so a few large steps do best.
const BRANCH_PACE: (f64, u32) = (1.0, 4);
/// An ascent ends when its steps have shrunk to this, at the root and below it.
const LEAST_PACES: [f64; 2] = [0.002, 0.1];

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    In,
    Out,
}

#[derive(Clone, Copy)]
struct Edge {
    ends: [u32; 2],
    cost: i64,
    state: State,
}

/// The subgradient ascent at one branch.
struct Ascent {
    pace: f64,
    patience: u32,
    idle: u32,
    best: i64,
    penalties: Vec<i64>,
}

pub struct Prover<'a> {
    routes: &'a Routes,
    may_branch: bool,
    edges: Vec<Edge>,
    /// For each node, its edges and their other ends.
    incident: Vec<Vec<(u32, u32)>>,
    penalties: Vec<i64>,
    ascent: Ascent,
    /// The last 1-tree: the nodes in the order of joining, each with its parent and its edge, and then the first node's.
    tree: Vec<(usize, usize, usize)>,
    degrees: Vec<i64>,
    /// The edges that have been decided, and for each open branch its edge and how many had been before.
    trail: Vec<usize>,
    branches: Vec<(usize, usize)>,
    is_at_root: bool,
    /// Every tour that has been ruled out costs at least this.
    cutoff: i64,
    /// No tour's arcs cost less.
    pub bound: Option<i64>,
    pub is_done: bool,
}

impl<'a> Prover<'a> {
    pub fn new(routes: &'a Routes, may_branch: bool) -> Self {
        let (count, mut edges) = (routes.len(), Vec::new());
        let exit = if routes.transposed.is_some() { count } else { 0 };
        for from in 0..count {
            let targets =
                (if exit == 0 { from + 1 } else { 0 }..count).filter(|&to| routes.from(from)[to] != FORBIDDEN);
            edges.extend(targets.map(|to| Edge {
                ends: [(exit + from) as u32, to as u32],
                cost: SCALE * routes.from(from)[to],
                state: State::Open,
            }));
            edges.extend((exit > 0).then_some(Edge {
                ends: [from as u32, (exit + from) as u32],
                cost: 0,
                state: State::In,
            }));
        }
        let (nodes, (tree, trail, branches)) = (count + exit, Default::default());
        let ascent = Ascent {
            pace: 1.0,
            patience: (nodes as u32 / 4).clamp(10, 30),
            idle: 0,
            best: i64::MIN,
            penalties: Vec::new(),
        };
        let (incident, penalties, degrees) = (vec![Vec::new(); nodes], vec![0; nodes], vec![0; nodes]);
        let mut this = Self {
            routes,
            may_branch,
            edges,
            incident,
            penalties,
            ascent,
            tree,
            degrees,
            trail,
            branches,
            is_at_root: true,
            cutoff: i64::MAX,
            bound: None,
            is_done: false,
        };
        this.compact();
        this
    }

    /// At the root: drops the edges that are out.
    fn compact(&mut self) {
        self.edges.retain(|edge| edge.state != State::Out);
        self.incident.iter_mut().for_each(Vec::clear);
        self.trail.clear();
        for (at, &Edge { ends: [a, b], .. }) in (0..).zip(&self.edges) {
            self.incident[a as usize].push((at, b));
            self.incident[b as usize].push((at, a));
        }
    }

    #[inline]
    fn weight(&self, Edge { ends: [a, b], cost, .. }: Edge) -> i64 {
        cost + self.penalties[a as usize] + self.penalties[b as usize]
    }

    #[inline]
    fn key(&self, edge: usize) -> i64 {
        match self.edges[edge].state {
            State::Open => self.weight(self.edges[edge]),
            State::In => FORCED,
            State::Out => i64::MAX,
        }
    }

    /// The bound of the cheapest 1-tree with the edges that are in, by Prim's algorithm. `None` if there is none.
    fn span(&mut self) -> Option<i64> {
        let nodes = self.incident.len();
        let (mut links, mut keys, mut outside) =
            (vec![(0, 0); nodes], vec![i64::MAX; nodes], (2..nodes).collect::<Vec<_>>());
        let (mut is_inside, mut last) = (vec![false; nodes], 1);
        self.tree.clear();
        is_inside[0] = true;
        while !outside.is_empty() {
            is_inside[last] = true;
            for &(edge, other) in self.incident[last].iter().filter(|entry| !is_inside[entry.1 as usize]) {
                let key = self.key(edge as usize);
                if key < keys[other as usize] {
                    (keys[other as usize], links[other as usize]) = (key, (last, edge as usize));
                }
            }
            let at = (0..outside.len()).min_by_key(|&at| keys[outside[at]])?;
            last = Some(outside.swap_remove(at)).filter(|&node| keys[node] < i64::MAX)?;
            self.tree.push((last, links[last].0, links[last].1));
        }
        for _ in 0..2 {
            let others =
                self.incident[0].iter().filter(|entry| self.tree.last().is_none_or(|last| last.2 != entry.0 as usize));
            let &(edge, other) = others
                .min_by_key(|entry| self.key(entry.0 as usize))
                .filter(|entry| self.key(entry.0 as usize) < i64::MAX)?;
            self.tree.push((0, other as usize, edge as usize));
        }
        self.degrees.fill(0);
        self.tree.iter().flat_map(|link| [link.0, link.1]).for_each(|node| self.degrees[node] += 1);
        let is_in = |edge: &Edge| edge.state == State::In;
        // Edges that are in and close a cycle too soon leave one of them out of the tree.
        (self.tree.iter().filter(|link| is_in(&self.edges[link.2])).count()
            == self.edges.iter().filter(|edge| is_in(edge)).count())
        .then_some(())?;
        Some(
            self.tree.iter().map(|link| self.weight(self.edges[link.2])).sum::<i64>()
                - 2 * self.penalties.iter().sum::<i64>(),
        )
    }

    /// Whether no tour of at least this scaled cost beats the cutoff.
    fn is_beaten(&self, bound: i64) -> bool {
        bound > SCALE * (self.cutoff - 1)
    }

    /// Decides an edge, and those that must follow for each node to have two. False if one cannot.
    fn decide(&mut self, edge: usize, state: State) -> bool {
        let mut pending = vec![(edge, state)];
        while let Some((edge, state)) = pending.pop() {
            if self.edges[edge].state != State::Open {
                continue;
            }
            self.edges[edge].state = state;
            self.trail.push(edge);
            for node in self.edges[edge].ends {
                let (incident, edges) = (&self.incident[node as usize], &self.edges);
                let with = |state| {
                    incident.iter().map(|entry| entry.0 as usize).filter(move |&edge| edges[edge].state == state)
                };

                match (with(State::In).count(), with(State::Open).count()) {
                    (taken, open) if taken > 2 || taken + open < 2 => return false,
                    (2, _) => pending.extend(with(State::Open).map(|edge| (edge, State::Out))),
                    (taken, open) if taken + open == 2 => {
                        pending.extend(with(State::Open).map(|edge| (edge, State::In)))
                    }
                    _ => {}
                }
            }
        }
        true
    }

    /// Rules out each edge that would lift the bound past the cutoff, in place of the dearest that it could replace.
    fn eliminate(&mut self, bound: i64) {
        let nodes = self.incident.len();
        let (mut dearest, mut joined) = (vec![FORCED; nodes * nodes], vec![1]);
        for &(node, parent, edge) in &self.tree[..nodes - 2] {
            for &other in &joined {
                let key = dearest[parent * nodes + other].max(self.key(edge));
                (dearest[node * nodes + other], dearest[other * nodes + node]) = (key, key);
            }
            joined.push(node);
        }
        let of_first = self.key(self.tree[nodes - 1].2);
        for at in 0..self.edges.len() {
            let edge @ Edge { ends: [a, b], state, .. } = self.edges[at];
            let replaced = if a == 0 || b == 0 { of_first } else { dearest[a as usize * nodes + b as usize] };
            if state == State::Open && (replaced == FORCED || self.is_beaten(bound + self.weight(edge) - replaced)) {
                self.edges[at].state = State::Out;
                self.trail.push(at);
            }
        }
    }

    /// Offers the 1-tree, which is a tour.
    fn offer(&mut self, cost: i64, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let (count, nodes) = (self.routes.len(), self.incident.len());
        let mut beside = vec![Vec::new(); nodes];
        self.tree.iter().flat_map(|link| [(link.0, link.1), (link.1, link.0)]).for_each(|(a, b)| beside[a].push(b));
        let (mut from, mut at) = (0, if nodes > count { count } else { beside[0][0] });
        for _ in 0..nodes {
            if at < count {
                link(self.routes, from % count, at, referee);
            }
            (from, at) = (at, beside[at][usize::from(beside[at][0] == from)]);
        }
        self.cutoff = cost;
        referee.record(cost).map(drop)
    }

    fn begin_ascent(&mut self) {
        (self.ascent.pace, self.ascent.patience) = BRANCH_PACE;
        (self.ascent.idle, self.ascent.best, self.is_at_root) = (0, i64::MIN, false);
    }

    /// Goes to the other side of the last open branch.
    fn backtrack(&mut self) {
        while let Some((edge, decided)) = self.branches.pop() {
            self.trail.drain(decided..).for_each(|edge| self.edges[edge].state = State::Open);
            if self.decide(edge, State::In) {
                return self.begin_ascent();
            }
        }
        (self.bound, self.is_done) = (Some(self.cutoff), true);
    }

    /// Branches on the dearest open edge of the tree at a node with too many.
    fn branch(&mut self) {
        let is_open = |link: &&(usize, usize, usize)| self.edges[link.2].state == State::Open;
        let crowding = |link: &&(usize, usize, usize)| {
            (self.degrees[link.0].max(self.degrees[link.1]).min(3), self.edges[link.2].cost)
        };
        let Some(&(.., edge)) = self.tree.iter().filter(is_open).max_by_key(crowding) else { return self.backtrack() };
        self.branches.push((edge, self.trail.len()));
        if self.decide(edge, State::Out) { self.begin_ascent() } else { self.backtrack() }
    }

    /// Makes one 1-tree.
    pub fn step(&mut self, referee: &mut Referee<'_>) -> Result<(), Stopped> {
        let nodes = self.incident.len();
        self.cutoff =
            self.cutoff.min(referee.best.saturating_sub(self.routes.least_rest.unwrap_or(0))).min(FORBIDDEN / 2);
        referee.spend(nodes * nodes / 4 + 2 * self.edges.len())?;
        let is_last = self.ascent.pace < LEAST_PACES[usize::from(!self.is_at_root)];
        if is_last {
            self.penalties.clone_from(&self.ascent.penalties);
        }
        let Some(bound) = self.span().filter(|&bound| !self.is_beaten(bound)) else {
            self.backtrack();
            return Ok(());
        };
        let spread: i64 = self.degrees.iter().map(|degree| (degree - 2).pow(2)).sum();
        if spread == 0 {
            self.offer(bound / SCALE, referee)?;
            self.backtrack();
        } else if is_last && self.is_at_root {
            (self.bound, self.is_done) = (Some((bound + SCALE - 1).div_euclid(SCALE)), !self.may_branch);
            if self.may_branch {
                self.eliminate(bound);
                self.compact();
                self.begin_ascent();
            }
        } else if is_last {
            self.eliminate(bound);
            self.branch();
        } else {
            self.ascend(bound, spread);
        }
        Ok(())
    }

    /// Raises the penalties of the nodes with more than two edges, and lowers those of the leaves.
    fn ascend(&mut self, bound: i64, spread: i64) {
        let ascent = &mut self.ascent;
        ascent.idle += 1;
        if bound > ascent.best {
            (ascent.best, ascent.idle) = (bound, 0);
            ascent.penalties.clone_from(&self.penalties);
        } else if ascent.idle >= ascent.patience {
            (ascent.pace, ascent.idle) = (ascent.pace / 2.0, 0);
        }
        let step = ascent.pace * (SCALE * self.cutoff - bound) as f64 / spread as f64;
        // No sum of weights may overflow.
        let most = SCALE * FORBIDDEN / self.penalties.len() as i64;
        for (penalty, degree) in self.penalties.iter_mut().zip(&self.degrees) {
            *penalty = penalty.saturating_add((step * (degree - 2) as f64) as i64).clamp(-most, most);
        }
    }
}
