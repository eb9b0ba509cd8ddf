use csp_runtime::prelude::*;

use crate::{assert_solutions, brute_force, domains, values};

csp! {
    model Paper {
        var x in 4..=10;
        var y in 2..=7;
        #[propagate(constructive)]
        x - y == 1 || y - x == 1;
    }

    model Chains {
        var x, y, z in 0..=9;
        #[propagate(constructive)]
        (x < y && y < z && z <= 3) || (x > y && y > z && (z >= 7 || (z >= 5 && x + y >= 17)));
    }

    model Overlapping(d: &[Vec<i32>; 3], extra: bool) {
        var x in &d[0];
        var y in &d[1];
        var z in &d[2];
        let far = abs(x - z) > 8;
        #[propagate(constructive)]
        x < y && (y * z == 6 || z < 0 && !far) || extra && x / y == z || all_different([x, y + 1, z]) && x + y + z == 0;
    }

    model Windows(windows: &[(i64, i64)]) {
        var start: i64 in 0..=1_000_000_000_000;
        var is_cancelled, is_planned: bool;
        if is_planned {
            #[propagate(constructive)]
            is_cancelled || any(start >= from && start + 10 <= to for &(from, to) in windows);
        }
    }

    model Cycle {
        var x, y in 0..=1_000_000_000;
        #[propagate(constructive)]
        (x < y && y < x) || x + y == 3;
    }
}

#[test]
fn the_papers_example() {
    let model = Paper::new().unwrap();
    let left = model.propagate().unwrap();
    assert_eq!((values!(left.x), values!(left.y)), (Vec::from_iter(4..=8), Vec::from_iter(3..=7)));
    assert_solutions!(model, 8);
}

#[test]
fn each_disjunct_runs_to_its_own_fixpoint() {
    let left = Chains::new().unwrap().propagate().unwrap();
    assert_eq!(
        [values!(left.x), values!(left.y), values!(left.z)],
        [vec![0, 1, 7, 8, 9], vec![1, 2, 6, 7, 8], vec![2, 3, 5, 6, 7]]
    );
}

#[test]
fn overlapping_disjuncts_give_each_solution_once() {
    for seed in 0..12 {
        let (d, extra) = (domains(seed), seed % 2 == 0);
        let meaning = |x: i32, y: i32, z: i32| {
            x < y && (y * z == 6 || z < 0 && (x - z).abs() <= 8)
                || extra && y != 0 && x / y == z
                || x != y + 1 && x != z && y + 1 != z && x + y + z == 0
        };
        assert_solutions!(Overlapping::new(&d, extra).unwrap(), brute_force(&d, meaning).len());
    }
}

#[test]
fn cuts_wide_holes_once_it_must_hold() {
    let model = Windows::new(&[(5, 17), (100, 105), (900_000_000_000, 900_000_000_010)]).unwrap();
    let planned = || model.solver().assume(model.vars().is_planned.eq(true));
    assert_eq!(planned().propagate().unwrap().start.max(), 1_000_000_000_000);
    let kept = || planned().assume(model.vars().is_cancelled.eq(false));
    assert_eq!(values!(kept().propagate().unwrap().start), [5, 6, 7, 900_000_000_000]);
    assert_eq!(kept().learning(true).solutions().count(), 4);
}

#[test]
fn a_slow_disjunct_does_not_stall_it() {
    assert!(Cycle::new().unwrap().propagate().unwrap().x.contains(3));
}
