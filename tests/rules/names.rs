//! A rule runs only on what it was proved of, whatever Rust makes of a name.

use csp_runtime::prelude::*;

use crate::values;

mod other {
    csp_runtime::csp! {
        pub constraint before(a, b) = a > b;
        pub constraint after(a, b) = a > b;
    }

    pub mod table {
        pub const ROWS: [[i32; 1]; 3] = [[0], [1], [2]];
    }
}

mod lib {
    csp_runtime::csp! { pub constraint before(a, b) = a < b; }
}

#[test]
fn an_import_in_a_model_hides_the_constraint_and_its_rules() {
    csp! {
        constraint before(a, b) = a < b;
        rule r: before(a, b) => a != b + 1;
        rule chain: a < b, b < c => a < c;

        model Explicit { use other::before; var x, y in 0..3; before(x, y); }
        model Renamed { use other::after as before; var x, y in 0..3; before(x, y); }
        model Glob { var x, y in 0..3; before(x, y); use other::*; }
        // The meaning of the hidden constraint would be decided by the derived `x < z`.
        model Decided { use other::before; var x, y, z in 0..3; x < y; y < z; !before(x, z); }
        model Unhidden { use std::cmp::max; var x, y in 0..9; var p: bool; before(x, y); p == (x != y + 1); max(x, y) > 0; }
    }
    assert_eq!(Explicit::new().unwrap().count(), Ok(3));
    assert_eq!(Renamed::new().unwrap().count(), Ok(3));
    assert_eq!(Glob::new().unwrap().count(), Ok(3));
    assert_eq!(Decided::new().unwrap().count(), Ok(1));
    assert_eq!(values!(Unhidden::new().unwrap().propagate().unwrap().p), [true]);
}

#[test]
fn an_import_may_change_where_a_path_leads() {
    csp! {
        #[unproved]
        rule r: lib::before(a, b) => a != b + 1;
        model Moved { use other as lib; var x, y in 0..3; lib::before(x, y); }
        model Kept { var x, y in 0..9; var p: bool; lib::before(x, y); p == (x != y + 1); }
    }
    assert_eq!(Moved::new().unwrap().count(), Ok(3));
    assert_eq!(values!(Kept::new().unwrap().propagate().unwrap().p), [true]);
}

#[test]
fn a_function_of_the_model_has_the_first_claim_on_data() {
    csp! {
        constraint small(a) = a < 1;
        model Own {
            use other::table;
            fn small(a: i32) -> bool { a < 9 }
            var x in 0..5;
            table([x], table::ROWS);
            small(5) || small(x);
        }
    }
    assert_eq!(Own::new().unwrap().count(), Ok(3));
}

#[test]
fn only_the_items_that_cfg_keeps_count() {
    csp! {
        #[cfg(test)] enum K { A, B, #[cfg(not(test))] Z, C }
        #[cfg(not(test))] enum K { A, B }
        #[cfg(test)] constraint less(a, b) = a < b;
        #[cfg_attr(test, cfg(any(not(test), miri)))] constraint less(b, a) = a < b;
        #[cfg_attr(test, propagate(rules))] constraint ne(a: K, b: K) = a != b;
        #[cfg(any(test, unix))] relation pair(a: K, b: K) = a == C || b == A;
        #[cfg(all(not(test), unix))] relation pair(a: K, b: K) { (A, A) }

        rule others: ne(a, b), a == A => b in [B, C];
        #[cfg(not(test))] rule wrong: ne(a, b), a == A => b == B;
        #[cfg_attr(any(test, windows), unproved)] rule square: less(a, b) => b * b >= 0;
        rule gap: less(a, b) => a != b + 1;

        model Kept { var a, b: K; var x in 0..2; var y in 0..3; ne(a, b); less(x, y); }
        model Pairs { var a, b: K; pair(a, b); }
        #[cfg(not(test))] model Gone { var a: Nowhere; }
    }
    assert_eq!(Kept::new().unwrap().count(), Ok(6 * 3));
    assert_eq!(Pairs::new().unwrap().count(), Ok(5));
    assert!(Kept::PLAN.contains("rule gap") && !Kept::PLAN.contains("rule wrong"));
}

#[test]
fn the_rules_about_an_item_go_when_it_does() {
    use other::before;
    csp! {
        #[cfg(not(test))] constraint before(a, b) = a < b;
        constraint wrapped(a, b) = before(a, b);
        rule r: before(a, b) => a != b + 1;
        model Direct { var x, y in 0..3; before(x, y); wrapped(x, y); }
    }
    assert_eq!(Direct::new().unwrap().count(), Ok(3));
}

#[test]
fn a_raw_name_is_the_plain_one() {
    csp! {
        enum K { r#A, B }
        constraint r#before(a, r#b) = a < r#b;
        constraint r#abs(a) = a > 1;
        relation r#first(k: K, n: 0..2) { (A, 0), (r#B, _) }
        rule r: before(a, b) => r#a != b + 1;
        model Raw { var x, y in 0..9; var p: bool; var k: K; r#before(x, y); p == (x != y + 1); abs(x); first(k, 1); }
    }
    let left = Raw::new().unwrap().propagate().unwrap();
    assert_eq!((values!(left.p), left.x.min(), values!(left.k)), (vec![true], 2, vec![K::B]));
}

#[test]
fn a_constant_in_a_body_is_the_one_around_the_block() {
    const LIMIT: i32 = 4;
    csp! {
        #[propagate(rules)]
        constraint low(a) = a < LIMIT;
        rule cut: low(a) => a < LIMIT;
        model Hidden { const LIMIT: i32 = 1; var x in 0..9; low(x); x >= LIMIT; }
    }
    assert_eq!(Hidden::new().unwrap().count(), Ok(3));
}

#[test]
fn a_macro_may_pass_in_the_parts_of_a_rule() {
    macro_rules! ordered {
        ($kept:meta, $($conclusion:tt)*) => {
            csp! {
                #[cfg($kept)] constraint before(a, b) = a < b;
                #[cfg(not($kept))] constraint before(a, b) = a > b;
                rule r: before(a, b) => $($conclusion)*;
                model Passed { var x, y in 0..9; var p: bool; before(x, y); p == (x != y + 1); }
            }
        };
    }
    ordered!(test, a != b + 1);
    assert_eq!(values!(Passed::new().unwrap().propagate().unwrap().p), [true]);
}
