//! `match`, `matches!` and `if let` with variables.

use csp_runtime::prelude::*;

csp! {
    enum Size { S, M, L }

    constraint roomy(size: Size, n) = n <= match size { Size::S => 0, Size::M => 1, Size::L => 2 };
}

enum Fee {
    Free,
    Flat(i32),
    Named(String),
}

const TWO: u8 = 2;

counts! {
    statement_on_an_enum: 1 + 2 + 3 => { var s: Size; var x in 0..3; match s { Size::S => x == 0, Size::M => { x > 0; } Size::L => {} } }
    the_first_arm_wins: 1 + 2 + 3 * 2 => { var x in 0..4; var y in 0..3; match x { 0 => y == 0, 0 | 1 => y > 0, _ => {} } }
    ranges_and_constants: 5 => { var x in -3..6; match x { ..=-2 | TWO => {} -1..2 => false, 4.. => {} _ => false } }
    guards: 3 + 2 => { var p: bool; var x in 0..3; match x { n if n > 0 && p => n == 2, _ => {} } }
    guards_on_data: 2 => { var q: [u8; 2] in 0..2; for i in 0..2_usize { match q[i] { _ if i > 0 => q[i - 1] != q[i], _ => {} } } }
    tuples: 3 => { var s: Size; var p: bool; match (s, p) { (Size::S, true) | (Size::M, false) => {} (Size::L, q) => q, (Size::S | Size::M, _) => false } }
    data_in_a_tuple: 2 => { let limit = Some(1); var x in 0..3; match (x, limit) { (0, Some(_)) => false, (_, None) => false, _ => {} } }
    names_are_bound_together: 1 => { var x, y in 0..2; match (x, y) { (y, x) => y > x } x == 1; }
    imported_variants: 2 => { use Size::*; var s: Size; match s { S => false, M | L => {} } }
    as_a_value: 2 => { var x in 0..9; let cost = match x { 0 => 7, n @ 1..=4 => n + 4, n => n * 9 }; cost == 7; }
    enums_as_values: 4 => { var x in 0..6; var s: Size = match x { 0 | 1 => Size::S, _ => Size::L }; s == Size::L; }
    in_a_named_constraint: 6 => { var s: Size; var n in 0..3; roomy(s, n); }
    generators_in_arms: 3 => { var p: bool; var q: [u8; 2] in 0..2; 2 == match p { true => sum(x for x in q), false => 2 * q[0] }; }
    matches: 3 + 1 => { var s: Size; var x in 0..3; matches!(s, Size::M | Size::L); if matches!(x, n if n > 0) { !matches!(s, Size::L); } }
    if_let: 1 + 2 * 2 => { var s: Size; var x in 0..3; if let Size::S = s { x == 0; } else { x > 0; } }
    if_let_as_a_value: 2 => { var s: Size; 1 == if let Size::S = s { 0 } else { 1 }; }
    an_undefined_value_matches_the_wildcard: 3 => { var i in 0..4; match [1, 2][i] { 1 => false, _ => {} } }
    an_undefined_value_matches_nothing_else: 2 => { var i in 0..4; match [true, false][i] { true => {} false => {} } }
    an_undefined_value_gives_none: 2 => { var i in 0..4; 0 < match [Size::S, Size::L][i] { Size::S => 1, Size::M | Size::L => 2 }; }
    data_picks_a_value: 1 => {
        let fees = [Fee::Free, Fee::Flat(3), Fee::Flat(-1), Fee::Named("ab".into())];
        var x in 0..9;
        sum(match fee { Fee::Flat(n) if *n > 0 => n * x, Fee::Free | Fee::Flat(_) => 0, Fee::Named(name) => x + name.len() } for fee in &fees) == 10;
    }
    data_picks_by_if_let: 1 => { let w = Some(2); var x in 0..9; let cost = if let Some(w) = w { w * x } else { unreachable!() }; cost == 6; }
    a_pattern_may_hide_a_variable: 2 => { var x in 0..9; let name = match Some("ab") { Some(x) => x, None => "" }; x < name.len(); }
    an_undefined_guard_is_false: 3 => { var b: [bool; 1]; var i in 0..2; matches!(i, n if b[n]) == false; }
    a_number_may_lie_beyond_its_patterns: 256 => { let k = 1; var x in 0..300; match (x, k) { (0..=u8::MAX, _) => {} } }
}

#[test]
fn a_conflict_names_the_arm_that_clashes() {
    csp! {
        model Clash {
            var s: Size in [Size::L];
            var x in 0..3;
            match s {
                Size::L => x > 5,
                _ => x > 0,
            }
        }
    }
    let conflict = Clash::new().unwrap().conflict().unwrap();
    assert_eq!(conflict.len(), 1);
    assert!(conflict.to_string().contains("`x > 5`, under `match s { Size::L }`"), "{conflict}");
}

counts! {
    a_tuple_with_a_generator: 2 => { var q: [bool; 2]; var x in 0..5; (count(b for b in q), x in 1..3) == (x, true); x < 2; }
    a_let_of_such_a_tuple: 1 => { var x in 0..9; let (a, b) = (sum(x + i for i in 0..2), 3 in 1..4); a == 5 && b; }
    such_a_tuple_of_data: 1 => { var x in 0..9; let (a, b) = (sum(i for i in 0..3), 2); if (sum(i for i in 0..3), 1) == (3, 1) { x == a + b; } }
    such_a_tuple_as_a_subject: 2 => { var x in 0..5; match (x in 1..3, sum(x for _ in 0..2)) { (true, 4) | (false, 0) => {} _ => false } }
    an_if_let_on_a_generator: 3 => { var x in 0..5; if let 0..=4 = sum(x for _ in 0..2) {} else { false; } }
    an_if_let_on_a_membership: 2 => { var x in 0..5; if let false = x in 1..3 { false; } }
    subjects_of_data_with_a_generator: 1 => {
        var x in 0..9;
        if let n @ 3 = sum(i for i in 0..3) { x >= n; } else { false; }
        match 2 in 0..3 { true => x <= 4, false => false }
        matches!(sum(i for i in 0..3), 3) && x != match max(i for i in 0..3) { 2 => 4, _ => 3 };
    }
    an_undefined_subject_of_data_matches_no_range: 0 => { var x in 0..9; match max(i for i in 0..0) { ..0 => x == 0, 0.. => x == 1 } }
}

counts! {
    a_match_as_an_index_of_variables: 4 => { var q: [bool; 2]; var x in 0..2; q[match x * x { 0 => 1, _ => 0 }]; }
    a_length_of_variables_with_a_method_is_one_value: 2 => { var q: [bool; 1]; var x in 0..3; (if x > 0 { q.len().abs_diff(x) } else { 0 }) == 1; }
}
