//! `all_different`, recognised from disequalities between pairs. The global can count values, which they cannot.

use super::{Kind, Linear, Presolver};
use crate::constraints::all_different;
use crate::engine::{Condition, Reduction};
use crate::sort;
use crate::store::{Relation, VarId};

/// How many neighbours may be looked at for each disequality. Growing every clique to the end could be cubic.
const EFFORT: usize = 64;

impl Presolver {
    pub(super) fn gather_cliques(&mut self) {
        // Each disequality both ways round, with its row.
        let mut edges: Vec<(VarId, VarId, usize)> = Vec::new();
        for (at, row) in self.rows.iter().enumerate().filter(|entry| entry.1.head.condition == Condition::ALWAYS) {
            if let Kind::Linear(Linear { terms, constant: 0, relation: Relation::NotEqual }) = &row.kind
                && let [(a, x), (b, y)] = **terms
                && a == -b
            {
                edges.extend([(x, y, at), (y, x, at)]);
            }
        }
        sort::unstable(&mut edges);
        let leaving =
            |x: VarId| &edges[edges.partition_point(|edge| edge.0 < x)..edges.partition_point(|edge| edge.0 <= x)];
        let row = |x: VarId, y: VarId| {
            edges.binary_search_by_key(&(x, y), |edge| (edge.0, edge.1)).ok().map(|at| edges[at].2)
        };
        let mut effort = EFFORT * edges.len();
        for &(x, y, at) in edges.iter().filter(|edge| edge.0 < edge.1) {
            if matches!(self.rows[at].kind, Kind::Gone) {
                continue;
            }
            let (mut clique, mut covered) = (vec![x, y], vec![at]);
            for &(_, z, _) in leaving(x) {
                let links: Vec<usize> = clique.iter().rev().map_while(|&member| row(member, z)).collect();
                let Some(rest) = effort.checked_sub(links.len() + 1) else { return };
                effort = rest;
                if links.len() == clique.len() {
                    clique.push(z);
                    covered.extend(links);
                }
            }
            // A pair that two cliques have is propagated twice.
            let fresh = covered.iter().filter(|&&at| !matches!(self.rows[at].kind, Kind::Gone)).count();
            if clique.len() > 2 && 2 * fresh >= covered.len() {
                covered.into_iter().for_each(|at| self.rows[at].kind = Kind::Gone);
                let global = all_different::row(clique.into_iter().map(Into::into).collect());
                self.add(self.rows[at].head.origin, Kind::Other(global));
                self.note(Reduction::RecognisedGlobal);
            }
        }
    }
}
