//! Rules on the members of global constraints.

use std::collections::BTreeMap;

use csp_runtime::prelude::*;

use crate::agreement::{agree, brute_force, dice};
use crate::bounds;

/// A kind of constraint, three variables, and the variable that must be positive for it to hold, if any.
type Statement = (usize, [usize; 3], Option<usize>);

csp! {
    model Random(statements: &[Statement]) {
        var x: [i32; 5] in 0..4;
        for &(kind, [a, b, c], guard) in statements {
            if guard.is_none() || x[guard.unwrap_or(0)] > 0 {
                if kind == 0 { all_different([x[a], x[b], x[c]]); }
                if kind == 1 { increasing([x[a], x[b] + 1, x[c]]); }
                if kind == 2 && a < 2 { no_overlap([x[a], x[b], x[c]], [1, x[4], 2]); }
                if kind == 2 && a >= 2 { no_overlap([x[a]..x[a] + 1, x[b]..x[b] + x[4], x[c]..x[c] + 2]); }
                if kind == 3 && a < 2 { cumulative([x[a], x[b], x[c]], [2, x[4], 1], [2, 1, x[3]], x[0] + 1); }
                if kind == 3 && a >= 2 {
                    cumulative([(x[a]..x[a] + 2, 2), (x[b]..x[b] + x[4], 1), (x[c]..x[c] + 1, x[3])], x[0] + 1);
                }
                if kind == 4 { all_different(x[i] for i in [a, b, c] if x[i] != 0); }
                if kind == 5 { !all_different([x[a], x[b], x[c]]) || increasing([x[a], x[b], x[c]]); }
                if kind == 6 { x[a] <= x[b]; }
                if kind == 7 { x[a] <= x[b] || x[b] <= x[c]; }
            }
        }
        minimize x[0] - x[1] + 2 * x[2];
    }

    rule strict: all_different([x, y, ..]), x <= y => x < y;
    rule spread: all_different([x, y, z, ..]), x <= y, y <= z => x + 2 <= z;
    rule sorted: increasing([x, y, ..]) => x <= y;
    rule order: no_overlap([a..a + d, b..b + e, ..]), a <= b, d > 0, e > 0 => a + d <= b;
    rule ends: no_overlap([a..p, b..q, ..]), a <= b, hi(a) < lo(p), hi(b) < lo(q) => p <= b;
    rule fits: cumulative([(a..a + d, p), ..], c), d > 0 => p <= c;
    rule heavy: cumulative([a, b, ..], [d, e, ..], [p, q, ..], c), a <= b, e > 0, lo(p) + lo(q) > hi(c) => a + d <= b;

    model Pairs(together: bool) {
        var x, y, z: i32 in 0..=9;
        if together { all_different([z, y, x]); } else { all_different([x, z]); all_different([y, z]); }
        x <= y;
    }

    model Machine {
        var a, b, c: i32 in 0..=20;
        no_overlap([c..c + 1, b..b + 2, a..a + 5]);
        a <= b;
    }

    model Clash {
        var x, y, z: i64 in 0..=1_000_000_000_000i64;
        all_different([x, y, z]);
        z <= 5;
        x <= y;
        y <= x;
    }
}

fn holds(&(kind, [a, b, c], guard): &Statement, x: &[i32]) -> bool {
    let (a, b, c) = (x[a], x[b], x[c]);
    let load = |durations: [i32; 3], demands: [i32; 3]| {
        let at = |time| {
            (0..3).filter(|&t| ([a, b, c][t]..[a, b, c][t] + durations[t]).contains(&time)).map(|t| demands[t]).sum()
        };
        (0..8).map(at).max().unwrap_or(0)
    };
    let differ = |ignored| [(a, b), (a, c), (b, c)].iter().all(|&(p, q)| p != q || p == ignored);
    let kinds = [
        differ(-1),
        a <= b + 1 && b < c,
        load([1, x[4], 2], [1; 3]) <= 1,
        load([2, x[4], 1], [2, 1, x[3]]) <= x[0] + 1,
        differ(0),
        !differ(-1) || a <= b && b <= c,
        a <= b,
        a <= b || b <= c,
    ];
    guard.is_some_and(|guard| x[guard] == 0) || kinds[kind]
}

#[test]
fn rules_on_lists_change_no_answer() {
    let (mut below, mut fired) = (dice(5), BTreeMap::new());
    for _ in 0..60 {
        let statement = |at| {
            let first = below(5);
            let kind = if at < 2 { below(6) } else { 6 + below(2) };
            (kind, [first, (first + 1 + below(2)) % 5, (first + 2 + below(4)) % 5], (below(3) == 0).then(|| below(5)))
        };
        let statements: Vec<Statement> = (0..5).map(statement).collect();
        let expected = brute_force(5, 4, |x| statements.iter().all(|statement| holds(statement, x)));
        let model = Random::new(&statements).unwrap();
        let readers = (|found: RandomSolution| found.x.to_vec(), |x: &[i32]| x[0] - x[1] + 2 * x[2]);
        agree(|| model.solver(), readers, &expected, &mut fired, &format!("{statements:?}"));
    }
    assert!(fired.len() == 7 && fired.values().all(|&count| count > 0), "{fired:?}");
}

#[test]
fn a_pattern_matches_any_places_of_one_list() {
    assert_eq!(bounds!(Pairs::new(true).unwrap().propagate().unwrap().y), (1, 9));
    assert_eq!(bounds!(Pairs::new(false).unwrap().propagate().unwrap().y), (0, 9));
    assert_eq!(bounds!(Machine::new().unwrap().propagate().unwrap().b), (5, 20));
}

#[test]
fn conflicts_and_traces_see_through_a_pattern() {
    let model = Clash::new().unwrap();
    let conflict = model.conflict().unwrap().to_string();
    assert!(
        conflict.contains("all_different") && conflict.contains("y <= x") && !conflict.contains("z <= 5"),
        "{conflict}"
    );
    let trace = model.solver().trace().to_string();
    assert!(trace.contains("rule `strict`") && trace.contains("all_different([x, ..])"), "{trace}");
}
