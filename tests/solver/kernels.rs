//! The kernels of plain search, at sizes past a word.

use std::collections::BTreeSet;

use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver};

csp! {
    /// Queens on the few squares that are `open`, in rows of any width.
    model SparseQueens(open: &[Vec<i64>], spare: usize) {
        let (n, width) = (open.len(), open.iter().flatten().max().map_or(0, |&most| most));
        var q: [i64; n] in -3..=width;
        // Enough cells that the store keeps a trail.
        var padding: [bool; spare];
        all(!p for p in padding);
        for i in 0..n {
            q[i] in open[i];
        }
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
    }

    /// All but a few terms must be 0.
    model LongSums(weights: &[i64], most: u8, total: i64) {
        var x: [u8; weights.len()] in 0..=most;
        sum(x) <= 2;
        sum(weights[i] * x[i] for i in 0..weights.len()) == total;
    }
}

/// Seeded numbers below `bound`.
fn numbers(seed: u64, bound: u64) -> impl Iterator<Item = i64> {
    let next =
        |state: &u64| Some(state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407));
    std::iter::successors(Some(seed), next).skip(2).map(move |state| ((state >> 33) % bound) as i64)
}

fn all<S: Solution + Ord>(mut solver: Solver<S>) -> BTreeSet<S> {
    solver.solutions().collect()
}

fn queens_by_brute_force(open: &[Vec<i64>], placed: &mut Vec<i64>) -> usize {
    let Some(row) = open.get(placed.len()) else { return 1 };
    let columns: BTreeSet<i64> = row.iter().copied().collect();
    let is_safe =
        |placed: &[i64], q: i64| placed.iter().rev().zip(1..).all(|(&p, apart)| p != q && (p - q).abs() != apart);
    let mut count = 0;
    for q in columns {
        if is_safe(placed, q) {
            placed.push(q);
            count += queens_by_brute_force(open, placed);
            placed.pop();
        }
    }
    count
}

#[test]
fn disequalities_across_the_edges_of_words() {
    for seed in 0..24 {
        let edges = [[-3, 58, 61], [-3, 59, 122], [-2, 124, 186]][seed as usize % 3];
        let mut offsets = numbers(seed, 4);
        let mut row = || [0, 1, 1, 2, 2].map(|edge| edges[edge] + offsets.next().unwrap()).to_vec();
        let open: Vec<_> = (0..6).map(|_| row()).collect();
        let model = SparseQueens::new(&open, if seed % 2 == 0 { 0 } else { 1100 }).unwrap();
        assert_eq!(model.solutions().count(), queens_by_brute_force(&open, &mut Vec::new()), "{open:?}");
    }
}

#[test]
fn sums_of_more_than_64_terms() {
    for (seed, most) in [(1, 1), (2, 2), (3, 1), (4, 2)] {
        let weights: Vec<i64> = numbers(seed, 41).map(|weight| weight - 15).take(60 + 20 * seed as usize).collect();
        let model = LongSums::new(&weights, most, 17).unwrap();
        let pairs = (0..weights.len()).flat_map(|i| (0..i + usize::from(most == 2)).map(move |j| (i, j)));
        let expected = pairs.filter(|&(i, j)| weights[i] + weights[j] == 17).count()
            + weights.iter().filter(|&&weight| weight == 17).count();
        let plain = all(model.solver());
        assert_eq!((plain.len(), model.count()), (expected, Ok(expected as u128)));
        assert_eq!(plain, all(model.solver().learning(true)));
    }
}
