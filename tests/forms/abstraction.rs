//! Functions, closures, data parameters and statement bodies.

use csp_runtime::prelude::*;

mod library {
    csp_runtime::csp! {
        pub function double(n) = 2 * n;
        pub function weighted(xs: [int], weights: &[i8]) = sum(weights[i] * xs[i] for i in 0..xs.len());
        pub constraint linked(a, b, links: &[Vec<bool>]) = links[a][b];
        pub constraint odd(n) = n % 2 != 0;
    }
}

use library::{double, linked, odd, weighted};

struct Limits {
    most: i8,
}

fn price(n: i8, unit: i8) -> i8 {
    if n >= 2 { n * (unit - 1) } else { n * unit }
}

meanings! {
    foreign_items {
        let (weights, links) = ([1, -2], vec![vec![true, false], vec![false, true, true]]);
        var x: [i8; 2] in 0..3;
        var y: i8 in -1..3;
    } |s| {
        (double(x[0]) == y + double(1)) => 2 * s.x[0] == s.y + 2,
        (y == double(x[1] / y)) => s.y != 0 && s.y == 2 * (s.x[1] / s.y),
        (weighted(x, weights) > y) => s.x[0] - 2 * s.x[1] > s.y,
        (linked(x[0], x[1], &links)) => [[0, 0], [1, 1], [1, 2]].contains(&s.x),
        (odd(x[0] / y) + odd(y) == 1) => (s.y != 0 && s.x[0] / s.y % 2 != 0) != (s.y % 2 != 0),
        ((double(x[0] / y), x[1]) != (2, 0)) => s.y != 0 && (s.x[0] / s.y, s.x[1]) != (1, 0),
        ([double(x[0] / y), double(x[1])] < x) => s.y != 0 && [s.x[0] / s.y * 2, s.x[1] * 2] < s.x,
        (library::double(y) < x[0]) => 2 * s.y < s.x[0],
    }
}

meanings! {
    closures {
        let (table, offset) = (vec![3_i8, 1, 2], 1);
        var x: [i8; 2] in 0..3;
        var y: i8 in -1..3;
        let gap = |a, b| abs(a - b);
        let shifted = |i: usize| x[i] + offset;
        let looked_up = |i| table[i] + y;
        let between = |lo, v, hi| { let width = hi - lo; width > 0 && lo <= v && v <= hi };
        let total = |xs| sum(xs) + gap(y, 1);
        let (offset, halves) = (100, |n: i8| n / 2);
        let apart = |a: i8, b| abs(a - b);
    } |s| {
        (gap(x[0], y) == gap(x[1], 2)) => (s.x[0] - s.y).abs() == (s.x[1] - 2).abs(),
        (shifted(0) + shifted(1) == y + offset - 98) => s.x[0] + s.x[1] == s.y,
        (looked_up(x[0]) == looked_up(1) + 1) => s.x[0] == 2,
        (between(y, x[0] * x[1], 2)) => s.y < 2 && (s.y..=2).contains(&(s.x[0] * s.x[1])),
        (x[0] == apart(1, halves(6))) => s.x[0] == 2,
        (total(x) == 3) => s.x[0] + s.x[1] + (s.y - 1).abs() == 3,
        (total([y * y, x[0]]) == 2) => s.y * s.y + s.x[0] + (s.y - 1).abs() == 2,
    }
}

mod own {
    csp_runtime::csp! {
        pub enum Shift { Off, Day, Night }

        pub function price(n, unit) = if n >= 2 { n * (unit - 1) } else { n * unit };
        pub function spread(xs: [int]) = { let low = min(xs); max(xs) - low };
        pub constraint near(a, b, dist: &[Vec<u32>]) = dist[a][b] <= 5;
        pub constraint within(a, limits: &super::Limits) = price(a, 3) <= limits.most;

        pub constraint rested(days: [Shift]) {
            for w in days.windows(2) {
                if w[0] == Shift::Night { w[1] != Shift::Day; }
            }
            let off = count(day == Shift::Off for day in days);
            off >= 1;
        }

        pub model Own(dist: &[Vec<u32>], limits: super::Limits) {
            var a, b: i8 in 0..price(2, 3);
            var days: [Shift; 3];
            var cost: i8 = price(a, b);
            var is_near: bool = near(a, b, dist);
            var is_within: bool = within(a, limits);
            var is_rested: bool = rested(days);
            var range: i8 = spread([a, b, 1]);
        }
    }
}

#[test]
fn items_of_the_block() {
    use own::Shift;
    let dist = [vec![0, 9, 5], vec![9, 0]];
    let model = own::Own::new(&dist, Limits { most: 4 }).unwrap();
    for learning in [false, true] {
        let solutions: Vec<_> = model.solver().learning(learning).solutions().collect();
        assert_eq!(solutions.len(), 16 * 27);
        for s in solutions {
            let is_near = dist.get(s.a as usize).and_then(|row| row.get(s.b as usize)).is_some_and(|&d| d <= 5);
            let is_rested = s.days.contains(&Shift::Off) && !s.days.windows(2).any(|w| w == [Shift::Night, Shift::Day]);
            let range = s.a.max(s.b).max(1) - s.a.min(s.b).min(1);
            assert_eq!((s.cost, s.is_near, s.is_within), (price(s.a, s.b), is_near, price(s.a, 3) <= 4), "{s:?}");
            assert_eq!((s.is_rested, s.range), (is_rested, range), "{s:?}");
            assert_eq!(model.check(&s), Ok(()));
        }
    }
}

#[test]
fn a_fault_in_the_data_of_a_call_is_an_error() {
    csp! {
        model Short(weights: &[i8], on_data: bool) {
            var x: [i8; 2] in 0..3;
            let known = [1, 2];
            if on_data { x[0] == weighted(known, weights); } else { weighted(x, weights) == 0; }
        }
    }
    assert!(Short::new(&[1], false).unwrap_err().to_string().contains("index 1 is out of range"));
    assert!(Short::new(&[1], true).unwrap_err().to_string().contains("a fault in its data"));
    assert_eq!(Short::new(&[0, 1], true).unwrap().count(), Ok(3));
}

#[test]
fn the_new_names_stay_the_users() {
    fn penalty() -> i32 {
        2
    }
    fn count_distinct(values: &[i32]) -> usize {
        values.len()
    }
    csp! {
        constraint function(a) = a > 0;

        model Names {
            var x in 0..9;
            var function in 0..2;
            x == penalty() + count_distinct(&[1, 1]);
        }
    }
    impl Names {
        fn possible(&self) -> &'static str {
            "own"
        }
    }
    let model = Names::new().unwrap();
    assert_eq!((model.solve().solution().unwrap().x, model.possible()), (4, "own"));
}
