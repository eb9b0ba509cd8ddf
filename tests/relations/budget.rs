//! Relations for which the macro generates no rules, or no table.

use csp_runtime::csp;

#[test]
fn past_the_budget_for_rules_a_table_propagates() {
    csp! {
        relation modular(a: 0..20, b: 0..20, c: 0..20) = (a + b) % 20 == c;
        relation square(a: -40..=40, b: 0..1000) = a * a == b;
        model Modular { var a in [3, 19]; var b in [1, 5]; var c in 0..20; modular(a, b, c); }
        model Square { var a: i16; var b in 10..=40; square(a, b); }
    }
    assert!(Modular::PLAN.contains("no generated rules, because it is past the budget"));
    assert_eq!(left!(Modular::new().unwrap().propagate().unwrap().c), [0, 4, 8]);
    assert_eq!(left!(Square::new().unwrap().propagate().unwrap().b), [16, 25, 36]);
    assert_count!(Square::new(), 6);
}

#[test]
fn a_relation_too_large_to_list_is_a_constraint() {
    csp! {
        relation sum3(a: 0..1000, b: 0..1000, c: 0..1000) = a + b == c;
        relation corner(a: 0..100_000, b: 0..100_000) { (0 | 2, _), (_, 7) }
        model Sum { var a, b in [-1, 1, 500]; var c in 0..2000; sum3(a, b, c); }
        model Corner { var a in -1..5; var b in [6, 8]; corner(a, b); }
    }
    assert_count!(Sum::new(), 3);
    assert_count!(Corner::new(), 4);
    assert_eq!(left!(Sum::new().unwrap().propagate().unwrap().c), [2, 501]);
    assert_eq!(left!(Corner::new().unwrap().propagate().unwrap().a), [0, 2]);
}

#[test]
fn a_relation_may_use_rust_constants() {
    const TOP: i32 = 4;
    csp! {
        relation below(a: 0..=TOP, b: 0..=TOP) = a < b;
        relation listed(a: 0..9, b: bool) { (TOP, true), (1..3, _) }
        model Below { var a, b in 0..9; below(a, b); }
        model Listed { var a in 0..9; var b: bool; listed(a, b); }
    }
    assert_count!(Below::new(), 10);
    assert_count!(Listed::new(), 5);
    assert_eq!(left!(Listed::new().unwrap().propagate().unwrap().a), [1, 2, 4]);
}
