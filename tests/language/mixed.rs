//! A form means the same whether its operands are data or variables.

use csp_runtime::prelude::*;

mod library {
    csp_runtime::csp! {
        pub constraint divides(a, b) = b % a == 0;
        pub constraint third_is_set(xs: [int]) = xs[2] > 0;
        pub relation differ(a: 0..=1, b: 0..=1) { (0, 1), (1, 0) }
    }
}

use library::{differ, divides, third_is_set};

fn is_longer(text: &str, than: f64) -> bool {
    text.len() as f64 > than
}

fn bits(n: u64) -> Vec<bool> {
    (0..64).map(|bit| n >> bit & 1 == 1).collect()
}

counts! {
    a_boolean_or_a_number: 2 => { let k = 3; var p, c: bool; (if c { p } else { k }) + 1 == 4; }
    a_boolean_or_a_number_by_match: 2 => { let k = 3; var p, c: bool; 3 == match c { true => p, false => k }; }
    a_boolean_or_a_number_with_a_name: 2 => { let k = 3; var p, c: bool; let v: i32 = if c { p } else { k }; var w: u8 = if c { p } else { k }; v + w == 6; }
    a_boolean_or_a_flag: 2 => { let flag = true; var p, c: bool; var v = if c { p } else { flag }; let both = [p, flag]; v && all(both); }
    booleans_and_numbers_in_a_list: 1 => { let k = 3; var p: bool; sum([p, k]) == 4; all_different([p, k]); }
    a_boolean_in_numbers: 1 => { let numbers = [1, 5]; var p: bool; p in numbers; p in [0, 1]; }
    counts_of_booleans: 2 => { let (values, counts) = ([0, 1], [1, 1]); var ps: [bool; 2]; cardinality(ps, values, counts); }
    an_undefined_range_holds_nothing: 3 => { let k = 0; var x in 0..3; !(x in 0..1 / k); !(x in [0..3, 1 % k]); !(1 in 1 / k..); }
    an_undefined_range_beside_variables: 9 => { let k = 0; var x, y in 0..3; !(x in [y, 0..1 / k]); }
    an_undefined_variable_beside_a_range: 2 => { var x, y in 0..2; x in [1 / y, 0..2]; }
    an_open_range_beside_variables: 5 => { var x, y in 0..3; x in [y, 2..]; }
    data_chooses_a_list: 2 * 4 => { let k = 1; var g: [[u8; 2]; 2] in if k > 1 { 0..k - 9 } else { 0..2 }; all_different(if k > 0 { g[0] } else { g[1] }); }
    data_chooses_rows: 2 => { let k = 1; var q: [u8; 2] in 0..2; table(q, if k > 0 { [[0, 1], [1, 0]] } else { [[0, 0], [0, 0]] }); }
    data_indexes_a_written_list: 1 => { let k = 1; var x, y in 0..2; [x, y][k] == 1; [x, y][0] == 0; }
    a_constraint_of_data: 1 => { let k = 6_usize; var x in 0..2; for i in 0..3_usize { library::divides(i - 1, k) || x == 0; } }
    a_false_constraint_of_data: 0 => { divides(4, 6); }
    constraints_of_data: 1 => { let (v, k) = (vec![0, 0, 1], 0); third_is_set(v); differ(v[0], 1); !differ(7, k); !divides(1 / k, 1); count(divides(i, 6) for i in 1..7) == 4; }
    functions_of_data_stay_functions: 1 => { let text = String::from("abc"); is_longer(&text, 1.0 + 0.5); count(bits(5_000_000_000)) == 11; }
}

#[test]
fn bad_data_is_an_error() {
    csp! {
        model Index(k: usize) { var x, y in 0..2; [x, y][k] == 1; }
        model Short(xs: &[i32]) { third_is_set(xs); }
        model Several(xs: &[i32]) { var x in 0..2; differ(xs, x); }
        model Domain(k: i32) { var x in 0..1 / k; }
    }
    assert_eq!(Index::new(2).unwrap_err().message(), "index 2 is out of range for a length of 2");
    assert_eq!(Short::new(&[1]).unwrap_err().message(), "index 2 is out of range for a length of 1");
    assert_eq!(Several::new(&[0, 1]).unwrap_err().message(), "expected one value, found a list of 2");
    assert!(Domain::new(0).unwrap_err().message().contains("divides by zero"));
}

#[test]
fn data_chooses_a_variant() {
    csp! {
        enum Coin { Nickel = 5, Dime = 10 }

        model Chosen(k: i32) {
            let chosen = if k in 1..2 { Coin::Dime } else { Coin::Nickel };
            var coin: Coin in [chosen];
            var cents = (if k in 1..2 { Coin::Dime } else { Coin::Nickel }) as i32;
        }
    }
    assert_eq!(Chosen::new(1).unwrap().solve().solution(), Some(ChosenSolution { coin: Coin::Dime, cents: 10 }));
}
