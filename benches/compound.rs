//! Compound statements as the macro compiles them, against the same model through `dynamic`:
//! `cargo bench --bench compound [-- MODEL..]`. Both count the solutions, and the best of three times counts.

use std::time::Instant;

use csp::dice::Dice;
use csp_runtime::dynamic::{self, IntVar, Order, Split, abs, max};
use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver};

fn pairs(n: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..n).flat_map(|i| (0..i).map(move |j| (i, j)))
}

csp! {
    /// Paths of a knight through every square of a board of four rows.
    model Knight(columns: usize) {
        var x: [usize; 4 * columns] in 0..columns;
        var y: [usize; 4 * columns] in 0..4;
        all_different(4 * x[i] + y[i] for i in 0..4 * columns);
        for i in 1..4 * columns {
            abs(x[i] - x[i - 1]) == 1 && abs(y[i] - y[i - 1]) == 2 || abs(x[i] - x[i - 1]) == 2 && abs(y[i] - y[i - 1]) == 1;
        }
        search ([x[i], y[i]] for i in 0..4 * columns) by input_order, min_value;
    }

    /// Transmitters, whose frequencies keep their distances.
    model Frequencies(gaps: &[Vec<i64>], band: i64) {
        var f: [i64; gaps.len()] in 0..band;
        for (i, j) in pairs(gaps.len()) {
            abs(f[i] - f[j]) >= gaps[i][j];
        }
        search f by input_order, min_value;
    }

    /// Squares with sides from `n` down to 2.
    model Squares(n: usize, side: usize) {
        var x, y: [usize; n - 1] in 0..=side;
        for i in 0..n - 1 {
            x[i] + n - i <= side && y[i] + n - i <= side;
        }
        for (i, j) in pairs(n - 1) {
            x[i] + n - i <= x[j] || x[j] + n - j <= x[i] || y[i] + n - i <= y[j] || y[j] + n - j <= y[i];
        }
        search ([x[i], y[i]] for i in 0..n - 1) by input_order, min_value;
    }

    /// Tasks, each on one of three machines.
    model Machines(lengths: &[i64], horizon: i64) {
        var m: [u8; lengths.len()] in 0..3;
        var s: [i64; lengths.len()] in 0..horizon;
        for i in 0..lengths.len() {
            s[i] + lengths[i] <= horizon;
        }
        for (i, j) in pairs(lengths.len()) {
            if m[i] == m[j] { s[i] + lengths[i] <= s[j] || s[j] + lengths[j] <= s[i]; }
        }
        search ([m[i], s[i]] for i in 0..lengths.len()) by input_order, min_value;
    }

    /// Sites on a grid that are far apart by the longer axis, and by both together.
    model Sites(n: usize, side: i64) {
        var x, y: [i64; n] in 0..side;
        for (i, j) in pairs(n) {
            max(abs(x[i] - x[j]), abs(y[i] - y[j])) + abs(x[i] - x[j]) + abs(y[i] - y[j]) >= side;
        }
        for i in 1..n { x[i - 1] <= x[i]; }
        search ([x[i], y[i]] for i in 0..n) by input_order, min_value;
    }

    /// Sides of rectangles, whose areas differ by the sides of others.
    model Areas(n: usize, top: i64) {
        var x: [i64; n] in 1..=top;
        all_different(x);
        for i in 0..n {
            x[i] * x[(i + 1) % n] + x[(i + 2) % n] >= x[(i + 3) % n] * x[(i + 5) % n] - top;
            (x[i] + 2 * x[(i + 1) % n]) % 5 != i % 5;
        }
        search x by input_order, min_value;
    }
}

fn ints(model: &mut dynamic::Model, name: &str, n: usize, values: std::ops::Range<i64>) -> Vec<IntVar> {
    (0..n).map(|i| model.int(format!("{name}{i}"), values.clone())).collect()
}

fn in_turns(mut model: dynamic::Model, lists: &[&[IntVar]]) -> dynamic::Problem {
    let order = (0..lists[0].len()).flat_map(|i| lists.iter().map(move |list| list[i]));
    model.search(order, Order::InputOrder, Split::MinValue);
    model.build().unwrap()
}

fn knight(columns: usize) -> dynamic::Problem {
    let (mut model, n) = (dynamic::Model::new(), 4 * columns);
    let (x, y) = (ints(&mut model, "x", n, 0..columns as i64), ints(&mut model, "y", n, 0..4));
    model.require(dynamic::all_different((0..n).map(|i| x[i] * 4 + y[i])));
    for i in 1..n {
        let leap = |across: i32, up: i32| abs(x[i] - x[i - 1]).eq(across) & abs(y[i] - y[i - 1]).eq(up);
        model.require(leap(1, 2) | leap(2, 1));
    }
    in_turns(model, &[&x, &y])
}

fn frequencies(gaps: &[Vec<i64>], band: i64) -> dynamic::Problem {
    let mut model = dynamic::Model::new();
    let f = ints(&mut model, "f", gaps.len(), 0..band);
    pairs(gaps.len()).for_each(|(i, j)| model.require(abs(f[i] - f[j]).ge(gaps[i][j])));
    in_turns(model, &[&f])
}

fn squares(n: usize, side: usize) -> dynamic::Problem {
    let mut model = dynamic::Model::new();
    let [x, y] = ["x", "y"].map(|name| ints(&mut model, name, n - 1, 0..side as i64 + 1));
    (0..n - 1).for_each(|i| model.require((x[i] + (n - i)).le(side) & (y[i] + (n - i)).le(side)));
    let before = |xs: &[IntVar], i: usize, j: usize| (xs[i] + (n - i)).le(xs[j]);
    for (i, j) in pairs(n - 1) {
        model.require(dynamic::any([before(&x, i, j), before(&x, j, i), before(&y, i, j), before(&y, j, i)]));
    }
    in_turns(model, &[&x, &y])
}

fn machines(lengths: &[i64], horizon: i64) -> dynamic::Problem {
    let (mut model, n) = (dynamic::Model::new(), lengths.len());
    let (m, s) = (ints(&mut model, "m", n, 0..3), ints(&mut model, "s", n, 0..horizon));
    (0..n).for_each(|i| model.require((s[i] + lengths[i]).le(horizon)));
    let before = |i: usize, j: usize| (s[i] + lengths[i]).le(s[j]);
    pairs(n).for_each(|(i, j)| model.require(m[i].eq(m[j]).implies(before(i, j) | before(j, i))));
    in_turns(model, &[&m, &s])
}

fn sites(n: usize, side: i64) -> dynamic::Problem {
    let mut model = dynamic::Model::new();
    let [x, y] = ["x", "y"].map(|name| ints(&mut model, name, n, 0..side));
    for (i, j) in pairs(n) {
        let [across, up] = [&x, &y].map(|xs| move || abs(xs[i] - xs[j]));
        model.require((max([across(), up()]) + across() + up()).ge(side));
    }
    (1..n).for_each(|i| model.require(x[i - 1].le(x[i])));
    in_turns(model, &[&x, &y])
}

fn areas(n: usize, top: i64) -> dynamic::Problem {
    let mut model = dynamic::Model::new();
    let x = ints(&mut model, "x", n, 1..top + 1);
    model.require(dynamic::all_different(x.clone()));
    for i in 0..n {
        let at = |step: usize| x[(i + step) % n];
        model.require((at(0) * at(1) + at(2)).ge(at(3) * at(5) - top));
        model.require(((at(0) + at(1) * 2) % 5).ne(i % 5));
    }
    in_turns(model, &[&x])
}

/// The count, the failures and the seconds.
fn measure<S: Solution>(solver: impl Fn() -> Solver<S>, learning: bool) -> (u128, u64, f64) {
    let run = |_| {
        let (mut solver, began) = (solver().learning(learning), Instant::now());
        let count = solver.count().unwrap();
        (count, solver.stats().failures, began.elapsed().as_secs_f64())
    };
    (0..3).map(run).min_by(|a, b| a.2.total_cmp(&b.2)).unwrap()
}

/// `build` gives both models at a size. Learning gets the second of `sizes`.
fn race<S: Solution>(name: &str, sizes: [usize; 2], build: impl Fn(usize) -> (Solver<S>, dynamic::Problem)) {
    let chosen: Vec<String> = std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if !chosen.is_empty() && !chosen.iter().any(|it| it == name) {
        return;
    }
    print!("| {name} |");
    for (size, learning) in sizes.into_iter().zip([false, true]) {
        let (ours, theirs) = (measure(|| build(size).0, learning), measure(|| build(size).1.solver(), learning));
        assert_eq!(ours.0, theirs.0);
        print!(" {size} | {} | {} | {:.3} | {:.3} | {:.1}x |", ours.1, theirs.1, ours.2, theirs.2, theirs.2 / ours.2);
    }
    println!();
}

fn main() {
    let columns = " Size | Failures | `dynamic` | Seconds | `dynamic` | Faster by |";
    println!("| Model | Plain:{columns} Learning:{columns}\n|---|{}", "--:|".repeat(12));
    race("knight", [5, 4], |n| (Knight::new(n).unwrap().solver(), knight(n)));
    race("frequencies", [12, 12], |n| {
        let (mut dice, band) = (Dice(0), 6 * n as i64);
        let gaps: Vec<_> = (0..n).map(|_| dice.list(n, 5, 20)).collect();
        (Frequencies::new(&gaps, band).unwrap().solver(), frequencies(&gaps, band))
    });
    race("squares", [11, 14], |n| {
        // The greatest side that is too short for their area.
        let side = (n * (n + 1) * (2 * n + 1) / 6).isqrt();
        (Squares::new(n, side).unwrap().solver(), squares(n, side))
    });
    race("machines", [8, 9], |n| {
        let lengths = Dice(0).list(n, 3, 9);
        let horizon = (lengths.iter().sum::<i64>() - 1) / 3;
        (Machines::new(&lengths, horizon).unwrap().solver(), machines(&lengths, horizon))
    });
    race("sites", [9, 12], |side| (Sites::new(7, side as i64).unwrap().solver(), sites(7, side as i64)));
    race("areas", [12, 10], |n| (Areas::new(n, n as i64 + 1).unwrap().solver(), areas(n, n as i64 + 1)));
}
