//! A function in `holds` sees only values that its arguments can have.

use std::cell::{Cell, RefCell};
use std::collections::BTreeSet;

use csp_runtime::prelude::*;

use crate::{assert_solutions, domains, values};

thread_local! {
    static SEEN: RefCell<BTreeSet<(i32, i32)>> = const { RefCell::new(BTreeSet::new()) };
    static CALLS: Cell<u64> = const { Cell::new(0) };
}

fn accepts(a: i32, b: i32) -> bool {
    (a * a + 2 * b).rem_euclid(3) != 0
}

fn spy(a: i32, b: i32) -> bool {
    SEEN.with_borrow_mut(|seen| seen.insert((a, b)));
    accepts(a, b)
}

fn is_rare(a: i32, b: i32) -> bool {
    CALLS.set(CALLS.get() + 1);
    a == 3 * b + 2000
}

const W: [i32; 4] = [11, -7, 30, 12];

csp! {
    constraint plain(a, b) = holds(spy(a, b));
    constraint doubled(a, b) = plain(2 * a, b);
    #[propagate(domain)]
    constraint supported(a, b) = holds(spy(a, b));
    #[propagate(constructive)]
    constraint either(a, b) = holds(spy(a, b)) || b > 99;
    #[propagate(rules)]
    constraint ruled(a, b) = holds(spy(a, b));
    #[unproved]
    rule refused: !plain(a, b) => (a * a + 2 * b) % 3 == 0;

    model Forms(d: &[Vec<i32>; 3], form: usize) {
        var x in &d[0];
        var y in &d[1];
        var z in -1..=2;
        var odd = 2 * x + 1;
        let (square, share) = (x * x, 12 / z);
        var truth: bool;
        match form {
            0 => holds(spy(2 * x + 1, y)),
            1 => holds(spy(odd, x)),
            2 => truth == holds(spy(square, x + y)),
            3 => truth == holds(spy(share, y)),
            4 => truth == holds(spy(W[x], W[z])),
            5 => truth == plain(W[x], y),
            6 => doubled(x * z, y),
            7 => supported(3 * x, y),
            8 => truth == supported(share, y),
            9 => either(if x > 0 { 9 } else { 20 }, y),
            10 => ruled(x, y),
            11 => truth == ruled(W[x], 2 * y),
            12 => #[propagate(domain)] holds(spy(max(x, 2 * y), abs(x) + z)),
            13 => truth == holds(spy(W[0] / (form - 13), y)),
            14 => holds(spy(z + odd, z > x)),
            15 => { odd == 0 || odd == 3; holds(spy(odd, y)); }
            _ => if z > 0 { holds(spy(z, y)); },
        }
    }

    model Dense {
        var x, y in 0..=5;
        let total = x + y;
        holds(spy(total, 0));
        var seen = total;
    }

    model Wide {
        var x, y in 0..4000;
        #[propagate(domain)]
        holds(is_rare(x, y));
    }
}

/// The arguments of the function in each form, where they are defined.
fn arguments(form: usize, x: i32, y: i32, z: i32) -> Option<(i32, i32)> {
    let w = |i: i32| W.get(usize::try_from(i).ok()?).copied();
    Some(match form {
        0 | 15 => (2 * x + 1, y),
        1 => (2 * x + 1, x),
        2 => (x * x, x + y),
        3 | 8 => (12_i32.checked_div(z)?, y),
        4 => (w(x)?, w(z)?),
        5 => (w(x)?, y),
        6 => (2 * x * z, y),
        7 => (3 * x, y),
        9 => (if x > 0 { 9 } else { 20 }, y),
        10 => (x, y),
        11 => (w(x)?, 2 * y),
        12 => (x.max(2 * y), x.abs() + z),
        13 => return None,
        14 => (z + 2 * x + 1, (z > x).into()),
        _ => (z, y),
    })
}

#[test]
fn is_called_only_with_values_of_its_arguments() {
    for (form, d) in (0..17).flat_map(|form| (0..3).map(move |seed| (form, domains(form as u64 + 17 * seed)))) {
        let (mut possible, mut count) = (BTreeSet::new(), 0);
        for (&x, &y, z) in d[0].iter().flat_map(|x| d[1].iter().flat_map(move |y| (-1..=2).map(move |z| (x, y, z)))) {
            let given = arguments(form, x, y, z);
            possible.extend(given);
            count += match (form, given.is_some_and(|(a, b)| accepts(a, b))) {
                (2..=5 | 8 | 11 | 13, _) => 1,
                (15, _) if x != 1 => 0,
                (16, _) if z <= 0 => 2,
                (_, holds) => 2 * usize::from(holds),
            };
        }
        SEEN.take();
        let model = Forms::new(&d, form).unwrap();
        assert_solutions!(model, count);
        assert_eq!(model.conflict().is_some(), count == 0);
        assert_eq!(Vec::from_iter(SEEN.take().difference(&possible)), [&(0, 0); 0], "form {form} on {d:?}");
    }
}

#[test]
fn check_does_not_call_it_in_a_branch_that_is_not_taken() {
    let model = Forms::new(&[vec![1], vec![2], vec![]], 16).unwrap();
    SEEN.take();
    model.check(&FormsSolution { x: 1, y: 2, z: 0, odd: 3, truth: true }).unwrap();
    assert!(SEEN.take().is_empty());
}

#[test]
fn prunes_a_sum_that_has_every_value_between_its_bounds() {
    assert_eq!(values!(Dense::new().unwrap().propagate().unwrap().seen), [1, 2, 4, 5, 7, 8, 10]);
}

#[test]
fn new_makes_no_calls_over_wide_domains() {
    let model = Wide::new().unwrap();
    assert_eq!(CALLS.get(), 0);
    let vars = model.vars();
    assert_eq!(model.solver().assume(vars.y.eq(5)).solve().solution().map(|found| found.x), Some(2015));
}
