//! Lists of thousands of items, and fixpoints of thousands of steps.

use std::time::Duration;

use csp_runtime::prelude::*;

const LONG: usize = 1100;

csp! {
    /// Only the variables at `open` are not 0.
    model Folds(form: u8, open: &[usize], bound: i64) {
        var x: [i64; LONG] in -1..=2;
        var p: bool;
        for i in 0..LONG {
            if !open.contains(&i) {
                x[i] == 0;
            }
        }
        var total: i64 = sum(weight(i) * x[i] for i in 0..LONG);
        match form {
            0 => sum(weight(i) * x[i] for i in 0..LONG) <= bound,
            1 => p == (sum(x) == bound),
            2 => sum(x) != bound || p,
            3 => count(x[i] == 1 for i in 0..LONG) == x[0],
            5 => any(x[i] == bound + 1 for i in 0..LONG),
            6 => p == any(x[i] > bound for i in 0..LONG),
            7 => if p { any(x[i] > bound for i in 0..LONG); },
            _ => cardinality(x, [1, 2], [x[0], bound]),
        }
        maximize total;
    }
}

fn weight(position: usize) -> i64 {
    position as i64 % 7 - 2
}

fn fold_holds(form: u8, bound: i64, x: &[i64], p: bool, total: i64) -> bool {
    let (sum, count) = (x.iter().sum::<i64>(), |value| x.iter().filter(|&&item| item == value).count() as i64);
    match form {
        0 => total <= bound,
        1 => p == (sum == bound),
        2 => sum != bound || p,
        3 => count(1) == x[0],
        5 => count(bound + 1) > 0,
        6 => p == x.iter().any(|&item| item > bound),
        7 => !p || x.iter().any(|&item| item > bound),
        _ => count(1) == x[0] && count(2) == bound,
    }
}

#[test]
fn long_lists_agree_with_brute_force() {
    let open = [0, 64, LONG - 1];
    for (form, bound) in (0..8).flat_map(|form| [(form, 0), (form, 1)]) {
        let mut totals = Vec::new();
        for code in 0..128_i64 {
            let mut x = vec![0; LONG];
            (0..3).for_each(|digit| x[open[digit]] = (code >> (2 * digit)) % 4 - 1);
            let total = open.iter().map(|&at| weight(at) * x[at]).sum();
            totals.extend(fold_holds(form, bound, &x, code >= 64, total).then_some(total));
        }
        let model = Folds::new(form, &open, bound).unwrap();
        for learning in [false, true] {
            let mut solver = model.solver().learning(learning);
            assert_eq!(solver.count(), Ok(totals.len() as u128), "form {form}, bound {bound}");
            assert_eq!(solver.solve().solution().map(|best| best.total), totals.iter().copied().max());
        }
    }
}

#[test]
fn large_global_constraints_stop_at_a_limit() {
    csp! {
        model Large(n: usize, is_tour: bool) {
            var x: [usize; n] in 0..n;
            if is_tour { circuit(x); } else { cardinality(x, [0, 1, 2], [n / 4, n / 4, n / 4]); }
        }
    }
    for is_tour in [false, true] {
        assert_eq!(Large::new(50_000, is_tour).unwrap().solver().node_limit(2).solve(), Outcome::Unknown);
    }
}

#[test]
fn a_costly_function_is_not_tabulated_without_end() {
    fn is_rare(a: i32, b: i32, c: i32) -> bool {
        (a, b, c) == (1, 2, 3)
    }
    csp! {
        model Rare {
            var a in 0..4;
            var b, c in 0..1000;
            #[propagate(domain)]
            holds(is_rare(a, b, c));
        }
    }
    let mut solver = Rare::new().unwrap().solver().time_limit(Duration::ZERO);
    assert_eq!(solver.solve(), Outcome::Unknown);
}

#[test]
fn the_reasons_of_a_slow_fixpoint_are_found() {
    csp! {
        model Slow {
            var x, y, z in 0..20_000;
            var p: bool;
            x + y == z;
            z < x || p;
            search p;
        }
    }
    let model = Slow::new().unwrap();
    assert!(model.solver().learning(true).solve().solution().unwrap().p);
    assert_eq!(model.solver().assume(model.vars().p.eq(false)).conflict().map(|conflict| conflict.len()), Some(3));
}

#[test]
fn a_shuffled_chain_of_precedences_settles_in_linear_memory() {
    csp! {
        model Chain(n: usize, is_ring: bool) {
            var x: [i64; n] in 0..1_000_000_000;
            for i in 1..n + usize::from(is_ring) {
                x[(i - 1) * 7919 % n] < x[i * 7919 % n];
            }
            minimize max(x);
        }
    }
    for (is_ring, outcome) in [(false, Outcome::Optimal(4999)), (true, Outcome::Infeasible)] {
        let mut solver = Chain::new(5000, is_ring).unwrap().solver().learning(true);
        let memory = allocation_counter::measure(|| assert_eq!(solver.solve().map(|best| best.objective()), outcome));
        assert!(memory.bytes_max < 50 << 20, "{} bytes", memory.bytes_max);
    }
}

#[test]
fn a_function_that_never_holds_fails_however_many_pairs_it_has() {
    fn never(_: i32, _: i32) -> bool {
        false
    }
    csp! {
        model Never(size: i32) {
            var a, b in 0..size;
            holds(never(a, b));
        }
    }
    for size in [1, 30, 100] {
        let model = Never::new(size).unwrap();
        assert!(model.propagate().is_none());
        assert_eq!(model.solver().learning(true).solve(), Outcome::Infeasible);
    }
}
