//! Each form of statement.

use csp_runtime::prelude::*;

counts! {
    no_variables: 1 => { 1 + 1 == 2; }
    no_variables_and_false: 0 => { 1 + 1 == 3; }
    domains_of_every_kind: 2 * 3 * 2 * 256 * 6 => {
        let (values, range) = (vec![4, 4, 9], 1..4);
        var a in values;
        var b: u64 in range;
        var c: i8 in &[-1, 1][..];
        var d: u8;
        var e: u8 in 250..;
    }
    range_ends_in_an_if: 3 * 2 => { let wide = true; var x in 0..if wide { 3 } else { 1 }; var y in 0..2; all(x != i for i in 5..7 if i in 6.. if wide); }
    empty_array_with_an_empty_domain: 1 => { var q: [u8; 0] in 0..0; }
    let_names_an_expression: 3 => { var x, y in 0..3; let total = x + y; total >= 2; total <= 2; }
    let_names_a_boolean: 5 => { var x, y in 0..3; let same = x == y; same || x + y == 1; }
    let_is_partial_where_it_is_used: 3 => { var x in 0..3; let share = 6 / x; x == 0 || share > 0; }
    let_does_not_restrict: 3 => { var x in 0..3; let share = 6 / x; }
    let_names_a_list: 2 => { var q: [u8; 3] in 0..3; let steps = [q[i + 1] - q[i] for i in 0..2]; steps[0] == steps[1]; sum(steps) != 0; }
    let_names_a_row: 8 => { var g: [[u8; 2]; 2] in 0..2; let row = g[1]; all_different(row); row.len() == 2; }
    let_with_a_generator_is_data: 6 => { let total = sum(i for i in 0..4); var x in 0..total; }
    let_is_plain_rust: 3 => { let double = |n: usize| n * 2; let n = [1, 2].iter().map(|&n| double(n)).sum::<usize>(); var x in 3..n; }
    loop_over_rows: 4 => { var g: [[u8; 2]; 2] in 0..2; for row in g { all_different(row); } }
    loop_with_adapters: 1 => { var q: [u8; 3] in 0..3; for (i, x) in q.iter().rev().enumerate() { x == i; } }
    loop_over_windows: 4 => { var q: [u8; 3] in 0..4; for pair in q.windows(2) { pair[0] < pair[1]; } }
    loop_over_arrays: 4 => { var a, b: [u8; 2] in 0..2; for group in [a, b] { all_different(group); } }
    loop_over_written_lists: 2 => { var a, b, c in 0..2; for group in [[a, b], [b, c]] { all_different(group); } }
    loop_over_tuples: 1 => { var a, b in 0..5; for (x, value) in [(a, 1), (b, 2)] { x == value; } }
    loop_left_early: 6 => { var x in 0..9; for i in 0.. { if i > 1 { if i % 2 == 0 { continue; } else if i > 3 { break; } } x != i; } }
    loops_below_zero_are_empty: 3 => { let n = 0_usize; var x in 0..3; for i in (0..n - 1).rev() { x != i; } all(x != i for i in 0..=n - 1); }
    if_on_data: 1 => { var x in 0..5; if let Some(value) = Some(3) { x == value; } else { x == 9; } if 1 > 2 { x == 0; } }
    if_on_variables: 4 => { var x, y in 0..3; if x == 0 { y == 0; } else if x == 1 { y > 0; } else { y == 2; } }
    block_of_statements: 2 => { var x, y in 0..3; #[propagate(domain)] { let k = 1; x == k; y != k; } #[cfg(any())] { x == 0; } { 1 < 2 }; }
    nested_implications: 7 => { var p, q, r: bool; if p { if q { r; } } }
    cfg_removes_a_statement: 3 => { var x in 0..3; #[cfg(any())] x == 0; #[cfg(any())] var y in 0..9; }
    defined_variables_add_no_solutions: 9 => { var x, y in 0..3; var total: i64 = x + y; var less = x < y; var both: [i32; 2] = [x, x * y]; }
    a_definition_must_be_defined: 2 => { var x in 0..3; var share = 6 / x; }
    split_reports_each_solution_once: 4 => { var x in 0..=3; #[propagate(split)] x < 3 || x > 0; }
    keywords_as_names: 3 => { var model, objective, search, data in 0..3; model == objective; search == data; search == model; }
}

#[test]
fn every_order_and_split_visits_every_solution() {
    macro_rules! strategies {
        ($($order:ident $split:ident,)*) => {$({
            csp! {
                model Queens {
                    var q: [usize; 6] in 0..6;
                    all_different(q);
                    all_different(q[i] + i for i in 0..6);
                    all_different(i - q[i] for i in 0..6);
                    search q[..4] by $order, $split;
                }
            }
            let model = Queens::new().unwrap();
            assert_eq!((model.solutions().count(), model.count()), (4, Ok(4)));
            assert_eq!(model.solver().seed(7).solve(), model.solver().seed(7).solve());
        })*};
    }
    strategies! {
        input_order min_value, first_fail max_value, smallest bisect, largest each_value,
        dom_wdeg random_value, random random_split,
    }
}

#[test]
fn phases_are_taken_in_turn() {
    csp! {
        model Phases {
            var x, y, z in 0..2;
            search [y] by input_order, max_value;
            search x by input_order, min_value;
        }
    }
    let order: Vec<_> = Phases::new().unwrap().solutions().map(|s| (s.y, s.x, s.z)).take(3).collect();
    assert_eq!(order, [(1, 0, 0), (1, 0, 1), (1, 1, 0)]);
}

#[test]
fn a_literal_length_gives_an_array_and_any_other_a_vec() {
    csp! {
        model Shapes(n: usize) {
            var g: [[u8; 2]; n] in 7..8;
            var cost: i64 = sum(g);
        }
    }
    let ShapesSolution { g, cost } = Shapes::new(2).unwrap().solve().solution().unwrap();
    assert_eq!((g, cost), (vec![[7_u8; 2]; 2], 28_i64));
}
