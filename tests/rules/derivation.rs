//! Propagation rules. Each model is one that propagation alone leaves as it is.

use csp_runtime::prelude::*;

use crate::{bounds, values};

#[test]
fn a_derived_comparison_decides_disjunctions_and_conditions() {
    csp! {
        model Order {
            var a, b, c, d in 0..100;
            var p, q, r: bool;
            a < b;
            c > b;
            c < a || p;
            if a < c { q; }
            if a <= d || a == c { r; }
        }
        rule transitivity: x < y, y < z => x < z;
    }
    let domains = Order::new().unwrap().propagate().unwrap();
    assert_eq!((values!(domains.p), values!(domains.q)), (vec![true], vec![true]));
    assert_eq!(values!(domains.r), [false, true]);
    assert!(Order::PLAN.contains("transitivity") && Order::PLAN.contains("proved by linear integer arithmetic"));
}

#[test]
fn a_decided_condition_is_present_either_way_and_goes_on_backtracking() {
    csp! {
        model Choice {
            var p: bool;
            var a, b, c in 0..1_000_000_000;
            a < b;
            b < c;
            p == (c >= a);
            a == 5 || a == 6;
            b < 8;
            c < 9;
        }
        model Guarded {
            var p: bool;
            var a, b, c: i64 in 0..1_000_000_000_000i64;
            a < b;
            b < c;
            if !p { c < a; }
            search p by input_order, min_value;
        }
        model Chosen {
            var p, q: bool;
            var a, b, c: i64 in 0..1_000_000_000_000i64;
            a < b;
            if !p { b < c; }
            if !q { !(a <= c); }
            search [p, q] by input_order, min_value;
        }
        rule transitivity: x < y, y < z => x < z;
    }
    assert_eq!(Choice::new().unwrap().count().unwrap(), 4);
    assert!(Guarded::new().unwrap().solve().solution().unwrap().p);
    let chosen = Chosen::new().unwrap();
    assert_eq!(chosen.solve().solution().map(|found| (found.p, found.q)), Some((false, true)));
    let found = chosen.solver().assume(chosen.vars().q.eq(false)).solve().solution().unwrap();
    assert!(found.p && found.c < found.a);
}

#[test]
fn antisymmetry_derives_an_equation_that_carries_holes() {
    csp! {
        model Same {
            var a in [1, 3, 5, 9];
            var b in [1, 4, 5, 9];
            a <= b;
            a >= b;
        }
        rule antisymmetry: x <= y, y <= x => x == y;
    }
    let domains = Same::new().unwrap().propagate().unwrap();
    assert_eq!((values!(domains.a), values!(domains.b)), (vec![1, 5, 9], vec![1, 5, 9]));
}

#[test]
fn equations_match_with_their_sides_exchanged_and_false_fails_the_node() {
    csp! {
        model Clash {
            var a, b, c, d in 0..1000;
            b == a;
            b == c;
            d == c;
            d != a;
        }
        rule transitivity: x == y, y == z => x == z;
        rule clash: x == y, x != y => false;
    }
    assert!(Clash::new().unwrap().propagate().is_none());
}

#[test]
fn three_premises_join_and_the_conclusion_propagates() {
    csp! {
        constraint apart(a, b) = a != b;
        constraint total(a, b, c, sum) = a + b + c == sum;
        model Triple {
            var a, b, c in 0..=9;
            var sum in 0..=27;
            apart(a, b);
            apart(b, c);
            apart(a, c);
            total(a, b, c, sum);
        }
        rule distinct: apart(a, b), apart(b, c), apart(a, c), total(a, b, c, s), a >= 0, b >= 0, c >= 0 => s >= 3;
    }
    let model = Triple::new().unwrap();
    assert_eq!(bounds!(model.propagate().unwrap().sum), (3, 27));
    assert_eq!(model.count().unwrap(), 720);
}

#[test]
fn a_condition_waits_for_the_domain_and_arguments_may_be_constants() {
    csp! {
        constraint gap(a, d, b) = a + d <= b;
        model Gaps(fixed: i32) {
            var a, b, c in 0..100;
            var d in -5..=5;
            var p: bool;
            gap(a, d, b);
            gap(b, fixed, c);
            p == (a <= c);
        }
        rule forward: gap(a, d, b), d >= 0 => a <= b;
        rule transitivity: x <= y, y <= z => x <= z;
    }
    let forced = |fixed, least| {
        let model = Gaps::new(fixed).unwrap();
        values!(model.solver().assume(model.vars().d.ge(least)).propagate().unwrap().p) == [true]
    };
    assert_eq!([forced(2, 0), forced(2, -1), forced(-1, 0)], [true, false, false]);
}

#[test]
fn a_premise_with_arithmetic_matches_the_same_form() {
    csp! {
        model Even {
            var a in 0..100_000;
            var b in 0..200_000;
            b == a * 2;
        }
        model Tasks(duration: i32) {
            var s, t, u in 0..100;
            var p: bool;
            s + duration <= t;
            t + 4 <= u;
            p == (s < u);
        }
        rule parity: 2 * x == y => y != 7;
        rule strict: a + d <= b, b + e <= c, d > 0, e >= 0 => a < c;
    }
    assert!(!Even::new().unwrap().propagate().unwrap().b.contains(7));
    assert_eq!(values!(Tasks::new(3).unwrap().propagate().unwrap().p), [true]);
    assert_eq!(values!(Tasks::new(0).unwrap().propagate().unwrap().p), [false, true]);
}

#[test]
fn a_derived_call_propagates_decides_and_unfolds() {
    csp! {
        constraint near(a, b) = abs(a - b) <= 1;
        constraint before(a, b) = a < b;
        constraint follows(a, b) = b == a + 1;
        model Steps {
            var a, b, c, d in 0..100;
            var p, q: bool;
            near(a, b);
            a < b;
            before(b, c);
            c < d;
            p == follows(a, b);
            q == before(d, a);
        }
        rule next: near(x, y), x < y => follows(x, y), before(x, y);
        rule transitivity: x < y, y < z => x < z;
    }
    let model = Steps::new().unwrap();
    let domains = model.propagate().unwrap();
    assert_eq!((values!(domains.p), values!(domains.q)), (vec![true], vec![false]));
    let domains = model.solver().assume(model.vars().a.ne(40)).propagate().unwrap();
    assert!(!domains.b.contains(41));
}

#[test]
fn conclusions_may_hold_new_terms_disjunctions_and_products() {
    csp! {
        constraint before(a, b) = a < b;
        #[propagate(rules)]
        constraint less(a, b) = a < b;
        #[propagate(rules)]
        constraint far(a, b) = abs(a - b) >= 5;
        #[propagate(rules)]
        constraint square(a, b) = a * a == b;
        model Mixed {
            var a, b, c in 0..=9;
            var u in 4..=5;
            var v in 0..=10;
            var r in -3..=3;
            var s in 2..=20;
            less(a, b);
            less(b, c);
            far(u, v);
            square(r, s);
        }
        rule skip: less(x, y), less(y, z) => before(x + 1, z);
        rule sides: far(x, y) => x + 5 <= y || y + 5 <= x;
        rule itself: square(x, y) => x * x == y;
    }
    let domains = Mixed::new().unwrap().propagate().unwrap();
    assert_eq!([bounds!(domains.a), bounds!(domains.b), bounds!(domains.c)], [(0, 7), (0, 9), (2, 9)]);
    assert_eq!(values!(domains.v), [0, 9, 10]);
    assert_eq!((values!(domains.r), domains.s.max()), (vec![-3, -2, 2, 3], 9));
}

#[test]
fn a_comparison_with_new_terms_does_not_feed_its_own_rule() {
    csp! {
        model Skip {
            var a, b, c in 0..100;
            var p: bool;
            a < b;
            b < c;
            p == (a + 1 < c);
        }
        rule skip: x < y, y < z => x + 1 < z;
    }
    assert_eq!(values!(Skip::new().unwrap().propagate().unwrap().p), [true]);
}

#[test]
fn premises_may_be_disjunctions_negated_calls_and_shifted_arguments() {
    csp! {
        constraint before(a, b) = a < b;
        constraint at_least(a, b) = a >= b;
        model Forms {
            var a, b, c, d, e, f in 0..100;
            var p, q, r: bool;
            b < a;
            p == (a != b);
            !before(c, d);
            q == at_least(c, d);
            before(e + 2, f);
            r == (e + 1 < f);
        }
        rule either: x < y || y < x => x != y;
        rule opposite: !before(x, y) => at_least(x, y);
        rule shifted: before(x + 2, y) => x + 1 < y;
    }
    let domains = Forms::new().unwrap().propagate().unwrap();
    assert_eq!([values!(domains.p), values!(domains.q), values!(domains.r)], [[true]; 3]);
}

#[test]
fn an_unproved_rule_runs_and_the_plan_says_so() {
    const MARGIN: i32 = 3;
    csp! {
        #[propagate(rules)]
        constraint times(x, y, z) = x * y == z;
        #[propagate(rules)]
        constraint padded(a, b) = a + MARGIN <= b;
        model Product {
            var x, y in 2..=4;
            var z in 0..100;
            var w in 0..100;
            times(x, y, z);
            padded(z, w);
        }
        #[unproved]
        rule product: times(x, y, z), x >= 0, y >= 0 => z in lo(x) * lo(y)..=hi(x) * hi(y);
        rule margin: padded(a, b) => b >= lo(a) + MARGIN;
    }
    let domains = Product::new().unwrap().propagate().unwrap();
    assert_eq!([bounds!(domains.z), bounds!(domains.w)], [(4, 16), (7, 99)]);
    assert!(Product::PLAN.contains("unproved, as it multiplies"), "{}", Product::PLAN);
}

#[test]
fn a_rule_fires_only_where_its_proof_applies() {
    csp! {
        model Loose {
            var a, b in -3..=3;
            a == b;
        }
        // Proved for Booleans, and for domains that the premise holds throughout.
        rule booleans: p == q, p => q == true;
        rule small: abs(x) <= 7 => lo(x) >= -7;
        model Small {
            var x in -20..=20;
            var p: bool;
            p == (abs(x) <= 7);
        }
    }
    assert_eq!(Loose::new().unwrap().count().unwrap(), 7);
    let small = Small::new().unwrap();
    assert_eq!(small.solver().assume(small.vars().p.eq(true)).count().unwrap(), 15);
}

#[test]
fn a_conflict_names_the_constraints_that_a_derivation_rests_on() {
    csp! {
        model Ring {
            var x: [i64; 6] in 0..1_000_000_000_000i64;
            for (i, j) in [(0, 1), (4, 5), (1, 2), (1, 4), (2, 3), (3, 0)] {
                x[i] < x[j];
            }
        }
        rule transitivity: x < y, y < z => x < z;
    }
    assert_eq!(Ring::new().unwrap().conflict().unwrap().len(), 4);
}
