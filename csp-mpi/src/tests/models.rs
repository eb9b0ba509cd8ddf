//! The models of the tests. The fixtures hold the fingerprint of the first block, so that must not change.

use std::collections::{BTreeMap, BTreeSet};

use csp_runtime::prelude::*;

csp! {
    pub model Queens(n: usize) {
        var q: [usize; n] in 0..n;

        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);

        search q by first_fail, min_value;
    }

    pub model Golomb(n: usize) {
        var mark: [u32; n] in 0..=n * n;

        mark[0] == 0;
        for i in 1..n { mark[i - 1] < mark[i]; }
        all_different(mark[j] - mark[i] for i in 0..n for j in i + 1..n);

        minimize mark[n - 1];
        search mark by input_order, min_value;
    }
}

csp! {
    /// Each item is taken up to twice, and two items of a pair not equally often.
    pub model Knapsack(sack: &Sack) {
        var taken: [i64; sack.items.len()] in 0..=2;

        sum(taken[i] * item.0 for (i, item) in sack.items.iter().enumerate()) in sack.least..=sack.most;
        for &(a, b) in &sack.pairs { taken[a] != taken[b]; }

        maximize sum(taken[i] * item.1 for (i, item) in sack.items.iter().enumerate());
    }

    /// The most value, and of that the least weight, and of that the most of the first item.
    pub model InOrder(sack: &Sack) {
        var taken: [i64; sack.items.len()] in 0..=2;

        let weight = sum(taken[i] * item.0 for (i, item) in sack.items.iter().enumerate());
        weight in sack.least..=sack.most;
        for &(a, b) in &sack.pairs { taken[a] != taken[b]; }

        maximize (sum(taken[i] * item.1 for (i, item) in sack.items.iter().enumerate()) / 20, -weight, taken[0]);
    }

    pub model Seat(seats: u8) {
        var at: Option<u8> in 0..seats;

        #[soft(2)] at.is_some();
    }

    /// It has each new form of variable, and soft constraints in itself and in its parts.
    pub model Party(guests: &[&str], seats: u8) {
        var seat: [Seat(seats) for _ in guests];
        var lit: BTreeSet<u8> in 0..seats;
        var drinks: BTreeMap<String, u8> in (name.to_string(), 0..2) for name in guests;
        var rows: [[bool; len] for len in 1..3];

        all_different(seat[g].at.unwrap_or(0) for g in 0..guests.len() if seat[g].at.is_some());
        for g in 0..guests.len() {
            if let Some(at) = seat[g].at { at in lit; }
        }
        sum(drinks.values()) == lit.len();
        #[soft(3)] lit.len() <= 1;
        #[soft] rows[1][0] && !rows[0][0];
    }

    /// Nearly all of its search is where `gate` is 0.
    pub model Lopsided(n: usize) {
        var gate: u32 in 0..1000;
        var q: [usize; n] in 0..n;

        if gate == 0 { all_different(q); } else { for i in 0..n { q[i] == 0; } }
        for i in 1..n { q[i] != q[i - 1] + 1; }

        search [gate] by input_order, min_value;
    }

    pub model Free(n: usize) {
        var x: [u64; n] in 0..1_u64 << 32;
    }
}

pub struct Sack {
    /// A weight and a value.
    pub items: Vec<(i64, i64)>,
    pub pairs: Vec<(usize, usize)>,
    pub least: i64,
    pub most: i64,
}

impl Sack {
    pub fn random(seed: u64) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        let items: Vec<_> = (0..random.usize(5..9)).map(|_| (random.i64(1..40), random.i64(-10..40))).collect();
        let pairs = (0..random.usize(..9)).map(|_| (random.usize(..3), random.usize(2..items.len()))).collect();
        let least = random.i64(0..items.iter().map(|item| item.0).sum());
        Self { items, pairs, least, most: least + [0, 3, 60][random.usize(..3)] }
    }

    /// The best objective of [`InOrder`].
    pub fn best_in_order(&self) -> Outcome<(i64, i64, i64)> {
        let tuples = self.solutions().into_iter().map(|(taken, weight, value)| (value / 20, -weight, taken[0]));
        tuples.max().map_or(Outcome::Infeasible, Outcome::Optimal)
    }

    /// Each solution with its weight and its value, by brute force.
    pub fn solutions(&self) -> Vec<(Vec<i64>, i64, i64)> {
        let count = self.items.len() as u32;
        let solution = |code: i64| {
            let taken: Vec<i64> = (0..count).map(|at| code / 3_i64.pow(at) % 3).collect();
            let (weight, value) =
                taken.iter().zip(&self.items).fold((0, 0), |sum, (n, item)| (sum.0 + n * item.0, sum.1 + n * item.1));
            let holds = self.pairs.iter().all(|&(a, b)| taken[a] != taken[b]);
            (holds && (self.least..=self.most).contains(&weight)).then_some((taken, weight, value))
        };
        (0..3_i64.pow(count)).filter_map(solution).collect()
    }
}
