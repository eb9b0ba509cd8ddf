//! Booleans that imply each other, as a cycle of clauses with two atoms shows.

use super::{Kind, Presolver};
use crate::graph::Graph;
use crate::sort;
use crate::store::{Atom, DeclaredBounds};

impl Presolver {
    pub(super) fn merge_equivalences(&mut self) {
        let mut implications: Vec<(Atom, Atom)> = Vec::new();
        for row in &self.rows {
            let (Kind::Clause(atoms), condition) = (&row.kind, row.head.condition) else { continue };
            let mut add = |a: Atom, b: Atom| implications.extend([(!a, b), (!b, a)]);
            match **atoms {
                [atom] if condition.is_reified => {
                    add(atom, !condition.atom);
                    add(!atom, condition.atom);
                }
                [a, b] if !condition.is_reified => add(a, b),
                _ => {}
            }
        }
        sort::unstable(&mut implications);
        let nodes: Vec<&[(Atom, Atom)]> = implications.chunk_by(|a, b| a.0 == b.0).collect();
        let node = |atom: Atom| nodes.binary_search_by_key(&atom, |node| node[0].0).ok();
        let mut graph = Graph::default();
        graph.clear();
        nodes.iter().for_each(|leaving| graph.add_node(leaving.iter().filter_map(|implication| node(implication.1))));
        let mut firsts: Vec<Option<Atom>> = vec![None; graph.find_components()];
        for (position, atom) in nodes.iter().map(|node| node[0].0).enumerate() {
            if self.variables.is_two_valued(atom.var) {
                let first = *firsts[graph.component(position)].get_or_insert(atom);
                self.variables.has_failed |= self.variables.atom(first) == !self.variables.atom(atom);
                // The clauses stay, and the next pass finds that they hold.
                self.variables.merge_truths(first, atom);
            }
        }
    }
}
