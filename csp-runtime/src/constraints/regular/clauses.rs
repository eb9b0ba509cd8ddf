//! `regular` as clauses, with a Boolean for each state and edge at each position (Bacchus, 2007).
//!
//! They prune as the propagator does. But a learned clause can speak of a state, where the propagator's reason must
//! name all the values that lead there.

use super::propagator::{Edge, Machine};
use crate::constraints::{clause, member};
use crate::engine::{Lowering, Stopped};
use crate::sort;
use crate::store::{Atom, IntSet, Var};

/// The most edges that all the words of a model may have as Booleans: some tens of megabytes.
const MOST_EDGES: usize = 150_000;
/// A further letter of an edge is only a literal in two clauses, so this many take the memory of an edge.
const LETTERS_PER_EDGE: usize = 12;
/// The most edges that are looked at to find those of one word.
const MOST_UNROLLED: usize = 1 << 22;

#[derive(Default)]
#[allow(dead_code, reason = "Rust 1.88 does not see that `Default` makes it")]
struct Edges(usize);

/// False if it is left to the propagator. Only a deterministic automaton has its Booleans fixed by the word.
pub fn post(network: &mut Lowering, xs: &[Var], machine: &Machine) -> Result<bool, Stopped> {
    if xs.is_empty() || xs.len().saturating_mul(machine.edges.len()) > MOST_UNROLLED || !machine.is_deterministic() {
        return Ok(false);
    }
    let mut layers = machine.unrolled(xs, &|x, value| network.initial.decided(x.eq(value)) != Atom::FALSE);
    // Edges between the same two states share a Boolean.
    layers.iter_mut().for_each(|layer| sort::unstable_by_key(layer, |edge| (edge.from, edge.to, edge.letter)));
    let is_parallel = |a: &Edge, b: &Edge| (a.from, a.to) == (b.from, b.to);
    let size = |layer: &Vec<Edge>| layer.chunk_by(is_parallel).count() + layer.len() / LETTERS_PER_EDGE;
    let (count, Edges(used)) = (layers.iter().map(size).sum::<usize>(), network.caches.get());
    if *used + count > MOST_EDGES {
        return Ok(false);
    }
    *used += count;
    let mut states = vec![Atom::TRUE; machine.accepting.len()];
    for (layer, &x) in layers.iter().zip(xs) {
        let letters: IntSet = layer.iter().map(|edge| machine.letters[edge.letter]).collect();
        member::require(network, x, &letters);
        let (mut edges, mut supports) = (Vec::new(), Vec::new());
        for leaving in layer.chunk_by(|a, b| a.from == b.from) {
            network.step()?;
            let (state, first) = (states[leaving[0].from], edges.len());
            for parallel in leaving.chunk_by(is_parallel) {
                let atom = if parallel.len() == leaving.len() { state } else { network.unnamed(0, 1).ge(1) };
                let values = parallel.iter().map(|edge| machine.letters[edge.letter]);
                if parallel.len() as u64 + 1 == letters.len() {
                    letters
                        .iter()
                        .filter(|&value| !values.clone().any(|own| own == value))
                        .for_each(|value| clause::require(network, vec![!atom, x.ne(value)]));
                } else if (parallel.len() as u64) < letters.len() {
                    clause::require(network, values.clone().map(|value| x.eq(value)).chain([!atom]).collect());
                }
                supports.extend(values.map(|value| (value, atom)));
                edges.push((parallel[0].to, atom));
            }
            equate(network, state, &edges[first..].iter().map(|edge| edge.1).collect::<Vec<_>>());
        }
        sort::unstable(&mut supports);
        for same in supports.chunk_by(|a, b| a.0 == b.0) {
            clause::require(network, same.iter().map(|support| support.1).chain([x.ne(same[0].0)]).collect());
        }
        sort::unstable(&mut edges);
        for entering in edges.chunk_by(|a, b| a.0 == b.0) {
            let state = if let [only] = entering { only.1 } else { network.unnamed(0, 1).ge(1) };
            equate(network, state, &entering.iter().map(|edge| edge.1).collect::<Vec<_>>());
            states[entering[0].0] = state;
        }
    }
    Ok(true)
}

/// Posts `truth == any(atoms)`.
fn equate(network: &mut Lowering, truth: Atom, atoms: &[Atom]) {
    atoms.iter().for_each(|&atom| clause::require(network, vec![!atom, truth]));
    clause::require(network, atoms.iter().copied().chain([!truth]).collect());
}
