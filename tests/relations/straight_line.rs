//! Relations whose propagator the macro writes as straight-line code, against their formulas.

use csp_runtime::csp;
use csp_runtime::harness::Dice;

csp! {
    relation larger(x: -2..=6, y: 0..=8, z: -2..=8) = z == max(x, y);
    // Its values need more than one word.
    relation banded(x: 0..=31, y: 0..=31, z: 0..=3) = z == (x / 10 + y / 14) % 4;

    model Uses(is_banded: bool, allowed: &[Vec<i64>; 3]) {
        var v: [i64; 3] in -3..=40;
        for i in 0..3 {
            v[i] in allowed[i];
        }
        if is_banded { banded(v[0], v[1], v[2]); } else { larger(v[0], v[1], v[2]); }
    }
}

fn holds(is_banded: bool, [x, y, z]: [i64; 3]) -> bool {
    if is_banded {
        (0..32).contains(&x) && (0..32).contains(&y) && z == (x / 10 + y / 14) % 4
    } else {
        (-2..=6).contains(&x) && (0..=8).contains(&y) && z == x.max(y)
    }
}

#[test]
fn they_keep_exactly_the_values_of_the_rows_that_are_left() {
    assert_eq!(Uses::PLAN.matches("straight-line code").count(), 2, "{}", Uses::PLAN);
    for seed in 0..120 {
        let (mut dice, is_banded) = (Dice::new(seed), seed % 2 == 0);
        let allowed: [Vec<i64>; 3] = if is_banded { [32, 32, 4] } else { [9; 3] }
            .map(|most| (0..dice.int(1..=6)).map(|_| dice.int(-3..=most)).collect());
        let mut rows = Vec::new();
        for &x in &allowed[0] {
            for &y in &allowed[1] {
                rows.extend(allowed[2].iter().map(|&z| [x, y, z]).filter(|&row| holds(is_banded, row)));
            }
        }
        rows.sort_unstable();
        rows.dedup();
        let model = Uses::new(is_banded, &allowed).unwrap();
        let left = model.propagate().map(|left| left.v.map(|domain| domain.iter().collect::<Vec<_>>()));
        let column = |at: usize| (-3..=40).filter(|&value| rows.iter().any(|row| row[at] == value)).collect();
        assert_eq!(left, (!rows.is_empty()).then(|| [0, 1, 2].map(column)), "seed {seed}");
        assert_eq!(model.solver().learning(true).count(), Ok(rows.len() as u128), "seed {seed}");
    }
}
