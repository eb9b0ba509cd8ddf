//! Cycles of precedences over domains too wide to creep through. A hang is the failure.

use std::time::Duration;

use csp_runtime::prelude::*;
use csp_runtime::{Solution, Solver};

use crate::random::{Dice, replay};

const TOP: i64 = 1_000_000_000_000;
/// It only turns a hang into a failure.
const LIMIT: Duration = Duration::from_secs(20);

csp! {
    /// The form with the number `kind` has no solution.
    model Cycle(kind: usize) {
        var a, b, c: i64 in 0..TOP;
        var d in 1..=1000;
        var pick in 0..2;
        var on: bool;
        var end: i64 = a + 5;
        on;
        match kind {
            0 => { a < b; a == b; }
            1 => { b == a + 5; b <= c; c <= a; }
            2 => { end <= b; b <= a; }
            3 => { let long: i64 = a + d; long <= b; b <= a; }
            4 => { b == a + d; c == b + d; c <= a + 1; }
            5 => { if on { a == b + 1; } a <= b; }
            6 => { on == (a == b); b < a; }
            7 => { on != (a <= b); a <= b; }
            8 => { max(a, c) < b; b <= a; }
            9 => { c == max(a, b); a < c; b < c; }
            10 => { c == min(a, b); c < a; c < b; }
            11 => { abs(a - 500) + 500 < b; b <= a; }
            12 => { a + b == TOP; b + c == TOP; a < c; }
            13 => { [a, b][pick] == c; a < c; b < c; }
            14 => { pick == 1; [a, b][pick] < c; c <= b; }
            15 => { 2 * a < 3 * b; 3 * b < 2 * a; }
            16 => { a / 60 < b / 60; b <= a; }
            17 => { a * on < b; b == a; }
            18 => { lex_le([a, 1], [b, 0]); b <= a; }
            19 => { increasing([a, b, c]); a == c + 1; }
            20 => { a + TOP / 2 == b; b < a + TOP / 2; }
            21 => { (if on { a + 1 } else { c }) == b; b <= a; }
            22 => { a + b + d + pick == c + 3; b >= 3; c <= a; }
            23 => { b == 2 * a; c == 2 * a + 1; c <= b; }
            24 => { a in b + 1..=c; c == b; }
            25 => { (a - 9) % (b - 5) > b + 9; }
            26 => { a / d > b; b >= a; }
            27 => { a * pick > b; b >= a; }
            _ => { d == 1; a % TOP + d == b; b == a; }
        }
    }

    model Ring(n: usize) {
        var start, end: [i64; n] in 0..TOP;
        for i in 0..n {
            end[i] == start[i] + 5;
            end[i] <= start[(i + 7) % n];
        }
    }

    /// `(result, kind, x, y, gap)` bounds `result` by `x + gap`, or by the greater or the lesser of `x` and `y`.
    model Net(n: usize, width: i64, links: &[(usize, u8, usize, usize, i64)], floors: &[i64], optional: usize) {
        var t: [i64; n] in 0..=width;
        var on: [bool; optional];
        for i in 0..n {
            t[i] >= floors[i];
        }
        for (k, &(result, kind, x, y, gap)) in links.iter().enumerate() {
            if (if k < optional { on[k] } else { true }) {
                match kind {
                    0 => t[result] >= t[x] + gap,
                    1 => t[result] == t[x] + gap,
                    2 => t[result] >= max(t[x], t[y]) + gap,
                    _ => t[result] >= min(t[x], t[y]) + gap,
                }
            }
        }
        maximize count(on);
        search on by input_order, max_value;
        search t by input_order, min_value;
    }
}

fn assert_refuted<S: Solution>(solver: Solver<S>, what: &str) {
    let mut solver = solver.time_limit(LIMIT).node_limit(100);
    assert!(solver.propagate().is_none(), "{what}");
    for learning in [false, true] {
        solver = solver.learning(learning);
        assert!(matches!(solver.solve(), Outcome::Infeasible), "{what}");
        assert_eq!((solver.count(), solver.solutions().count(), solver.stats().complete), (Ok(0), 0, true), "{what}");
    }
}

#[test]
fn every_form_of_cycle_is_refuted_without_search() {
    for kind in 0..=28 {
        let model = Cycle::new(kind).unwrap();
        assert_refuted(model.solver(), &format!("kind {kind}"));
        assert!(model.solver().time_limit(LIMIT).conflict().is_some_and(|found| found.is_minimal()), "kind {kind}");
        let trace = model.solver().time_limit(LIMIT).trace();
        assert_eq!((trace.cut(), trace.nodes().len(), replay(&trace).len()), (None, 1, 0), "kind {kind}");
    }
}

#[test]
fn a_long_ring_of_tasks_is_refuted() {
    assert_refuted(Ring::new(500).unwrap().solver(), "the ring");
}

#[test]
fn a_conflict_and_a_trace_name_the_cycle() {
    let model = Cycle::new(0).unwrap();
    let conflict = model.conflict().unwrap().to_string();
    assert!(conflict.starts_with("these 2") && conflict.contains("`a < b`") && conflict.contains("`a == b`"));
    let trace = model.solver().trace();
    assert_eq!(trace.nodes()[0].steps.last().unwrap().rule.as_deref(), Some("cycle of precedences"));
}

#[test]
fn a_cycle_that_a_maximum_ends_is_followed_to_its_end() {
    csp! {
        model Sinking {
            var a, b, floor: i64 in 0..TOP;
            floor <= 7;
            a < max([a, b, floor]);
            b + 2 < max([a, b, floor]);
        }
    }
    let left = Sinking::new().unwrap().solver().time_limit(LIMIT).propagate().unwrap();
    assert_eq!((left.a.max(), left.b.max()), (6, 4));
}

/// Whether some choice of a source for each minimum leaves the links a solution, by Bellman and Ford.
fn is_feasible(links: &[(usize, u8, usize, usize, i64)], floors: &[i64], width: i64) -> bool {
    (0..1_u32 << links.len()).any(|choice| {
        let mut arcs = Vec::new();
        for (k, &(result, kind, x, y, gap)) in links.iter().enumerate() {
            match kind {
                0 => arcs.push((x, gap, result)),
                1 => arcs.extend([(x, gap, result), (result, -gap, x)]),
                2 => arcs.extend([(x, gap, result), (y, gap, result)]),
                _ => arcs.push((if choice >> k & 1 == 0 { x } else { y }, gap, result)),
            }
        }
        let mut times = floors.to_vec();
        for &(from, gap, to) in (0..floors.len()).flat_map(|_| &arcs) {
            times[to] = times[to].max(times[from] + gap);
        }
        arcs.iter().all(|&(from, gap, to)| times[to] >= times[from] + gap && times[to] <= width)
    })
}

#[test]
fn random_nets_agree_with_longest_paths() {
    let mut dropped = 0;
    for seed in 0..120 {
        let (mut dice, nodes) = (Dice(seed), [0, 1, 2, 3, 4]);
        let link = |dice: &mut Dice| {
            let [result, x, y] = [0; 3].map(|_| dice.pick(&nodes));
            (result, dice.pick(&[0, 1, 2, 3, 3]), x, y, dice.pick(&[-2, 0, 1, 1, 3]))
        };
        let links: Vec<_> = (0..6).map(|_| link(&mut dice)).collect();
        let floors = nodes.map(|_| dice.pick(&[0, 0, TOP / 3, TOP / 2]));
        let with = |on: u32| (0..6).filter(|&k| k >= 3 || on >> k & 1 == 1).map(|k| links[k]).collect::<Vec<_>>();
        let best = (0..8).filter(|&on| is_feasible(&with(on), &floors, TOP)).map(|on| on.count_ones().into()).max();
        dropped += usize::from(best.is_some_and(|best| best < 3));
        let model = Net::new(nodes.len(), TOP, &links, &floors, 3).unwrap();
        for learning in [false, true] {
            let outcome = model.solver().learning(learning).time_limit(LIMIT).solve().map(|found| found.objective());
            assert_eq!(outcome, best.map_or(Outcome::Infeasible, Outcome::Optimal), "{links:?} from {floors:?}");
        }
    }
    assert!(dropped > 20, "only {dropped} nets had a cycle to avoid");
}
