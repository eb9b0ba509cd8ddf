//! Rules that keep only their strongest conclusion.

use std::collections::BTreeMap;

use csp_runtime::prelude::*;

use crate::agreement::{agree, brute_force, dice, rule};

/// A kind of constraint, two variables and a constant.
type Literal = (usize, usize, usize, i32);

csp! {
    constraint before(a, d, b) = a + d <= b;
    constraint within(a, b, d) = abs(a - b) <= d;

    model Random(clauses: &[Vec<Literal>]) {
        var x: [i32; 5] in 0..4;
        for clause in clauses {
            any(
                if kind < 2 { before(x[a], k, x[b]) }
                else if kind == 2 { before(x[a], x[4] - 1, x[b]) }
                else if kind == 3 { !before(x[a], k, x[b]) }
                else { within(x[a], x[b], k) }
                for &(kind, a, b, k) in clause
            );
        }
        minimize x[0] - x[1] + 2 * x[2];
    }

    model Path(arcs: &[(usize, i32, usize)], question: i32) {
        var x: [i32; 4] in 0..=1_000_000;
        var gap: i32 in 3..=4;
        var answer: bool;
        for &(a, d, b) in arcs { before(x[a], d, x[b]); }
        before(x[2], gap, x[3]);
        answer == before(x[0], question, x[3]);
    }

    rule chain: before(a, d, b), before(b, e, c) => before(a, d + e, c);
    rule triangle: within(a, b, d), within(b, c, e), d >= 0 => within(a, c, d + e);
}

fn holds(&(kind, a, b, k): &Literal, x: &[i32]) -> bool {
    let (a, b) = (x[a], x[b]);
    [a + k <= b, a + k <= b, a + x[4] - 1 <= b, a + k > b, (a - b).abs() <= k][kind]
}

#[test]
fn new_constants_change_no_answer() {
    let (mut below, mut fired) = (dice(9), BTreeMap::new());
    for _ in 0..100 {
        let clause = |at: usize| (0..=at % 2).map(|_| (below(5), below(4), below(4), below(5) as i32 - 2)).collect();
        let clauses: Vec<Vec<Literal>> = (0..5).map(clause).collect();
        let expected = brute_force(5, 4, |x| clauses.iter().all(|clause| clause.iter().any(|it| holds(it, x))));
        let model = Random::new(&clauses).unwrap();
        let readers = (|found: RandomSolution| found.x.to_vec(), |x: &[i32]| x[0] - x[1] + 2 * x[2]);
        agree(|| model.solver(), readers, &expected, &mut fired, &format!("{clauses:?}"));
    }
    assert!(fired.len() == 2 && fired.values().all(|&count| count > 0), "{fired:?}");
}

#[test]
fn the_longest_path_decides_every_weaker_question_once_its_gaps_are_fixed() {
    let arcs = [(0, 1, 2), (0, 2, 1), (1, 5, 2), (2, -20, 0)];
    for (question, is_fixed, answers) in [(11, true, 1), (6, true, 1), (12, true, 2), (11, false, 2)] {
        let model = Path::new(&arcs, question).unwrap();
        let gap = model.vars().gap;
        let mut solver = model.solver().assume(gap.ge(if is_fixed { 4 } else { 3 }));
        assert_eq!(solver.propagate().unwrap().answer.len(), answers, "{question}");
        assert!(rule(&solver.stats(), "chain").fired < 30);
    }
}

#[test]
fn a_cycle_that_gains_fails_and_is_explained() {
    let model = Path::new(&[(0, 2, 1), (0, 0, 3), (1, 5, 2), (2, -6, 0)], 0).unwrap();
    let mut solver = model.solver();
    assert!(solver.propagate().is_none());
    assert_eq!(rule(&solver.stats(), "chain").failed, 1);
    assert_eq!(model.conflict().unwrap().len(), 3);
    assert!(model.solver().trace().to_string().contains("rule `chain`"));
}
