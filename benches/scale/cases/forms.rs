//! Arithmetic, logic and the other forms of the language: many small ones, and single long ones.

use super::data::WIDE;
use super::{Shape, Stance, family};

fn one_list(width: fn(usize) -> i64) -> Shape {
    Shape::new(10_000, |n| [n, 0, 0], width)
}

fn two_lists(width: fn(usize) -> i64) -> Shape {
    Shape::new(5000, |n| [n, n, 0], width)
}

fn flags() -> Shape {
    Shape::new(10_000, |n| [0, 0, n], |_| 1)
}

fn share_no_bit(a: i64, b: i64) -> bool {
    a & b == 0
}

family! {
    |n, data, x, y, p| [Stance::Alone, Stance::Conditional];
    items {
        relation adder(a: 0..=1, b: 0..=1, carry: 0..=1, s: 0..=1) = a + b == 2 * carry + s;
        constraint apart(a, b) = abs(a - b) >= 2;
    }

    "scattered `!=`", one_list(|_| 60) => { for i in 0..n - 1 { x[i] != x[data.later(i)]; } }
    "scattered `<=`", one_list(|_| WIDE).few_nodes() => { for i in 0..n - 1 { x[i] + i % 5 <= x[data.later(i)]; } }
    "a chain of `<`", one_list(|_| WIDE).few_nodes() => { for i in 1..n { x[i - 1] < x[i]; } }
    "a ring of `==` and `<=`", two_lists(|_| WIDE) => { for i in 0..n { y[i] == x[i] + 5; y[i] <= x[(i + 1) % n]; } }
    "short sums", one_list(|_| 10) => { for i in 2..n { x[i - 2] + 2 * x[i - 1] + 3 * x[i] >= 12; } }
    "a long sum", one_list(|_| 10) => { sum(data.numbers[i] * x[i] for i in 0..n) >= 20 * n; }
    "a long count", one_list(|_| 10) => { count(x[i] == i % 10 for i in 0..n) == n / 3; }
    "short counts", flags() => { for week in p.windows(7) { count(week) >= 3; } }
    "a long `max`", one_list(|_| WIDE).few_nodes() => { max(x) - min(x) >= 5; }
    "short `max` and `min`", two_lists(|_| 100) => { for i in 1..n { max(x[i - 1], x[i]) > min(y[i - 1], y[i]); } }
    "products", two_lists(|_| 100) => { for i in 1..n { x[i - 1] * x[i] > y[i]; } }
    "`/` and `%`", two_lists(|_| 100) => { for i in 1..n { x[i] / (y[i] + 1) >= x[i - 1] % 3; } }
    "`abs`", one_list(|_| 100) => { for i in 1..n { apart(x[i - 1], x[i]); } }
    "a long element", Shape::new(10_000, |n| [n, 2, 0], |n| n as i64).few_nodes() => { x[y[0]] == y[1] + 1; }
    "elements of one array", Shape::new(1000, |n| [n, n, 0], |n| n as i64).few_nodes().square() => {
        for i in 0..n / 10 { x[y[i]] > i; }
    }
    "short elements", two_lists(|_| 10) => { for i in 0..n - 10 { x[i..i + 10][y[i]] > 0; } }
    "look-ups in one array", Shape::new(1000, |n| [n, 0, 0], |n| n as i64).few_nodes() => {
        sum(data.numbers[x[i]] for i in 0..n) >= 2 * n;
    }
    "short look-ups", one_list(|_| 10) => { for i in 1..n { data.numbers[..10][x[i - 1]] != x[i]; } }
    "one `table`, used often", Shape::new(30, |n| [n, 0, 0], |_| 20_000).few_nodes() => {
        for i in 2..n { table([x[i - 2], x[i - 1], x[i]], data.rows); }
    }
    "short tables", one_list(|_| 10) => { for i in (2..n).step_by(2) { table([x[i - 2], x[i - 1], x[i]], data.rows); } }
    "short `all_different`s", one_list(|_| 10) => {
        #[propagate(domain)]
        for five in x.windows(5) { all_different(five); }
    }
    "`all_different` by bounds, on bands", Shape::new(2000, |n| [n, 0, 0], |n| n as i64).few_nodes() => {
        for i in 0..n { x[i] in data.band(i); }
        #[propagate(bounds)]
        all_different(x);
    }
    "`all_different` by domain, on bands", Shape::new(2000, |n| [n, 0, 0], |n| n as i64).few_nodes() => {
        for i in 0..n { x[i] in data.band(i); }
        #[propagate(domain)]
        all_different(x);
    }
    "`inverse` on bands", Shape::new(5000, |n| [n, n, 0], |n| n as i64).few_nodes() => {
        for i in 0..n { x[i] in data.band(i); }
        inverse(x, y);
    }
    "`circuit` on bands", Shape::new(2000, |n| [n, 0, 0], |n| n as i64).few_nodes() => {
        for i in 0..n { x[i] in data.band(i); }
        circuit(x);
    }
    "`no_overlap` with windows", Shape::new(2000, |n| [n, 0, 0], |n| 8 * n as i64).few_nodes().sorting() => {
        for i in 0..n { x[i] in 8 * i..8 * i + 40; }
        no_overlap(x, data.numbers);
    }
    "`cumulative` with open durations", Shape::new(2000, |n| [n, n, 0], |n| 3 * n as i64).few_nodes().sorting() => {
        for i in 0..n { x[i] in 3 * i..3 * i + 9; y[i] in 2..=data.numbers[i] + 2; }
        cumulative(x, y, data.numbers, 20);
    }
    "`cardinality` of many values", Shape::new(100, |n| [n, n, 0], |n| n as i64).few_nodes().square() => {
        cardinality(x, [v for v in 0..n], y);
    }
    "membership in a long list", Shape::new(10_000, |_| [10, 0, 0], |_| WIDE) => {
        for i in 0..10 { x[i] in [3 * k + i for k in 0..n]; }
    }
    "membership in short lists", two_lists(|_| 100) => { for i in 0..n { x[i] in [2, 3, 5, 7]; y[i] in [x[i], 0]; } }
    "a failure for each constraint", Shape::new(50, |n| [n, n, 0], |_| 100) => {
        for i in 1..n { x[i] in [2, 3, 5, 7]; y[i] in [x[i], x[i - 1]]; }
    }
    "short clauses", flags() => { for i in 1..n { p[i - 1] || !p[i] || p[data.later(i)]; } }
    "a long clause", flags() => { any(p); }
    "`if` and `match`", Shape::new(5000, |n| [n, n, n], |_| 10) => {
        for i in 0..n {
            if p[i] { x[i] < y[i]; } else { x[i] > y[i]; }
            (match y[i] { 0 => 1, 1..=4 => x[i], _ => 2 }) > 0;
        }
    }
    "relations", two_lists(|_| 2) => { for i in 1..n { adder(x[i - 1], y[i - 1], x[i], y[i]); } }
    "`holds`", one_list(|_| 16) => { for i in 1..n { holds(share_no_bit(x[i - 1], x[i])); } }
    "`holds` on wide domains", Shape::new(400, |_| [2, 0, 0], |n| n as i64).square() => {
        holds(share_no_bit(x[0] + 1, x[1] + 1));
    }
    "any constraint by domain", Shape::new(100, |n| [n, 0, 0], |_| 10) => {
        #[propagate(domain)]
        for i in 2..n { x[i - 2] * x[i - 1] + 1 != x[i]; }
    }
    "constructive disjunctions", Shape::new(500, |n| [n, 0, 0], |_| 100) => {
        #[propagate(constructive)]
        for i in 1..n { x[i - 1] + 5 <= x[i] || x[i] + 5 <= x[i - 1]; }
    }
    "a long constructive disjunction", Shape::new(500, |_| [2, 0, 0], |_| WIDE).few_nodes() => {
        #[propagate(constructive)]
        any(x[0] >= 100 * k && x[0] + 30 <= x[1] && x[1] <= 100 * k + 50 for k in 0..n);
    }
    "split disjunctions", one_list(|_| 100) => {
        #[propagate(split)]
        for i in (1..n).step_by(2) { x[i - 1] + 5 <= x[i] || x[i] + 5 <= x[i - 1]; }
    }
}
