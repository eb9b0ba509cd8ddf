//! Objectives in order of priority, and soft constraints.

use std::time::Duration;

use csp_runtime::prelude::*;

csp! {
    model Ordered(w: [i64; 3]) {
        var x, y, z: i64 in 0..4;
        x + y + z in 3..=6;
        minimize (abs(w[0] * x - y), -(w[1] * y + z), w[2] * x);
    }

    model Wishes(weights: &[i64]) {
        var x: [u8; 3] in 0..3;
        var strict: bool;
        #[soft(weights[i])]
        #[label("wish {i}")]
        for i in 0..3 { x[i] == 2; }
        #[soft]
        if strict { x[0] < x[1]; x[1] < x[2]; } else { all_different(x); }
        sum(x) <= 4;
    }

    model Both {
        var first, second: Wishes(&[1, 2, 3]);
        maximize (-penalty(), first.x[0]);
        #[soft(10)]
        first.x[2] != second.x[2];
    }
}

#[test]
fn tuples_compare_as_in_rust() {
    for w in [[1, 1, 1], [2, -1, -1], [0, 0, 3], [5, 2, -2]] {
        let model = Ordered::new(w).unwrap();
        let value = |s: &OrderedSolution| ((w[0] * s.x - s.y).abs(), -(w[1] * s.y + s.z), w[2] * s.x);
        assert!(model.solutions().all(|s| s.objective() == value(&s)));
        let best = model.solutions().map(|s| value(&s)).min().unwrap();
        let limited = model.solver().time_limit(Duration::from_secs(60));
        for solver in [model.solver(), model.solver().learning(false), model.solver().threads(2), limited] {
            let mut seen = Vec::new();
            let outcome = solver.on_solution(|s| seen.push(s.objective())).solve();
            assert!(matches!(&outcome, Outcome::Optimal(s) if s.objective() == best), "{outcome:?}");
            assert!(seen.is_sorted_by(|a, b| a > b) && seen.last() == Some(&best), "{seen:?}");
        }
    }
    let best = Ordered::new([1, 1, 1]).unwrap().solve().solution().unwrap();
    let stored = serde_json::to_string(&best).unwrap();
    assert_eq!(serde_json::from_str::<OrderedSolution>(&stored).unwrap().objective(), best.objective());
}

fn penalty(s: &WishesSolution, weights: [i64; 3]) -> i64 {
    let wishes: i64 = (0..3).filter(|&i| s.x[i] != 2).map(|i| weights[i]).sum();
    let [a, b, c] = s.x;
    wishes + if s.strict { i64::from(a >= b) + i64::from(b >= c) } else { i64::from(a == b || b == c || a == c) }
}

#[test]
fn the_penalty_is_the_weight_of_what_is_broken() {
    let model = Wishes::new(&[5, 0, 3]).unwrap();
    assert_eq!(model.count(), Ok(2 * 23));
    for s in model.solutions() {
        assert_eq!((s.objective(), model.check(&s)), (penalty(&s, [5, 0, 3]), Ok(())));
        assert_eq!(model.broken(&s).iter().map(|broken| broken.weight()).sum::<i64>(), s.objective());
    }
    let Outcome::Optimal(best) = model.solve() else { panic!() };
    let broken = model.broken(&best);
    assert_eq!((best.objective(), broken.len(), broken[0].label()), (1, 2, Some("wish 1")));
    assert_eq!(broken[0].origin().loop_values, [("i", "1".to_owned())]);
    assert!(Wishes::new(&[1, -1, 1]).unwrap_err().to_string().contains("a weight is never negative"));
}

#[test]
fn parts_add_to_the_penalty() {
    let model = Both::new().unwrap();
    let value = |s: &BothSolution| {
        let total = penalty(&s.first, [1, 2, 3])
            + penalty(&s.second, [1, 2, 3])
            + 10 * i64::from(s.first.x[2] == s.second.x[2]);
        (-total, s.first.x[0].into())
    };
    let best = model.solve().solution().unwrap();
    assert_eq!(Some(best.objective()), model.solutions().map(|s| value(&s)).max());
    assert_eq!((best.objective(), best.second.objective()), (value(&best), penalty(&best.second, [1, 2, 3])));
    assert_eq!(-model.broken(&best).iter().map(|broken| broken.weight()).sum::<i64>(), best.objective().0);
}

#[test]
fn a_soft_constraint_is_in_no_conflict() {
    let model = Wishes::new(&[1, 1, 1]).unwrap();
    let conflict = model.solver().assume_all(model.vars().x.map(|x| x.eq(2))).conflict().unwrap();
    assert_eq!(conflict.len(), 4, "{conflict}");
    assert!(!conflict.to_string().contains("wish"));
}
