//! On random models, rules change neither the solutions nor the optimum, in either engine.

use std::collections::BTreeSet;

use csp_runtime::prelude::*;

const VARIABLES: usize = 5;
const KINDS: usize = 9;

/// A kind of constraint, three variables and a constant.
type Literal = (usize, usize, usize, usize, i32);

/// Two literals and a connective.
type Statement = (Literal, Literal, usize);

csp! {
    constraint before(a, b) = a < b;
    constraint gap(a, d, b) = a + d <= b;
    #[propagate(rules)]
    constraint plus(x, y, z) = x + y == z;
    #[propagate(rules)]
    constraint larger(x, y, z) = max(x, y) == z;

    model Random(domains: &[Vec<i32>], statements: &[Statement], weights: &[i32]) {
        var x: [i32; VARIABLES] in -3..=4;
        var truth: [[bool; 2]; statements.len()];
        for i in 0..VARIABLES {
            x[i] in domains[i];
        }
        for (s, &(first, second, connective)) in statements.iter().enumerate() {
            for (side, (kind, a, b, c, k)) in [first, second].into_iter().enumerate() {
                let t = truth[s][side];
                if kind == 0 { t == (x[a] < x[b]); }
                if kind == 1 { t == (x[a] <= x[b]); }
                if kind == 2 { t == (x[a] == x[b]); }
                if kind == 3 { t == (x[a] + k > x[b]); }
                if kind == 4 { t == before(x[a], x[b]); }
                if kind == 5 { t == gap(x[a], x[c], x[b]); }
                if kind == 6 { t == gap(x[a], k, -x[b]); }
                if kind == 7 { t == plus(x[a], x[b], x[c]); }
                if kind == 8 { t == larger(x[a], x[b], x[c]); }
            }
            if connective == 0 { truth[s][0]; }
            if connective == 1 { truth[s][0] || truth[s][1]; }
            if connective == 2 { truth[s][0] != truth[s][1]; }
            if connective == 4 {
                #[propagate(constructive)]
                x[first.1] < x[first.2] || before(x[second.1], x[second.2]) && plus(x[0], x[1], x[2]);
            }
            if connective == 5 {
                #[propagate(domain)]
                before(x[first.1], x[first.2]) || x[second.1] / x[second.2] <= x[second.3];
            }
            if connective == 3 {
                if truth[s][0] { x[second.1] < x[second.2]; } else { x[second.1] != x[second.3]; }
            }
        }
        minimize sum(weights[i] * x[i] for i in 0..VARIABLES);
    }

    rule strict: x < y, y < z => x < z;
    rule mixed: x <= y, y < z => x < z;
    rule loose: x <= y, y <= z => x <= z;
    rule antisymmetry: x <= y, y <= x => x == y;
    rule substitution: x == y, y != z => x != z;
    rule sharpen: x <= y, x != y => x < y;
    rule asymmetry: x < y, y <= x => false;
    rule skip: x < y, y < z => x + 2 <= z;
    rule chain: before(a, b), before(b, c) => before(a, c);
    rule forward: gap(a, d, b), d > 0 => before(a, b);
    rule level: gap(a, 0, b) => a <= b;
    rule backward: !gap(a, d, b), d in [-2, 0, 1] => b <= a;
    rule up: plus(x, y, z) => z in dom(x) + dom(y);
    rule down: plus(x, y, z) => x in lo(z) - hi(y)..=hi(z) - lo(y);
    rule commute: plus(x, y, z) => plus(y, x, z);
    rule grows: plus(x, y, z), y >= 0 => gap(x, y, z), x <= z;
    rule function: plus(x, y, z), plus(x, y, w) => z == w;
    rule one_of: larger(x, y, z) => z == x || z == y, x <= z, z >= max(lo(x), lo(y));
    rule other: larger(x, y, z), hi(x) < lo(z) => y == z;
    rule quotient: x / y <= z => y != 0;
    rule near: larger(x, y, z), x < y => abs(z - y) < 1, z / 2 == y / 2;
}

fn literal_holds((kind, a, b, c, k): Literal, x: &[i32]) -> bool {
    let (a, b, c) = (x[a], x[b], x[c]);
    [a < b, a <= b, a == b, a + k > b, a < b, a + c <= b, a + k <= -b, a + b == c, a.max(b) == c][kind]
}

fn statement_holds(&(first, second, connective): &Statement, x: &[i32]) -> bool {
    let (p, q) = (literal_holds(first, x), literal_holds(second, x));
    let (ordered, a, b, c) = (x[first.1] < x[first.2], x[second.1], x[second.2], x[second.3]);
    match connective {
        0 => p,
        1 => p || q,
        2 => p != q,
        3 => (p && a < b) || (!p && a != c),
        4 => ordered || (a < b && x[0] + x[1] == x[2]),
        _ => ordered || (b != 0 && a / b <= c),
    }
}

fn brute_force(domains: &[Vec<i32>], statements: &[Statement]) -> BTreeSet<Vec<i32>> {
    let extend = |prefixes: Vec<Vec<i32>>, domain: &Vec<i32>| {
        prefixes.iter().flat_map(|prefix| domain.iter().map(|&value| [&prefix[..], &[value]].concat())).collect()
    };
    let all = domains.iter().fold(vec![Vec::new()], extend);
    all.into_iter().filter(|x| statements.iter().all(|statement| statement_holds(statement, x))).collect()
}

#[test]
fn rules_change_no_answer() {
    let mut seed = 11u64;
    let mut below = |bound: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % bound
    };
    let (mut solvable, mut derived) = (0, 0);
    for _ in 0..200 {
        let domains: Vec<Vec<i32>> = (0..VARIABLES).map(|_| (-3..=4).filter(|_| below(5) < 3).collect()).collect();
        let weights: Vec<i32> = (0..VARIABLES).map(|_| below(7) as i32 - 3).collect();
        let statement = |_| {
            let mut literal =
                || (below(KINDS), below(VARIABLES), below(VARIABLES), below(VARIABLES), below(5) as i32 - 2);
            (literal(), literal(), below(6))
        };
        let statements: Vec<Statement> = (0..6).map(statement).collect();
        let expected = brute_force(&domains, &statements);
        let model = Random::new(&domains, &statements, &weights).unwrap();

        let found: Vec<Vec<i32>> = model.solutions().map(|solution| solution.x.to_vec()).collect();
        assert_eq!(found.len(), expected.len(), "{domains:?} {statements:?}");
        assert_eq!(BTreeSet::from_iter(found), expected, "{domains:?} {statements:?}");
        assert_eq!(model.count().unwrap(), expected.len() as u128, "{domains:?} {statements:?}");

        let best = expected.iter().map(|x| x.iter().zip(&weights).map(|(x, w)| i64::from(x * w)).sum::<i64>()).min();
        for learning in [false, true] {
            let mut solver = model.solver().learning(learning);
            assert_eq!(solver.solve().solution().map(|found| found.objective()), best, "{domains:?} {statements:?}");
            derived += solver.stats().derived;
        }
        solvable += usize::from(best.is_some());
    }
    assert!(solvable > 50 && derived > 1000, "{solvable} solvable, {derived} derived");
}
