//! Rules with `<=>`.

use std::collections::BTreeMap;

use csp_runtime::prelude::*;

use crate::agreement::{agree, brute_force, dice, rule};

const GAP: i32 = 1;

/// A kind of constraint, two variables, and the variable that must be positive for it to hold, if any.
type Statement = (usize, usize, usize, Option<usize>);

csp! {
    constraint before(a, d, b) = a + d <= b;
    constraint near(a, b) = abs(a - b) <= 1;
    constraint far(a, b) = abs(a - b) > GAP;
    constraint apart(a, b) = a + GAP < b || b + GAP < a;
    constraint half(a, b) = a / 2 == b;
    constraint twice(a, b) = 2 * b <= a && a <= 2 * b + 1;

    model Random(statements: &[Statement]) {
        var x: [i32; 4] in 0..4;
        for &(kind, a, b, guard) in statements {
            if guard.is_none() || x[guard.unwrap_or(0)] > 0 {
                if kind < 3 { x[a] <= x[b]; }
                if kind == 3 { x[a] != x[b]; }
                if kind == 4 { before(x[a], 0, x[b]); }
                if kind == 5 { before(x[a], x[3] - 1, x[b]); }
                if kind == 6 { near(x[a], x[b]); }
                if kind == 7 { far(x[a], x[b]); }
                if kind == 8 { x[a] <= x[b] + 1; }
                if kind == 9 { twice(x[a], x[b]); }
                if kind == 10 { x[a] == max(x[b], x[0]); }
            }
        }
        minimize x[0] - x[1] + 2 * x[2];
    }

    rule antisymmetry: x <= y, y <= x <=> x == y;
    rule sharpen: x <= y, x != y <=> x < y;
    rule level: before(a, 0, b) <=> a <= b;
    rule neighbours: near(x, y), x != y <=> abs(x - y) == 1;
    rule either: far(x, y) <=> apart(x, y);
    rule halve: twice(a, b), a >= 0, b >= 0 <=> half(a, b);
    rule greatest: z == max(x, y) <=> x <= z, y <= z, z <= max(x, y);
}

csp! {
    model Equal(is_guarded: bool) {
        var x, y: i32 in 0..=9;
        var on: bool;
        x != 4;
        x <= y;
        if on || !is_guarded { y <= x; }
    }

    model Clash {
        var x, y, z: i64 in 0..=1_000_000_000_000i64;
        x <= y;
        z <= y;
        y <= x;
        x != y;
    }

    model Both {
        var x, y: i32 in 0..=9;
        x <= y;
        y <= x;
    }

    rule antisymmetry: x <= y, y <= x <=> x == y;
    rule absurd: x == y, x != y <=> false;
}

csp! {
    model Stated {
        var x, y: i32 in 0..=9;
        x == y;
    }
}

fn holds(&(kind, a, b, guard): &Statement, x: &[i32]) -> bool {
    let (a, b) = (x[a], x[b]);
    let near = (a - b).abs() <= 1;
    let kinds = [a != b, a <= b, a + x[3] - 1 <= b, near, !near, a <= b + 1, a / 2 == b, a == b.max(x[0])];
    guard.is_some_and(|guard| x[guard] == 0) || if kind < 3 { a <= b } else { kinds[kind - 3] }
}

#[test]
fn rewriting_changes_no_answer() {
    let (mut below, mut fired) = (dice(3), BTreeMap::new());
    for _ in 0..300 {
        let statement = |_| (below(11), below(3), below(3), (below(5) == 0).then(|| below(4)));
        let statements: Vec<Statement> = (0..4).map(statement).collect();
        let expected = brute_force(4, 4, |x| statements.iter().all(|statement| holds(statement, x)));
        let model = Random::new(&statements).unwrap();
        let readers = (|found: RandomSolution| found.x.to_vec(), |x: &[i32]| x[0] - x[1] + 2 * x[2]);
        agree(|| model.solver(), readers, &expected, &mut fired, &format!("{statements:?}"));
    }
    assert!(fired.len() == 7 && fired.values().all(|&count| count > 0), "{fired:?}");
}

#[test]
fn only_what_holds_unconditionally_is_rewritten() {
    for (is_guarded, size, count) in [(false, 9, 1), (true, 10, 0)] {
        let mut solver = Equal::new(is_guarded).unwrap().solver();
        assert_eq!(solver.propagate().unwrap().y.len(), size);
        assert_eq!(rule(&solver.stats(), "antisymmetry").fired, count);
    }
}

#[test]
fn the_premises_are_gone() {
    let (mut rewritten, mut stated) = (Both::new().unwrap().solver(), Stated::new().unwrap().solver());
    assert_eq!((rewritten.solutions().count(), stated.solutions().count()), (10, 10));
    assert_eq!(rewritten.stats().propagations, stated.stats().propagations);
}

#[test]
fn checks_conflicts_and_traces_speak_of_the_statements() {
    let both = Both::new().unwrap();
    let mut solution = both.solve().solution().unwrap();
    (solution.x, solution.y) = (1, 2);
    assert!(both.check(&solution).unwrap_err().to_string().contains("y <= x"));

    let model = Clash::new().unwrap();
    assert!(model.propagate().is_none());
    let conflict = model.conflict().unwrap().to_string();
    assert!(["x <= y", "y <= x", "x != y"].iter().all(|text| conflict.contains(text)), "{conflict}");
    assert!(!conflict.contains("z <= y") && !conflict.contains("=="), "{conflict}");
    let trace = model.solver().trace().to_string();
    assert!(trace.contains("rule `antisymmetry`"), "{trace}");
}
