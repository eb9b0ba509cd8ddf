//! Membership rules, domain reduction rules and `#[propagate(rules)]`.

use csp_runtime::prelude::*;

use crate::{bounds, values};

csp! {
    pub enum Kleene { T, F, U }

    pub relation and3(x: Kleene, y: Kleene, z: Kleene) {
        (T, T, T), (F, _, F), (T | U, F, F), (T | U, U, U), (U, T, U),
    }

    #[propagate(rules)]
    pub constraint both(x: Kleene, y: Kleene, z: Kleene) = and3(x, y, z);

    #[propagate(rules)]
    pub constraint plus(x, y, z) = x + y == z;

    #[propagate(rules)]
    constraint unaided(x, y) = x < y;

    rule not_true: and3(x, y, z), y in [U, F] => z != T;
    rule symmetry: and3(x, y, z) => and3(y, x, z);
    rule weak: both(x, y, z), y in [U, F] => z != T;
    rule strong: both(x, y, T) => x == T, y == T;
    rule twice: both(x, x, z) => z == x;
    rule up: plus(x, y, z) => z in lo(x) + lo(y)..=hi(x) + hi(y);
    rule down: plus(x, y, z) => x in lo(z) - hi(y)..=hi(z) - lo(y), y in lo(z) - hi(x)..=hi(z) - lo(x);

    model Gate {
        var x, y, z: Kleene;
        both(x, y, z);
    }

    model Gates {
        var x, y, z, w: Kleene;
        var p: bool;
        and3(x, y, z);
        p == and3(y, x, z);
        both(x, x, w);
    }

    model Sum {
        var x in 1..=3;
        var y in 2..=20;
        var z in 0..=9;
        plus(x, y, z);
    }

    model Conditional {
        var x, y, z in 0..4;
        var p, q: bool;
        p == plus(x, y, z);
        if q { plus(x, x, z); }
        !plus(y, 1, z) || x == 0;
    }

    model Unaided {
        var x, y in 0..4;
        unaided(x, y);
    }
}

#[test]
fn membership_rules_alone_prune() {
    use Kleene::*;
    let model = Gate::new().unwrap();
    let after = |assumption| model.solver().assume(assumption).propagate().unwrap();
    assert_eq!(values!(after(model.vars().y.ne(T)).z), [F, U]);
    assert_eq!(values!(after(model.vars().x.ne(T)).z), [T, F, U]);
    assert_eq!(values!(after(model.vars().z.eq(T)).x), [T]);
    assert_eq!(model.count().unwrap(), 9);
    assert!(Gate::PLAN.contains("proved by exhaustion"));
}

#[test]
fn relations_are_derived_and_a_repeated_name_matches_one_variable() {
    let model = Gates::new().unwrap();
    let domains = model.solver().assume(model.vars().x.ne(Kleene::F)).propagate().unwrap();
    assert_eq!((values!(domains.p), values!(domains.w)), (vec![true], vec![Kleene::T, Kleene::U]));
    assert_eq!(model.count().unwrap(), 9);
}

#[test]
fn bounds_rules_reach_the_fixpoint_of_a_sum() {
    let domains = Sum::new().unwrap().propagate().unwrap();
    assert_eq!([bounds!(domains.x), bounds!(domains.y), bounds!(domains.z)], [(1, 3), (2, 8), (3, 9)]);
}

#[test]
fn a_constraint_of_rules_stands_wherever_a_boolean_may() {
    let triples = (0..64).map(|code| (code % 4, code / 4 % 4, code / 16));
    let expected: u128 =
        triples.filter(|&(x, y, z)| y + 1 != z || x == 0).map(|(x, _, z)| 1 + u128::from(2 * x == z)).sum();
    assert_eq!(Conditional::new().unwrap().count().unwrap(), expected);
}

#[test]
fn without_rules_only_the_meaning_is_checked() {
    let model = Unaided::new().unwrap();
    assert_eq!(bounds!(model.propagate().unwrap().y), (0, 3));
    assert_eq!(model.count().unwrap(), 6);
}

#[test]
fn dom_rules_carry_holes() {
    csp! {
        #[propagate(rules)]
        constraint next(x, y) = y == x + 1;
        #[propagate(rules)]
        constraint either(x, y, z) = z == x || z == y;
        #[propagate(rules)]
        constraint same(x, y, z) = x == y && y == z;
        #[propagate(rules)]
        constraint add(x, y, z) = x + y == z;
        #[propagate(rules)]
        constraint differ(x, y) = x != y;

        rule shift: next(x, y) => y in dom(x) + 1, x in dom(y) - 1;
        rule choose: either(x, y, z) => z in union(dom(x), dom(y));
        rule meet: same(x, y, z) => z in intersection(dom(x), dom(y));
        rule sums: add(x, y, z) => z in dom(x) + dom(y), x in dom(z) - dom(y);
        rule fixed: differ(x, y), lo(x) == hi(x) => y != lo(x);

        model Sets {
            var a in [1, 4, 7];
            var b in [4, 20];
            var c, d, e in 0..30;
            next(a, c);
            either(a, b, d);
            add(a, b, e);
        }
        model Meet {
            var a in [1, 4, 7];
            var b in [4, 20];
            var c, d in 3..=5;
            same(a, b, c);
            differ(c, d);
        }
    }
    let domains = Sets::new().unwrap().propagate().unwrap();
    assert_eq!(values!(domains.c), [2, 5, 8]);
    assert_eq!(values!(domains.d), [1, 4, 7, 20]);
    assert_eq!(values!(domains.e), [5, 8, 11, 21, 24, 27]);
    let domains = Meet::new().unwrap().propagate().unwrap();
    assert_eq!((values!(domains.c), values!(domains.d)), (vec![4], vec![3, 5]));
}

#[test]
fn rules_do_not_overflow_at_the_limits() {
    const EDGE: i64 = 1 << 61;
    csp! {
        model Wide {
            var x, y: i64 in EDGE - 1..=EDGE;
            var z: i64 in -2 * EDGE..=2 * EDGE;
            plus(x, y, z);
        }
    }
    let model = Wide::new().unwrap();
    assert_eq!(bounds!(model.propagate().unwrap().z), (2 * EDGE - 2, 2 * EDGE));
    assert_eq!(model.count().unwrap(), 4);
}

#[test]
fn bounds_rules_stay_right_when_arguments_share_a_variable() {
    csp! {
        model Shared(k: i32, lo: i32, hi: i32) {
            var x, y in lo..=hi;
            plus(x, x + k, y) || plus(x, -x, y + k);
            plus(y, y, y) || plus(k, y, x);
        }
        model Halving(k: i32, lo: i32, hi: i32) {
            var x in lo..=hi;
            plus(x, x + k, -x);
        }
    }
    for (k, lo, hi) in (-3..=3).flat_map(|k| (-4..=1).flat_map(move |lo| (lo..=4).map(move |hi| (k, lo, hi)))) {
        let pairs = (lo..=hi).flat_map(|x| (lo..=hi).map(move |y| (x, y)));
        let expected = pairs.filter(|&(x, y)| (2 * x + k == y || y + k == 0) && (y == 0 || k + y == x)).count();
        assert_eq!(Shared::new(k, lo, hi).unwrap().solutions().count(), expected);
        assert_eq!(Halving::new(k, lo, hi).unwrap().solutions().count(), (lo..=hi).filter(|x| 3 * x + k == 0).count());
    }
}

#[test]
fn a_conclusion_reads_bounds_that_meet_its_conditions() {
    csp! {
        #[propagate(rules)]
        constraint positive_below(x, y) = x > 0 && x <= y;
        rule nonzero: positive_below(x, y) => x != 0;
        rule least: positive_below(x, y), x != 0 => lo(x) != 0;
        model Pair {
            var x, y in 0..=3;
            positive_below(x, y);
        }
    }
    assert_eq!(Pair::new().unwrap().count().unwrap(), 6);
}

#[test]
fn rules_on_bounds_take_constants_views_and_repeats() {
    csp! {
        #[propagate(rules)]
        constraint within(x, y, z) = x + y <= z && z <= 2 * x;
        rule low: within(x, y, z) => z >= lo(x) + lo(y), x <= hi(z) - lo(y);
        rule high: within(x, y, z), x <= 1 => z <= 2;

        model Uses(form: usize) {
            var a, b in -4..6;
            match form {
                0 => { within(a, 3, b); }
                1 => { within(a, b, a); }
                2 => { within(a + 1, -b, b + 2); }
                _ => { within(a, a, b - 1); }
            }
        }
    }
    for form in 0..4 {
        let arguments = |a: i32, b: i32| [[a, 3, b], [a, b, a], [a + 1, -b, b + 2], [a, a, b - 1]][form];
        let pairs = (-4..6).flat_map(|a| (-4..6).map(move |b| arguments(a, b)));
        let expected = pairs.filter(|&[x, y, z]| x + y <= z && z <= 2 * x).count();
        assert_eq!(Uses::new(form).unwrap().solutions().count(), expected, "form {form}");
    }
}
