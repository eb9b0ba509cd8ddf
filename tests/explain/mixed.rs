//! A model whose data picks its constraints from every kind that there is.

use csp_runtime::harness::Dice;
use csp_runtime::prelude::*;

/// A kind of constraint, three positions in `x`, and a number.
pub type Pick = (usize, [usize; 3], i32);

const KINDS: usize = 30;
/// One of these has a hole, and one is no index.
const VALUES: [i32; 4] = [0, 1, 2, 4];

fn is_odd_sum(a: i32, b: i32) -> bool {
    (a + b) % 2 == 1
}

csp! {
    #[propagate(rules)]
    relation smaller(a: 0..=2, b: 0..=2, c: 0..=4) = min(a, b) + 1 == c;
    relation rotation(a: 0..=4, b: 0..=4) { (0, 1), (1, 2), (2, 0), (4, 4 | 0) }

    constraint before(a, b) = a < b;
    #[propagate(rules)]
    constraint plus(x, y, z) = x + y == z;

    rule transitivity: x < y, y < z => x < z;
    rule chain: before(a, b), before(b, c) => before(a, c);
    rule up: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
    rule grows: plus(x, y, z), y >= 1 => x < z;

    pub model Mixed(picks: &[Pick], automaton: &Automaton) {
        var x: [i32; 4] in VALUES;
        var spread: i32 = max(x) - min(x);

        for (n, &(kind, [a, b, c], k)) in picks.iter().enumerate() {
            let weights = [3, 1, 2];
            if kind == 0 { x[a] < x[b]; }
            if kind == 1 { x[a] != x[b]; }
            if kind == 2 { x[a] + 2 * x[b] - x[c] == k; }
            if kind == 3 { x[a] * x[b] >= k; }
            if kind == 4 { x[a] / x[b] == k % 2; }
            if kind == 5 { abs(x[a] - x[b]) != k; }
            if kind == 6 { x[x[a]] > x[b]; }
            if kind == 7 { weights[x[a]] <= x[b]; }
            if kind == 8 { x[a] in [k, 1, 4]; }
            if kind == 9 { if x[a] >= k { x[b] == x[c]; } }
            if kind == 10 { #[propagate(split)] x[a] < x[b] || x[b] < x[c]; }
            if kind == 11 { #[propagate(constructive)] x[a] + 2 <= x[b] || x[b] + 2 <= x[a]; }
            if kind == 12 { #[propagate(domain)] x[a] + x[b] == x[c]; }
            if kind == 13 { all_different([x[a], x[b], x[c]]); }
            if kind == 14 { #[propagate(domain)] all_different([x[a], x[b] + 1, x[c]]); }
            if kind == 15 { #[propagate(bounds)] all_different(x); }
            if kind == 16 { table([x[a], x[b]], [[0, 1], [2, 2], [4, 0], [1, 2], [1, 4]]); }
            if kind == 17 { increasing([x[a], x[b], x[c]]) != lex_le(x[..2], x[2..]); }
            if kind == 18 { cardinality(x, [k], [x[a]]); }
            if kind == 19 { inverse([x[a], x[b]], [x[b], x[c]]) || circuit(x[..3]); }
            if kind == 20 { no_overlap([x[a], x[b], x[c]], [1, 2, 1]); }
            if kind == 21 { cumulative(x, [2, 2, 1, 3], [1, 2, 1, 1], k + 2); }
            if kind == 22 { regular([x[a], x[b], x[c]], automaton); }
            if kind == 23 { holds(is_odd_sum(x[a], x[b])); }
            if kind == 24 { smaller(x[a], x[b], x[c]); }
            if kind == 25 { rotation(x[a], x[b]); }
            if kind == 26 { before(x[a], x[b]); }
            if kind == 27 { plus(x[a], x[b], x[c]); }
            if kind == 28 { count(x[i] >= k for i in 0..4) != spread; }
            if kind == 29 { circuit(x[1..]); }
        }
    }
}

pub fn draw(dice: &mut Dice, count: usize) -> Vec<Pick> {
    let pick = |_| {
        let (kind, first, step) = (dice.index(KINDS), dice.index(4), dice.pick(&[1, 3]));
        let last = if dice.one_in(8) { first } else { (first + 2 * step) % 4 };
        (kind, [first, (first + step) % 4, last], dice.int(0..=3) as i32)
    };
    (0..count).map(pick).collect()
}

pub fn build(picks: &[Pick]) -> Mixed {
    let no_two_zeros = (0..=4).map(|value| (0, value, i64::from(value == 0))).chain((1..=4).map(|value| (1, value, 0)));
    Mixed::new(picks, &Automaton::new(0, [0], no_two_zeros.map(|(from, value, to)| (from, value, to as usize))))
        .unwrap()
}

/// Every assignment, in increasing order.
pub fn assignments() -> impl Iterator<Item = MixedSolution> {
    (0..256).map(|n: usize| {
        let x = [6, 4, 2, 0].map(|shift| VALUES[n >> shift & 3]);
        MixedSolution { x, spread: x.iter().max().unwrap() - x.iter().min().unwrap() }
    })
}
