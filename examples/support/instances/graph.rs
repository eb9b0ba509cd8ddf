//! Graphs in the DIMACS format (`.col`).

use std::cmp::Reverse;

use super::text::{Line, Lines, Result, quoted};

const MOST_VERTICES: usize = 100_000;
const MOST_EDGES: usize = 100_000_000;

/// An undirected graph without loops. Vertices count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Graph {
    /// How many vertices there are.
    pub vertices: usize,
    /// Each edge once, with its lower end first, in increasing order.
    pub edges: Vec<(usize, usize)>,
}

impl Graph {
    /// Reads `p edge VERTICES EDGES` and the lines `e U V`, whose vertices count from 1. Lines that
    /// start with `c` are comments.
    pub fn parse(text: &str) -> Result<Self> {
        const HEADER: &str = "the line `p edge VERTICES EDGES`";
        let mut lines = Lines::new(text);
        let is_data = |line: &Line<'_>| !line.starts_with("c");
        let mut header = lines.find(is_data).ok_or_else(|| lines.missing(HEADER))?;
        if !header.word(HEADER)?.eq_ignore_ascii_case("p") {
            return Err(header.error(format_args!("expected {HEADER}")));
        }
        let format = header.word("the word `edge`")?;
        if !["edge", "edges", "col"].iter().any(|known| format.eq_ignore_ascii_case(known)) {
            return Err(header.error(format_args!("the format must be `edge`, not {}", quoted(format))));
        }
        let vertices = header.number("the number of vertices", 1..=MOST_VERTICES)?;
        let declared = header.number("the number of edges", 0..=MOST_EDGES)?;
        header.end("the number of edges")?;

        let mut edges = Vec::new();
        for mut line in lines.by_ref().filter(is_data) {
            match line.word("its kind")? {
                "e" | "E" => edges.push(edge(line, vertices)?),
                // The weight of a vertex.
                "n" | "N" => {}
                other => return Err(line.error(format_args!("expected an edge `e U V`, not {}", quoted(other)))),
            }
        }
        let listed = edges.len();
        if listed < declared {
            return Err(lines.missing(format_args!("edge {} of {declared}", listed + 1)));
        }
        edges.sort_unstable();
        edges.dedup();
        // A file that lists each edge in both directions may count it once or twice.
        if listed != declared && edges.len() != declared {
            return Err(header.error(format_args!("this declares {declared} edges, but the file lists {listed}")));
        }
        Ok(Self { vertices, edges })
    }

    fn neighbours(&self) -> Vec<Vec<usize>> {
        let mut neighbours = vec![Vec::new(); self.vertices];
        for &(u, v) in &self.edges {
            neighbours[u].push(v);
            neighbours[v].push(u);
        }
        neighbours
    }

    /// The most neighbours that a vertex has.
    pub fn max_degree(&self) -> usize {
        self.neighbours().iter().map(Vec::len).max().unwrap_or(0)
    }

    /// A large set of vertices that are all adjacent, found greedily.
    pub fn clique(&self) -> Vec<usize> {
        const SEEDS: usize = 200;
        let neighbours = self.neighbours();
        let grow = |seed: usize| {
            let (mut clique, mut candidates) = (vec![seed], neighbours[seed].clone());
            while let Some(&next) = candidates.iter().max_by_key(|&&v| neighbours[v].len()) {
                clique.push(next);
                candidates.retain(|v| neighbours[next].binary_search(v).is_ok());
            }
            clique
        };
        let mut seeds: Vec<usize> = (0..self.vertices).collect();
        seeds.sort_by_key(|&v| Reverse(neighbours[v].len()));
        seeds.into_iter().take(SEEDS).map(grow).min_by_key(|clique| Reverse(clique.len())).unwrap_or_default()
    }
}

fn edge(mut line: Line<'_>, vertices: usize) -> Result<(usize, usize)> {
    let u = line.number("the edge's first vertex", 1..=vertices)?;
    let v = line.number("the edge's second vertex", 1..=vertices)?;
    line.end("the edge")?;
    if u == v {
        return Err(line.error(format_args!("the edge joins vertex {u} to itself, so no colouring exists")));
    }
    Ok((u.min(v) - 1, u.max(v) - 1))
}
