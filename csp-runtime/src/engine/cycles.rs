//! Finds the cycles of precedences round which bounds creep, and says where they would end.
//!
//! Give each node a height. Take a set of nodes, each with a precedence whose sources are in the set
//! and lift it at least to its height, such that those which lift it *just* to its height form no
//! cycle. In a solution, some node of the set is the least above its height. Its precedence would
//! put it higher than that, so it must have reached that precedence's ceiling. Hence every node is
//! above its height by the least room under a ceiling; and without a ceiling there is no solution.

use super::precedences::{Precedence, Precedences};
use crate::graph::Graph;
use crate::sort;
use crate::store::{Alarm, Atom, LIMIT};

/// Passes over the precedences that even out the heights where holes or rounding have moved a bound.
const PASSES: usize = 4;
/// How often the candidates are thinned out before the search gives up until next time.
const ROUNDS: usize = 8;

/// Where a cycle ends.
pub(super) struct Conclusion {
    /// Bounds from which propagation gives the rest; [`Atom::FALSE`] if it never ends.
    pub atoms: Vec<Atom>,
    /// One of the propagators on it.
    pub author: Option<u32>,
    pub premises: Vec<Atom>,
}

struct Search<'a> {
    precedences: &'a Precedences,
    heights: Vec<i128>,
    /// For each node, the positions of the precedences that it is a source of.
    uses: Graph,
    /// The same, where it lifts the target just to its height.
    tight_uses: Graph,
    /// Whether each precedence can still serve, and how many that can each node has.
    is_usable: Vec<bool>,
    supports: Vec<u32>,
}

/// The conclusion of each cycle that is found and depends on no other.
pub(super) fn conclusions(precedences: &Precedences, alarm: &Alarm) -> Vec<Conclusion> {
    let mut search = Search::new(precedences);
    let mut dropped: Vec<usize> = (0..search.supports.len()).filter(|&node| search.supports[node] == 0).collect();
    for _ in (0..ROUNDS).take_while(|_| !alarm.has_rung()) {
        search.drop_nodes(dropped);
        let chosen = search.choose();
        let found = search.closed_sets(&chosen);
        dropped = (0..chosen.len()).filter(|&node| chosen[node].is_none() && search.supports[node] > 0).collect();
        if !found.is_empty() || dropped.is_empty() {
            return found;
        }
    }
    Vec::new()
}

impl<'a> Search<'a> {
    fn new(precedences: &'a Precedences) -> Self {
        let (list, nodes) = (&precedences.list, precedences.nodes.len());
        let mut heights: Vec<i128> =
            precedences.nodes.iter().map(|&(factor, side)| factor * i128::from(precedences.bound(side))).collect();
        let lift = |heights: &[i128], precedence: &Precedence| {
            let lifts = precedences.sources_of(precedence).iter().map(|&(node, gap)| heights[node] + gap);
            lifts.fold(precedence.ceiling.unwrap_or(i128::MAX), i128::min)
        };
        for precedence in (0..PASSES / 2).flat_map(|_| list.iter().chain(list.iter().rev())) {
            heights[precedence.target] = heights[precedence.target].max(lift(&heights, precedence));
        }
        let (mut is_usable, mut supports) = (vec![false; list.len()], vec![0; nodes]);
        let (mut uses, mut tight_uses) = (Vec::new(), Vec::new());
        for (position, precedence) in list.iter().enumerate() {
            let height = heights[precedence.target];
            if lift(&heights, precedence) >= height {
                is_usable[position] = true;
                supports[precedence.target] += 1;
                for &(node, gap) in precedences.sources_of(precedence) {
                    uses.push((node, position));
                    tight_uses.extend((heights[node] + gap == height).then_some((node, position)));
                }
            }
        }
        let (uses, tight_uses) = (grouped(nodes, uses), grouped(nodes, tight_uses));
        Self { precedences, heights, uses, tight_uses, is_usable, supports }
    }

    /// Gives up these nodes, and all that nothing else lifts.
    fn drop_nodes(&mut self, mut dropped: Vec<usize>) {
        dropped.iter().for_each(|&node| self.supports[node] = 0);
        while let Some(node) = dropped.pop() {
            for position in self.uses.successors(node) {
                let target = self.precedences.list[position].target;
                if std::mem::take(&mut self.is_usable[position]) && self.supports[target] > 0 {
                    self.supports[target] -= 1;
                    dropped.extend((self.supports[target] == 0).then_some(target));
                }
            }
        }
    }

    /// A precedence for each node that can have one whose tight sources got theirs before it.
    fn choose(&self) -> Vec<Option<&'a Precedence>> {
        let (list, nodes) = (&self.precedences.list, self.heights.len());
        let (mut chosen, mut waiting) = (vec![None; nodes], vec![0_u32; list.len()]);
        (0..nodes).flat_map(|node| self.tight_uses.successors(node)).for_each(|position| waiting[position] += 1);
        let mut ready: Vec<usize> = (0..list.len()).filter(|&position| waiting[position] == 0).collect();
        while let Some(position) = ready.pop() {
            let target = list[position].target;
            if self.is_usable[position] && self.supports[target] > 0 && chosen[target].is_none() {
                chosen[target] = Some(&list[position]);
                for next in self.tight_uses.successors(target) {
                    waiting[next] -= 1;
                    ready.extend((waiting[next] == 0).then_some(next));
                }
            }
        }
        chosen
    }

    /// The conclusion of each smallest set that holds all the sources of its nodes' precedences.
    fn closed_sets(&self, chosen: &[Option<&Precedence>]) -> Vec<Conclusion> {
        let mut graph = Graph::default();
        for precedence in chosen {
            let sources = precedence.map_or(&[][..], |precedence| self.precedences.sources_of(precedence));
            graph.add_node(sources.iter().map(|source| source.0));
        }
        let mut is_closed = vec![true; graph.find_components()];
        for (node, precedence) in chosen.iter().enumerate() {
            let own = graph.component(node);
            is_closed[own] &= precedence.is_some() && graph.successors(node).all(|next| graph.component(next) == own);
        }
        let mut members: Vec<&Precedence> = chosen.iter().flatten().copied().collect();
        members.retain(|precedence| is_closed[graph.component(precedence.target)]);
        sort::unstable_by_key(&mut members, |precedence| graph.component(precedence.target));
        let sets = members.chunk_by(|a, b| graph.component(a.target) == graph.component(b.target));
        sets.map(|set| self.conclude(set)).collect()
    }

    fn conclude(&self, set: &[&Precedence]) -> Conclusion {
        let mut premises: Vec<Atom> = set.iter().flat_map(|member| self.precedences.premises_of(member)).collect();
        sort::unstable(&mut premises);
        premises.dedup();
        let rooms = set.iter().filter_map(|member| Some(member.ceiling? - self.heights[member.target]));
        let author = set.iter().find_map(|member| member.author);
        let Some(room) = rooms.min() else { return Conclusion { atoms: vec![Atom::FALSE], author, premises } };
        // A bound follows from that of a single source, but not from one of several.
        let joins = set[1..].iter().filter(|member| member.sources.len() > 1);
        let atoms = set[..1].iter().chain(joins).map(|member| {
            let (factor, side) = self.precedences.nodes[member.target];
            let bound = -(-self.heights[member.target] - room).div_euclid(factor);
            side.at_least(bound.min(i128::from(LIMIT) + 1) as i64).bound_atom()
        });
        Conclusion { atoms: atoms.collect(), author, premises }
    }
}

/// Pairs of a node and a position, as the positions of each node.
fn grouped(nodes: usize, mut pairs: Vec<(usize, usize)>) -> Graph {
    sort::by_index(&mut pairs, |pair| pair.0);
    let (mut graph, mut pairs) = (Graph::default(), pairs.into_iter().peekable());
    for node in 0..nodes {
        graph.add_node(std::iter::from_fn(|| pairs.next_if(|pair| pair.0 == node).map(|pair| pair.1)));
    }
    graph
}
