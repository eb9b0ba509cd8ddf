//! Each form of expression, against a count worked out by hand.

const LIMIT: u8 = 2;

counts! {
    negation_and_abs: 4 => { var x, y in -3..=3; abs(x) == 2; abs(-y + 1) == 1; }
    abs_of_a_difference_is_not: 10 => { var x, y in 0..4; abs(x - y) != 1; }
    abs_is_never_negative: 16 => { let d = -1; var x, y in 0..4; abs(x - y) != d; }
    min_and_max_of_two: 2 => { var x, y in 0..4; min(x, y) == 1; max(x, y) == 3; }
    min_of_a_list: 7 => { var q: [u8; 3] in 0..3; min(q) == 1; }
    max_into_a_variable: 27 => { var q: [u8; 3] in 0..3; var m in -5..=5; m == max(q); }
    min_into_a_variable: 27 => { var q: [u8; 3] in 0..3; var m in -5..=5; min(q) == m; }
    extreme_of_nothing_is_false: 0 => { var q: [u8; 0] in 0..3; max(q) >= 0; }
    extreme_of_nothing_negated: 1 => { var q: [u8; 0] in 0..3; !(min(q) >= 0); }
    booleans_in_arithmetic: 3 => { var p, q, r: bool; p + q + r == 2; }
    comparison_in_arithmetic: 4 => { var x, y in 0..3; (x == 1) + (y == 1) == 1; }
    boolean_equality: 4 => { var p: bool; var x in 0..4; p == (x > 1); }
    boolean_inequality: 2 => { var p, q: bool; p != q; }
    in_a_range: 3 => { var x in 0..10; x in 2..5 || x in 20..=30; }
    in_an_open_range: 4 => { var x in 0..10; x in 8.. || x in ..2; }
    in_an_array: 2 => { var x in 0..10; x + 1 in [0, 3, 10]; }
    not_in_a_vec: 8 => { let v = vec![1_u64, 4]; var x in 0..10; !(x in v); }
    in_a_list_of_variables: 15 => { var x, y, z in 0..3; x in [y, z]; }
    in_a_range_of_variables: 4 => { var x, y, z in 0..3; x in y..z; }
    wide_sets: 3 => { var x in 0..=1_000_000_000; !(x in 2..1_000_000_000); }
    data_indexed_twice: 2 => { let d = [[1, 2], [2, 3]]; var i, j in -1..=2; d[i][j] == 2; }
    ragged_data: 4 => { let d = vec![vec![1], vec![], vec![1, 1, 1]]; var i, j in 0..4; d[i][j] == 1; }
    ragged_data_negated: 12 => { let d = vec![vec![1], vec![], vec![1, 1, 1]]; var i, j in 0..4; !(d[i][j] == 1); }
    column_of_data: 1 => { let d = [[1, 2], [2, 3]]; var i in 0..2; d[i][1] == 2; }
    field_after_a_variable_index: 2 => { let d = [(1, 5), (2, 6), (3, 5)]; var i in 0..3; d[i].1 == 5; }
    variables_indexed_twice: 32 => { var g: [[bool; 2]; 2]; var i, j in 0..3; g[i][j]; }
    bad_index_is_not_unequal: 1 => { let a = [3, 4]; var i in -2..=4; a[i] != 3; }
    bad_index_negated: 6 => { let a = [3, 4]; var i in -2..=4; !(a[i] == 3); }
    written_list_indexed: 6 => { var a, b in 0..3; var i in 0..3; [a, b][i] == 2; }
    slices: 3 => { var q: [u8; 4] in 0..2; sum(q[1..]) == 1; sum(q[..=0]) == 0; sum(q[2..2]) == 0; }
    nested_arrays_flatten: 24 => { var g: [[u8; 2]; 2] in 0..4; all_different(g); }
    list_in_a_vec: 6 => { var a, b in 0..3; all_different(vec![a, b + 0]); a in vec![0, 1, 2]; }
    adapted_variables: 4 => { var g: [[u8; 2]; 2] in 0..2; let back = g[0].iter().rev(); back[0] == 1; sum(g.iter().flatten().skip(1)) == 2; }
    adapted_data: 2 => { let w = [1, 2]; var x in (0..10).step_by(3); x <= sum(w.iter().map(|v| v * v)); }
    shifted_literal: 2 => { var x: i64 in 0..=1 << 60; x >= (1 << 60) - 1; }
    mixed_list: 7 => { var a, b in 0..4; all_different([a, b + 1, 3]); }
    generator_with_conditions: 3 => { var q: [u8; 3] in 0..2; sum(q[i] + q[j] for i in 0..3 for j in 0..3 if i < j) == 2; }
    generator_with_if_let: 3 => { let after = [None, Some(0)]; var q: [u8; 2] in 0..3; all(q[a] < q[i] for i in 0..2 if let Some(a) = after[i]); }
    generator_over_variables: 3 => { var q: [u8; 3] in 0..2; count(x == 1 for x in q) == 2; }
    zipped_generator: 2 => { let w = [1, 2, 3]; var q: [bool; 3]; sum(k * x for (x, k) in q.iter().zip(w)) == 3; }
    all_and_any: 7 => { var q: [u8; 3] in 0..3; all(q[i] < 2 for i in 0..3); any(x == 1 for x in q); }
    negated_all: 7 => { var p: [bool; 3]; !all(p); }
    empty_folds: 1 => { var p: [bool; 0]; all(p); !any(p); count(p) == 0; }
    data_in_lists: 1 => { let w: &[u16] = &[1, 2, 3]; var x in 0..10; x == sum(w) + max(w[..2]) - min(w); }
    rust_leaves: 1 => { let v = vec![0; 3]; var x in 0..20; x == v.len() + LIMIT + { 1 << 2 } + (2.5_f64 as i64); }
    data_arithmetic_does_not_wrap: 1 => { let (a, b) = (1_usize, 3_u8); var x in -5..5; x == a - b; }
    data_division_by_zero_is_false: 3 => { let z = 0; var x in 0..3; !(x == 6 / z); }
    short_circuit_on_data: 4 => { var q: [u8; 3] in 0..4; for i in 0..3_usize { i == 0 || q[i - 1] < q[i]; } }
    short_circuit_after_a_variable: 3 => { let (w, i) = ([1], 5); var x in 0..3; x == 0 || i > 0 || x == w[i]; }
    floats_and_text_as_conditions: 1 => { let (r, s) = (0.5, "a"); var x in 0..3; r * 2.0 > 1.5 || s == "b" || x == 1; }
    if_on_booleans: 3 => { var p: bool; var x in 0..3; (if p { x == 0 } else { x > 0 }); }
    if_chain: 2 => { var x in 0..5; (if x < 1 { 7 } else if x < 3 { 8 } else { 9 }) == 8; }
    square: 2 => { var x in -1_000_000..=1_000_000; x * x == 998_001; }
    near_the_limit: 2 => { var x, y: i64 in -(1_i64 << 62)..=1_i64 << 62; x == -y; abs(x) == 1_i64 << 62; }
    parity: 0 => { var x, y in -1_000_000_000..=1_000_000_000; 2 * x - 2 * y == 1; }
    guarded_variables_multiply_out: 1_000_000_000_000_000_000_001 => { var x: [u8; 21] in 0..10; var p: bool; if p { sum(x) == 0; } }
    entailed_variables_multiply_out: 1_073_741_825 => { var x: [u8; 30] in 0..2; var y in 0..2; for v in x { v <= y; } }
}
