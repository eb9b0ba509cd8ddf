//! Arithmetic on data is exact, and variants keep their declared order, wherever the language reads them.

use std::time::Duration;

csp_runtime::csp! { enum E { A = 5, B = 1 } }

/// A test for each list of conditions on data, which must all hold as a statement's `if` and as a generator's.
macro_rules! hold {
    ($n:ident, $w:ident, $a:ident, $b:ident; $($name:ident { $([$($condition:tt)*])* })*) => {counts! {$(
        $name: 1 => {
            let ($n, $w, $a, $b) = (0_u32, [1_u8, 200], E::A, E::B);
            $(if $($condition)* {} else { false; })*
            count([true for _ in 0..1 $(if $($condition)*)*]) == 1;
        }
    )*}};
}

hold! {
    n, w, a, b;
    comparisons { [n - 1 < 0] [!(w[0] - 2 > 0)] [w[1] + w[1] > 255 - w[0]] [w[1] * w[1] / w[1] == 200] [n - 1 != u32::MAX] }
    methods { [(n - 1).max(0) == 0] [n.min(n - 1) < 0] [w[1].pow(2) > w[1]] [(n - 3).abs_diff(1) == 4] [(n - 1).clamp(2, 3) == 2] }
    casts { [(n - 1) as i64 == -1] [i64::from(n - 1) == -1] [(w[1] + w[1]) as u8 == 144] [(n - 1) as f64 + 1.0 == 0.0] }
    branches_and_arrays { [(if n == 0 { n - 1 } else { 2 }) < 0] [[n - 1, 2][0] < 0] [(n - 1, 2) < (0, 1)] [(match n { 0 => n - 1, _ => 2 }) < 0] }
    sets { [!(0..n - 1).contains(&5)] [(..3).contains(&(n - 1))] [![u32::MAX].contains(&(n - 1))] [![n - 1].contains(&u32::MAX)] }
    patterns { [!matches!(n - 1, 1..)] [matches!((n - 1, 2), (..=3, 2))] [matches!(n, k if k - 1 < 0)] }
    closures { [w.iter().any(|&v| v - 2 < 0)] }
    undefined_is_false { [!(6 / n == 0)] [!(6 % n != 0)] }
    an_undefined_part_is_false { [!((6 / n, 1) != (0, 1))] [!([1, 6 % n] != [2, 0])] [!((0, 1) < (1, 6 / n))] [!((6 / n, 1) == (6 / n, 1))] }
    an_undefined_inner_part_is_false { [!((1, [2, 6 / n]) != (2, [2, 0]))] [(1, [2, n - 1]) < (1, [2, 0])] [(n - 1, 1) != (0, 1)] }
    a_set_with_an_undefined_item_is_false { [![6 / n, 2].contains(&2)] [[n - 1, 2].contains(&2)] [!vec![2, 6 / n].contains(&2)] }
    variants { [a < b] [b >= a] [a.max(b) == b] [(a..=b).contains(&a)] [(a, 1) < (b, 0)] [[a].iter().all(|v| v < &b)] }
}

counts! {
    other_types_keep_rusts_operators: 1 => {
        let (t, f, s, big) = (Duration::from_secs(2), [0.5_f64, 2.0], "a".to_owned(), u128::MAX);
        if t * (3 - 1) - t == t && f[0] - f[1] < f[0] && -f[0].max(f[1]) < f[0] && big - 1 < big && s.clone() + "b" > s {} else { false; }
        var x in 0..2;
        x == 1;
    }
    a_condition_still_gives_a_literal_its_type: 2 => { var x in 0..3; for i in 0..5_000_000_000 { if i + 1 > 1_u64 { break; } x != i; } }
    a_filter: 2 => { let w = [1_u32, 3]; var xs: [bool; 2]; count(xs[i] for i in 0..2 if w[i] - 2 > 0) == 0; }
    an_adapter: 2 => { let w = [1_u32, 3]; var xs: [bool; 2]; (0..2).filter(|&i| w[i] - 2 > 0).all(|i| xs[i]); }
    written_lists: 1 => { let n = 0_u32; var x in -3..3; x == [n - 1, 2][0]; x == vec![[2], [n - 1]][1][0]; sum([n - 1; 2]) == 2 * x; }
    written_look_ups: 1 => { let n = 0_u32; var i, j in 0..2; [[1, 2], [n - 1, 3]][i][j] < 0; }
    mapped_data: 1 => { let w = [1_u8, 0]; var x in -9..9; x == sum(w.iter().map(|v| v - 2)); }
    arms: 1 => { let n = 0_u32; var x in -3..3; x == match n { 0 => n - 1, _ => 2 }; match n - 1 { 0.. => false, _ => {} } }
    a_subject_beside_a_variable: 1 => { let n = 0_u32; var x in -3..3; match (x, n - 1) { (_, 0..) => false, (y, k) => y == k } }
    leaves_with_methods: 1 => { let w = [200_u8]; var x: i64 in 0..50_000; x == w[0].pow(2); (w[0] + w[0]).min(255) == 255; }
    ranges_to_the_end_of_a_type: 44 => { let n = 255_u8; var x in 0..300; for i in 0..n + 1 { x != i; } for i in n + 1..=n { false; } }
    variants_in_a_let_and_a_constraint: 1 => { let (a, b) = (E::A, E::B); let (less, last) = (a < b, a.max(b)); var e: E; less; e == last; e == a.max(b); last == b; }
    integers_past_the_limit_compare: 1 => { let (a, b, c) = (u128::MAX, u128::MAX >> 1, i128::MIN); a != b && c < b; }
}

#[test]
fn a_number_that_rust_must_take_and_cannot_is_a_model_error() {
    csp_runtime::csp! {
        model Case(n: u32, case: u8) {
            match case {
                0 => for k in [n - 1] { k > 0; },
                1 => if (0..3).skip((n - 1).try_into().unwrap()).count() > 0 {},
                _ => 1_u32 << (n + 32) > 0,
            }
        }
    }
    let messages = [0, 1, 2].map(|case| Case::new(0, case).unwrap_err().message().to_owned());
    assert_eq!(
        messages,
        ["-1 does not fit the type `u32`", "-1 does not fit the type `u32`", "a `u32` cannot be shifted by 32"]
    );
}

#[test]
fn a_bad_index_of_data_is_a_model_error_in_an_argument_and_in_a_list_with_patterns() {
    csp_runtime::csp! {
        model Case(w: &[i32], k: usize, case: u8) {
            var x in 0..2;
            match case {
                0 => w[x].min(w[k]) > 0,
                1 => x < w[0].min(w[k]),
                _ => x == [match w[0] { x => x - 1 }, 0][k],
            }
        }
    }
    for case in 0..3 {
        assert!(Case::new(&[1, 2], 1, case).is_ok());
        assert!(Case::new(&[1, 2], 2, case).unwrap_err().message().contains("out of range"));
    }
}
