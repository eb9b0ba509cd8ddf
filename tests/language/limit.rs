//! A model whose subexpressions all stay within ±2^62 is solved, never refused.

const L: i64 = 1 << 62;
const ENDS: [i64; 3] = [-L, 0, L];

counts! {
    comparisons: 3 => { var x, y: i64 in ENDS; x < y; x != y; !(y <= x); }
    reified_comparisons: 6 => { var x, y: i64 in ENDS; (x < y) + (x > y) + 2 * (x == y) == 1; }
    sum_and_difference: 2 => { var x, y: i64 in [0, L / 2]; var z: i64 in ENDS; x + y == z; x - y <= z; }
    large_terms_that_cancel: 2 => { var x, y: i64 in L - 2..=L; 1_000_000_000_000 * (x - y) == 1_000_000_000_000; }
    product: 2 => { var x, y: i64 in [-(1 << 31), 1, 1 << 31]; x * y == L; }
    quotient: 3 => { var x, y: i64 in [-L, -1, 0, L]; var z: i64 = x / y; z == -1 || z == L; x % y == 0; }
    distance: 2 => { var x, y: i64 in [0, L]; abs(x - y) == L; }
    extremes: 2 => { var x, y: i64 in ENDS; min(x, y) == -L; max(x, y) == L; }
    elements: 3 => { var q: [i64; 2] in ENDS; var i in 0..3; q[i] == ENDS[i + 1] && i == 1; }
    data_by_a_variable: 3 => { var i in -1..4; var x: i64 = ENDS[i]; }
    index_at_the_limit: 1 => { var i: i64 in ENDS; var g: [[bool; 2]; 2] in [true]; g[i][i]; }
    choice: 6 => { var x, y: i64 in ENDS; var p: bool; (if p { x } else { y }) == -L; }
    range_of_variables: 4 => { var x, y, z: i64 in ENDS; x in y..z; }
    all_different_by_bounds: 6 => { var q: [i64; 3] in ENDS; #[propagate(bounds)] all_different(q); }
    negated_globals: 6 => { var q: [i64; 2] in ENDS; !increasing(q) || !all_different(q); }
    table_rows: 1 => { var x, y: i64 in -L..=L; table([x, y], [[-L, L]]); }
}

#[test]
fn cells_out_of_reach_do_not_count_under_a_guard_either() {
    csp_runtime::csp! {
        model Reach(least: i64) {
            var i in least..9;
            var v: i64 = [L, 1][i] * 4;
            v == 5;
        }
    }
    for least in [1, 2] {
        assert!(Reach::new(least).unwrap().conflict().is_some());
    }
}
