//! The models of the race, stated plainly. `peers/gecode.cpp` has the same ones.

use csp_runtime::prelude::*;

csp! {
    pub model QueensPairs(n: usize) {
        var q: [usize; n] in 0..n;
        for i in 0..n {
            for j in i + 1..n {
                q[i] != q[j];
                q[i] - q[j] != j - i;
                q[i] - q[j] != i - j;
            }
        }
        search q by first_fail, min_value;
    }

    pub model Queens(n: usize) {
        var q: [usize; n] in 0..n;
        all_different(q);
        all_different(q[i] + i for i in 0..n);
        all_different(q[i] - i for i in 0..n);
        search q by first_fail, min_value;
    }

    pub model Sudoku(clues: &[u8]) {
        var g: [[u8; 9]; 9] in 1..=9;
        for (cell, &clue) in clues.iter().enumerate() {
            if clue.is_ascii_digit() {
                g[cell / 9][cell % 9] == clue - b'0';
            }
        }
        for i in 0..9 {
            all_different(g[i]);
            all_different(g[r][i] for r in 0..9);
            all_different(g[i / 3 * 3 + k / 3][i % 3 * 3 + k % 3] for k in 0..9);
        }
        search g by first_fail, min_value;
    }

    pub model MagicSquare(n: usize) {
        var g: [[u32; n]; n] in 1..=n * n;
        let total = n * (n * n + 1) / 2;
        all_different(g);
        for i in 0..n {
            sum(g[i]) == total;
            sum(g[r][i] for r in 0..n) == total;
        }
        sum(g[i][i] for i in 0..n) == total;
        sum(g[i][n - 1 - i] for i in 0..n) == total;
        search g by first_fail, min_value;
    }

    pub model Langford(n: usize) {
        var first: [usize; n] in 0..2 * n;
        for k in 0..n {
            first[k] + k + 2 < 2 * n;
        }
        all_different([first, (first[k] + k + 2 for k in 0..n)]);
        search first by first_fail, min_value;
    }

    pub model Costas(n: usize) {
        var x: [usize; n] in 0..n;
        all_different(x);
        for lag in 1..n {
            all_different(x[i + lag] - x[i] for i in 0..n - lag);
        }
        search x by input_order, min_value;
    }

    pub model Golomb(n: usize) {
        var mark: [usize; n] in 0..=n * n;
        let gaps = [mark[j] - mark[i] for i in 0..n for j in i + 1..n];
        mark[0] == 0;
        for i in 1..n {
            mark[i - 1] < mark[i];
        }
        for gap in gaps {
            gap >= 1;
        }
        #[propagate(bounds)]
        all_different(gaps);
        gaps[0] < gaps[gaps.len() - 1];
        minimize mark[n - 1];
        search mark by input_order, min_value;
    }

    pub model MagicSequence(n: usize) {
        var s: [usize; n] in 0..n;
        for i in 0..n {
            s[i] == count(x == i for x in s);
        }
        sum(s) == n;
        search s by input_order, min_value;
    }

    pub model Latin(n: usize) {
        var g: [[usize; n]; n] in 0..n;
        for i in 0..n {
            g[0][i] == i;
            g[i][0] == i;
            #[propagate(domain)]
            all_different(g[i]);
            #[propagate(domain)]
            all_different(g[r][i] for r in 0..n);
        }
        search g by first_fail, min_value;
    }

    pub model AllInterval(n: usize) {
        var x: [usize; n] in 0..n;
        let steps = [abs(x[i] - x[i - 1]) for i in 1..n];
        for step in steps {
            step >= 1;
        }
        all_different(x);
        all_different(steps);
        search x by first_fail, min_value;
    }

    /// Idempotent quasigroups with `(b * a) * b == a * (b * a)`.
    pub model Quasigroup(n: usize) {
        var q: [[usize; n]; n] in 0..n;
        for a in 0..n {
            q[a][a] == a;
            q[a][n - 1] >= a - 1;
            all_different(q[a]);
            all_different(q[b][a] for b in 0..n);
            for b in 0..n {
                q[q[b][a]][b] == q[a][q[b][a]];
            }
        }
        search q by first_fail, min_value;
    }

    pub model Assignment(cost: &[Vec<u32>]) {
        var job: [usize; cost.len()] in 0..cost.len();
        all_different(job);
        minimize sum(cost[i][job[i]] for i in 0..cost.len());
        search job by first_fail, min_value;
    }

    pub model MarketSplit(weights: &[Vec<u32>]) {
        var take: [bool; weights[0].len()];
        for row in weights {
            sum(row[j] * take[j] for j in 0..row.len()) == sum(row) / 2;
        }
        search take by input_order, min_value;
    }

    /// Ways to pay an amount in coins.
    pub model Change(amount: usize) {
        let coins = [50, 20, 10, 5, 2, 1];
        var used: [usize; 6] in 0..=amount;
        sum(coins[i] * used[i] for i in 0..6) == amount;
        search used by input_order, min_value;
    }

    /// Block designs with `n` points, blocks of three, and each pair in two blocks.
    pub model BlockDesign(n: usize) {
        let blocks = n * (n - 1) / 3;
        var m: [[u8; blocks]; n] in 0..=1;
        for i in 0..n {
            sum(m[i]) == n - 1;
            i == 0 || lex_le(m[i - 1], m[i]);
            for j in 0..i {
                sum(m[i][b] * m[j][b] for b in 0..blocks) == 2;
            }
        }
        for b in 0..blocks {
            sum(m[i][b] for i in 0..n) == 3;
            b == 0 || lex_le((m[i][b - 1] for i in 0..n), (m[i][b] for i in 0..n));
        }
        search m by input_order, min_value;
    }

    pub model QuadraticAssignment(distance: &[Vec<u32>]) {
        let n = distance.len();
        var place: [usize; n] in 0..n;
        all_different(place);
        minimize sum((1 + (i * j + i) % 5) * distance[place[i]][place[j]] for i in 0..n for j in 0..i);
        search place by first_fail, min_value;
    }

    /// The shortest round trip, as the city at each place.
    pub model Tour(distance: &[Vec<u32>]) {
        let n = distance.len();
        var city: [usize; n] in 0..n;
        city[0] == 0;
        all_different(city);
        minimize sum(distance[city[i]][city[(i + 1) % n]] for i in 0..n);
        search city by input_order, min_value;
    }

    /// Halves of `1..=2n` with equal sums, and equal sums of squares.
    pub model Partition(n: usize) {
        var x: [[usize; n]; 2] in 1..=2 * n;
        x[0][0] < x[1][0];
        all_different(x);
        for half in x {
            all(half[i - 1] < half[i] for i in 1..n);
            sum(half) == n * (2 * n + 1) / 2;
            sum(v * v for v in half) == n * (2 * n + 1) * (4 * n + 1) / 6;
        }
        search x by first_fail, min_value;
    }

    /// Colourings of `1..=n` in four colours with no `x + y == z` in one colour.
    pub model Schur(n: usize) {
        var colour: [u8; n] in 0..4;
        for x in 1..=n {
            for y in x..=n - x {
                all(colour[x - 1] != c || colour[y - 1] != c || colour[x + y - 1] != c for c in 0..4);
            }
        }
        search colour by input_order, min_value;
    }

    /// Squares with sides from `n` down to 2, in a square that is too small for them.
    pub model Packing(n: usize) {
        let side = 2 * n - 1;
        var corner: [[usize; 2]; n - 1] in 0..=side;
        for i in 0..n - 1 {
            let x = corner[i][0];
            let y = corner[i][1];
            x + n - i <= side && y + n - i <= side;
            for j in 0..i {
                let u = corner[j][0];
                let v = corner[j][1];
                x + n - i <= u || u + n - j <= x || y + n - i <= v || v + n - j <= y;
            }
        }
        search corner by input_order, min_value;
    }

    /// A ring of variables, with one table on each of many triples.
    pub model Tables(n: usize, rows: &[Vec<u32>]) {
        var x: [u8; n] in 0..10;
        for i in 0..n {
            for step in 1..=3 {
                table([x[i], x[(i + step) % n], x[(i + 2 * step + 1) % n]], rows);
            }
        }
        search x by first_fail, min_value;
    }

    pub enum Kleene { T, F, U }

    relation and3(x: Kleene, y: Kleene, z: Kleene) { (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U) }

    relation equiv3(x: Kleene, y: Kleene, z: Kleene) = z == if x == U || y == U { U } else if x == y { T } else { F };

    /// The inputs on which a chain of gates gives "unknown".
    pub model KleeneChain(n: usize) {
        var x: [Kleene; n];
        var g: [Kleene; n - 1];
        and3(x[0], x[1], g[0]);
        for i in 1..n - 1 {
            if i % 2 == 1 { equiv3(g[i - 1], x[i + 1], g[i]); } else { and3(g[i - 1], x[i + 1], g[i]); }
        }
        g[n - 2] == Kleene::U;
        search x by input_order, min_value;
    }

    pub model SendMore {
        var s, e, n, d, m, o, r, y in 0..=9;
        s != 0;
        m != 0;
        all_different([s, e, n, d, m, o, r, y]);
        1000 * (s + m) + 100 * (e + o) + 10 * (n + r) + d + e == 10000 * m + 1000 * o + 100 * n + 10 * e + y;
        search [s, e, n, d, m, o, r, y] by first_fail, min_value;
    }
}

/// Rows of numbers in `least..least + bound`: the same as `Numbers` in `gecode.cpp`.
pub fn numbers(rows: usize, columns: usize, least: u32, bound: u32) -> Vec<Vec<u32>> {
    let mut state = 1_u32;
    let mut next = || {
        state = state.wrapping_mul(1_103_515_245).wrapping_add(12345);
        least + (state >> 16) % bound
    };
    (0..rows).map(|_| (0..columns).map(|_| next()).collect()).collect()
}
