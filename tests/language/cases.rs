//! Small models of kinds that solvers are known to get wrong.

counts! {
    large_coefficients: 0 => { var x, y in 1..=8; 268435456 * x - y >= 2147483651; }
    whole_types: 1 => { var x, y, z: i32; x * y == z; x == 13; z == 91; }
    beyond_32_bits: 1 => { var x: i64 in 0..=5_000_000_000; x * 3 == 12_000_000_000; }
    negative_difference_of_unsigned: 2 => { var a, b: usize in 0..4; a - b == -2; }
    negative_remainder: 4 => { var x in -10..=-1; x % 3 == -1; }
    signed_product: 4 => { var x, y in -5..=5; x * y == 15; }
    zero_divisor: 2 => { var x in [-7, 7]; var y in [-2, 0, 2]; x / y == -3; }
    remainder_equal_to_divisor: 0 => { var x, y in -4..=4; x % y == y; }
    repeated_variable: 0 => { var x, y in 1..=4; all_different([y, x, y]); }
    index_out_of_range_in_a_condition: 9 => { let a = [6, 8]; var i in -1..=3; var p: bool; if a[i] == 6 { p; } }
    nested_element: 8 => { var q: [usize; 3] in 0..4; q[q[0]] == 2; }
    untaken_branch: 10 => { var x, y in 0..=3; (if y == 0 { 0 } else { x / y }) == 0; }
    zero_coefficient: 4 => { var x, y, z in 0..=1; 2 * x + 0 * y - z <= 0; }
    cancelling_terms: 0 => { var x in 0..=2; x - x <= -1; }
    less_than_itself: 0 => { var x in -1_000_000_000..=1_000_000_000; x < x; }
    guarded_sum: 29 => { var p: bool; var x, y, z in 0..=2; if p { 3 * x + 4 * y + 5 * z == 13; } }
    overlapping_disjuncts: 4 => { var x in 0..=3; x < 3 || x > 0; }
    empty_domain: 0 => { var x in 0..0; }
    empty_array: 1 => { var q: [u8; 0] in 0..4; all_different(q); sum(q) == 0; }
    sparse_domain: 2 => { var x, y in [1, 1_000_000_000]; all_different([x, y]); }
    free_variables: 450000000000000000000000000000 => { var x: [u8; 30] in 0..10; x[0] < x[1]; }
}
