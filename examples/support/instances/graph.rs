//! Graphs in the DIMACS format (`.col`).

use std::cmp::Reverse;

use super::text::{Line, Lines, Result, Warning, quoted};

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
    /// As [`read`](Self::read), without the warnings.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text, &mut Vec::new())
    }

    /// Reads `p edge VERTICES EDGES` and the lines `e U V`, whose vertices count from 1. Lines that
    /// start with `c` are comments. A loop is skipped, with a warning.
    pub fn read(text: &str, warnings: &mut Vec<Warning>) -> Result<Self> {
        const HEADER: &str = "the line `p edge VERTICES EDGES`";
        let mut lines = Lines::new(text);
        let is_data = |line: &Line<'_>| !line.starts_with("c") && !line.is_rule();
        let is_title =
            |line: &Line<'_>| !line.is_numbers() && !matches!(line.words().next(), Some("p" | "P" | "e" | "E"));
        let mut header = lines.find(|line| !is_title(line)).ok_or_else(|| lines.missing(HEADER))?;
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

        let (mut edges, mut loops) = (Vec::new(), Vec::new());
        for mut line in lines.by_ref().filter(is_data) {
            match line.word("its kind")? {
                "e" | "E" => match edge(line, vertices)? {
                    (u, v) if u == v => loops.push((line, u + 1)),
                    edge => edges.push(edge),
                },
                // The weight of a vertex, and how the graph was drawn or generated.
                "n" | "N" | "d" | "v" | "x" => {}
                other => return Err(line.error(format_args!("expected an edge `e U V`, not {}", quoted(other)))),
            }
        }
        if let [(line, vertex), others @ ..] = loops.as_slice() {
            let others = if others.is_empty() { String::new() } else { format!(", and {} more", others.len()) };
            warnings.push(line.error(format_args!("skipped a loop from vertex {vertex} to itself{others}")));
        }

        let with_repeats = edges.len();
        edges.sort_unstable();
        edges.dedup();
        // Files differ on whether they count the loops, and both directions of an edge.
        let declares = |count: usize| [count, count + loops.len()].contains(&declared);
        let listed = with_repeats + loops.len();
        if !declares(with_repeats) && !declares(edges.len()) {
            if edges.len() == with_repeats && (declares(2 * edges.len()) || declared == 2 * listed) {
                warnings.push(header.error(format_args!(
                    "this declares {declared} edges and the file lists {listed}; \
                     unless it is cut short, it counts each edge twice"
                )));
            } else if listed < declared {
                return Err(lines.missing(format_args!("edge {} of {declared}", listed + 1)));
            } else {
                return Err(header.error(format_args!("this declares {declared} edges, but the file lists {listed}")));
            }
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
    Ok((u.min(v) - 1, u.max(v) - 1))
}
