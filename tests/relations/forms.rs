use csp_runtime::csp;

use crate::rules::{Kleene, and3, equiv3};

#[test]
fn entries_take_ranges_alternatives_and_paths() {
    csp! {
        enum Light { Red, Green }
        relation mixed(n: -3..4, p: bool, light: Light) {
            (-3 | -1..=1, true, Light::Red), (2.., _, Green), (0, true, _), (1 + 1, (false | true), Green)
        }
        relation never(n: 0..3) {}
        relation odd(n: 0..6) { (1), (3 | 5,) }
        model Mixed { var n in -9..=9; var p: bool; var light: Light; mixed(n, p, light); }
        model Unary { var n in 0..9; !never(n); never(n) || odd(n); }
    }
    assert_count!(Mixed::new(), 4 + 4 + 1);
    assert_count!(Unary::new(), 3);
}

#[test]
fn a_formula_may_call_relations_and_constraints() {
    csp! {
        relation both(a: 0..4, b: 0..4, c: 0..4) = step(a, b) && near(b, c) && count([a == 0, b == 0, c == 0]) < 2;
        relation step(a: 0..4, b: 0..4) { (0, 1), (1, 2), (2, 3), (3, 0) }
        constraint near(a, b) = abs(a - b) <= 1;
        relation divides(a: 0..5, b: 0..5) = b % a == 0;
        model Both { var a, b, c in 0..4; both(a, b, c); }
        model Divides { var a, b in 0..5; divides(a, b); }
    }
    assert!(!both::rules().is_empty());
    assert_count!(Both::new(), 2 + 3 + 2 + 1);
    assert_count!(Divides::new(), 5 + 3 + 2 + 2);
}

#[test]
fn a_relation_stands_wherever_a_boolean_may() {
    csp! {
        model Negated { var x, y, z: Kleene; !and3(x, y, z); }
        model Either { var x, y, z: Kleene; and3(x, y, z) || equiv3(x, y, z); }
        model Guarded { var p: bool; var x, y, z: Kleene; if p { and3(x, y, z); } }
        model Counted { var x, y, z: Kleene; and3(x, y, z) + equiv3(x, y, z) == 2; }
    }
    assert_count!(Negated::new(), 27 - 9);
    assert_count!(Either::new(), 9 + 9 - 6);
    assert_count!(Guarded::new(), 27 + 9);
    assert_count!(Counted::new(), 6);
}

#[test]
fn negation_and_guards_propagate() {
    csp! {
        model Negated { var z: Kleene; !and3(Kleene::F, Kleene::U, z); }
        model Guarded { var p: bool; var x, z: Kleene; z == Kleene::T; x != Kleene::T; if p { and3(x, Kleene::T, z); } }
    }
    assert_eq!(left!(Negated::new().unwrap().propagate().unwrap().z), [Kleene::T, Kleene::U]);
    assert_eq!(left!(Guarded::new().unwrap().propagate().unwrap().p), [false]);
}

#[test]
fn a_repeated_variable_stays_hyper_arc_consistent() {
    csp! {
        #[propagate(rules)]
        relation plus(a: 0..6, b: 0..6, c: 0..6) = a + b == c;
        model Same { var x, z: Kleene; equiv3(x, x, z); }
        model Views { var x, z in 0..6; plus(x, x + 1, z); }
    }
    assert_eq!(left!(Same::new().unwrap().propagate().unwrap().z), [Kleene::T, Kleene::U]);
    assert_eq!(left!(Views::new().unwrap().propagate().unwrap().z), [1, 3, 5]);
}

#[test]
fn arguments_may_be_expressions_and_reach_past_the_columns() {
    csp! {
        relation less(a: 1..=3, b: 1..=3) = a < b;
        model Wide { var x, y: i32; less(x, -y); }
        model Outside { var x, y in 0..=4; !less(x, y); }
        model Product { var x, y in 0..=3; less(x * y, 3); }
    }
    assert_count!(Wide::new(), 3);
    assert_count!(Outside::new(), 25 - 3);
    assert_count!(Product::new(), 3);
}

#[test]
fn a_relation_may_come_out_of_macro_rules() {
    macro_rules! pairs {
        ($name:ident, $ty:ty, $range:expr, $(($a:pat, $b:expr)),*) => {
            csp! { relation $name(a: $ty, b: $range) { $(($a, $b)),* } }
        };
    }
    pairs!(listed, Kleene, 0..3, (T | F, 0), (_, 2));
    csp! { model Listed { var a: Kleene; var b in 0..3; listed(a, b); } }
    assert_count!(Listed::new(), 5);
}
