use csp::instances::Graph;

use super::{assert_warns, refuses};
use crate::text;

#[test]
fn the_sample_has_a_triangle() {
    let graph = Graph::parse(&text("colouring/exams.col")).unwrap();
    assert_eq!((graph.vertices, graph.edges.len(), graph.max_degree()), (14, 35, 8));
    let clique = graph.clique();
    assert_eq!(clique.len(), 3);
    assert!(clique.iter().all(|&u| clique.iter().all(|&v| u >= v || graph.edges.contains(&(u, v)))));
}

#[test]
fn edges_are_counted_once_or_twice_and_loops_are_skipped() {
    let warnings = |text| {
        let mut warnings = Vec::new();
        assert_eq!(Graph::read(text, &mut warnings).unwrap().edges, [(0, 1)], "{text}");
        warnings
    };
    for text in ["p col 2 1\ne 1 2\ne 2 1", "p edge 2 2\ne 1 2\ne 2 1", "A title\np edge 2 1\nn 1 5\ne 1 2\nEOF"] {
        assert_eq!(warnings(text), []);
    }
    assert_warns(&warnings("p edge 2 2\ne 1 2"), 1, "counts each edge twice");
    for text in ["p edge 2 2\ne 1 2\ne 2 2", "p edge 2 1\ne 1 2\ne 2 2", "p edge 2 4\ne 1 2\ne 2 2\ne 2 1\ne 2 2"] {
        assert_warns(&warnings(text), 3, "loop from vertex 2");
    }
}

#[test]
fn faults_are_named() {
    refuses(
        Graph::parse,
        &[
            ("e 1 2", 1, "p edge"),
            ("p cnf 3 1", 1, "`cnf`"),
            ("p edge 4000000000 0", 1, "number of vertices"),
            ("p edge 3 1\ne 0 1", 2, "from 1 to 3"),
            ("p edge 3 3\ne 1 2", 2, "edge 2 of 3"),
            ("p edge 3 4\ne 1 2\ne 2 1", 3, "edge 3 of 4"),
            ("p edge 3 1\ne 1 2\ne 1 3", 1, "lists 2"),
        ],
    );
}
