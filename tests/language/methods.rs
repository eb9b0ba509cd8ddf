//! Casts, the methods of integers, and comparisons of tuples and arrays, on variables.

use csp_runtime::prelude::*;

mod elsewhere {
    csp_runtime::csp! { pub enum Coin { Nickel = 5, Penny = 1, Dime = 10 } }
}

csp! { enum Day { Mon, Tue, Wed } }

type Slot = u8;

counts! {
    integer_casts: 1 => { var x: u8 in 0..5; var q: [u8; 2] in 3..4; x as i64 - 3 == -2; q[x as usize] as u32 as u64 == 3; }
    a_cast_does_not_wrap: 1 => { var x in -300..300; x as u8 == 255; }
    boolean_casts: 2 => { var p: bool; var x in 0..2; p as u32 + (x == 1) as u32 == 1; }
    conversions: 1 => { var p: bool; var x in 0..9; i64::from(x) + 9 * u32::from(p) == 12; }
    casts_in_a_let_a_condition_and_a_loop: 2 => { var x in 0..4; let y = x as i64; if (y as u8) > 1 { false; } for z in [x as u8, y] { z < 3; } }
    cast_of_an_enum: 2 => { var d: Day; d as usize >= 1; }
    cast_of_an_enum_gives_its_discriminant: 1 => { var a, b: elsewhere::Coin; a as u32 - b as u32 == 9; a == elsewhere::Coin::Dime; }
    cast_of_an_alias: 3 => { var s: Slot; (s as i64) < 3; }
    cast_of_a_generator: 4 => { let n = sum(i for i in 0..3) as usize; var x in 0..=n; }
    abs_and_abs_diff: 4 => { var x, y in -3..=3; x.abs() == 1; x.abs_diff(y) == 2; (x - y).abs() == 2; }
    min_max_and_clamp: 3 => { var x in 0..9; let cap = 6_u8; cap.min(x) == 6; x.max(7) >= 7; x.clamp(1, 4) == 4; }
    standard_functions: 2 => { var x, y in 0..3; std::cmp::max(x, y) == 2; i32::abs(x - y) == 1; }
    powers: 1 => { var x in -9..=9; x.pow(3) == -27; x.pow(1) == -3; }
    containers: 2 => { let (v, r) = (vec![1, 2, 7], 2..9); var x in 0..9; v.contains(&x); r.contains(&x); (0..=7).contains(&x); }
    containing_a_function: 2 => { var x in -3..3; [2, 7].contains(&abs(x)); }
    variables_contain: 3 => { var q: [u8; 2] in 0..2; q.contains(&1); }
    methods_of_looked_up_data_are_rusts: 1 => { let w = [-3_i32, 4]; var i in 0..2; w[i].pow(0) + w[i].abs().min(9) == 4; }
    first_and_last: 4 => { var g: [[u8; 2]; 2] in 0..2; *g[0].first().unwrap() == 1; let row = g.last().unwrap(); *row.last().expect("two") == 0; }
    equal_tuples: 1 => { var x in 0..3; var d: Day; (x, d) == (1, Day::Tue); }
    unequal_tuples: 8 => { var x in 0..3; var d: Day; (x, d) != (1, Day::Tue); }
    undefined_tuples_are_not_unequal: 2 => { var x, y in 0..2; (1 / x, y) != (7, 7); }
    equal_arrays: 4 => { var a, b: [u8; 2] in 0..2; a == b; }
    unequal_arrays: 12 => { var a, b: [u8; 2] in 0..2; a != b; }
    ordered_arrays: 4 => { var g: [[u8; 2]; 3] in 0..2; g[0] < g[1]; g[2] > g[1]; g[0] <= g[2]; g[2] >= [1, 0]; }
    undefined_arrays_are_not_ordered: 1 => { var x in 0..2; [1 / x] < [5]; }
    cast_of_a_named_look_up: 1 => { use elsewhere::Coin; var i in 0..2; let coin: Coin = [Coin::Dime, Coin::Penny][i]; coin as u8 == 10; }
}
