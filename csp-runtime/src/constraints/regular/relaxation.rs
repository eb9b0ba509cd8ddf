//! Linear rows of `regular`: one unit flows through the automaton's states at each position.

use super::propagator::Machine;
use crate::engine::LinearRows;
use crate::sort;
use crate::store::{Atom, Var};

pub fn relax(xs: &[Var], machine: &Machine, rows: &mut LinearRows<'_>) {
    if xs.is_empty()
        || rows.condition != Atom::TRUE
        || !rows.reserve((3 * xs.len()).saturating_mul(machine.edges.len()))
    {
        return;
    }
    let layers = machine.unrolled(xs, &|x, value| rows.contains(x, value));
    // Each state, with the sign and the column of each edge that meets there.
    let mut meetings: Vec<(usize, i64, u32)> = Vec::new();
    for (position, (layer, &x)) in layers.iter().zip(xs).enumerate() {
        let edges = layer.iter().zip(rows.hide(layer.len())..);
        meetings.extend(edges.clone().map(|(edge, column)| (edge.from, 1, column)));
        sort::unstable(&mut meetings);
        for same in meetings.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(_, sign, column)| _ = rows.hidden(sign, column));
            rows.equals(position == 0);
        }
        meetings = edges.clone().map(|(edge, column)| (edge.to, -1, column)).collect();
        let mut letters: Vec<(usize, u32)> = edges.map(|(edge, column)| (edge.letter, column)).collect();
        sort::unstable(&mut letters);
        for same in letters.chunk_by(|a, b| a.0 == b.0) {
            same.iter().for_each(|&(_, column)| _ = rows.hidden(1, column));
            rows.truth(-1, x.eq(machine.letters[same[0].0])).equals(0);
        }
    }
}
