//! The graph colouring model.

use csp::instances::Graph;
use csp_runtime::prelude::*;

// ANCHOR: model
csp! {
    /// The fewest colours with which the ends of every edge differ.
    pub model Colouring(graph: &Graph) {
        var colour: [usize; graph.vertices] in 0..=graph.max_degree();

        for &(u, v) in &graph.edges {
            colour[u] != colour[v];
        }

        // Colours are interchangeable, so a clique may as well take the first ones.
        for (first, vertex) in graph.clique().into_iter().enumerate() {
            colour[vertex] == first;
        }

        minimize max(colour) + 1;
    }
}
// ANCHOR_END: model
