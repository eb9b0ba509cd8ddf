//! Subtours of a circuit. The sets that are tried are those that joining nodes by their heaviest arcs goes through.

use super::Point;
use crate::search::relaxation::pool::Arcs;
use crate::sort;

pub fn subtours(arcs: &Arcs, point: &mut Point<'_>) {
    let (count, mut edges) = (arcs.len(), Vec::new());
    for (from, leaving) in arcs.iter().enumerate() {
        let weights =
            leaving.iter().map(|&(to, column)| (to as usize, column.map_or(1.0, |at| point.values[at as usize])));
        edges.extend(weights.filter(|arc| arc.1 > 1e-6).map(|(to, weight)| (from.min(to), from.max(to), weight)));
        point.work += leaving.len();
    }
    // The two directions are one edge.
    sort::unstable_by_key(&mut edges, |edge| (edge.0, edge.1));
    edges.dedup_by(|later, first| {
        let is_same = (later.0, later.1) == (first.0, first.1);
        first.2 += if is_same { later.2 } else { 0.0 };
        is_same
    });
    sort::unstable_by_key(&mut edges, |edge| (!edge.2.to_bits(), edge.0, edge.1));
    let mut sets: Vec<usize> = (0..count).collect();
    for &(a, b, _) in &edges {
        let (kept, gone) = (sets[a], sets[b]);
        if kept == gone {
            continue;
        }
        sets.iter_mut().filter(|set| **set == gone).for_each(|set| *set = kept);
        let size = sets.iter().filter(|&&set| set == kept).count();
        let crossing: f64 =
            edges.iter().filter(|edge| (sets[edge.0] == kept) != (sets[edge.1] == kept)).map(|edge| edge.2).sum();
        point.work += count + edges.len();
        if size < count && crossing < 1.99 {
            // The smaller side has the fewer arcs.
            let is_inside = |node: usize| (sets[node] == kept) == (2 * size <= count);
            let inner = (0..count)
                .filter(|&from| is_inside(from))
                .flat_map(|from| &arcs[from])
                .filter(|arc| is_inside(arc.0 as usize));
            let sure = inner.clone().filter(|arc| arc.1.is_none()).count();
            point.offer(
                inner.filter_map(|arc| Some((arc.1?, 1))).collect(),
                size.min(count - size) as i128 - 1 - sure as i128,
            );
        }
    }
}
