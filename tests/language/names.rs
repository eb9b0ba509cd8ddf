//! A name in a model means what Rust says that it means.

counts! {
    a_constant_in_lower_case: 1 => { #[allow(non_upper_case_globals)] const limit: i32 = 2; var x in 0..5; matches!(x, limit); x <= limit; }
    a_capital_that_is_a_local_binds: 5 => { let N = 2; var x in 0..5; matches!(x, N); }
    an_arm_may_hide_the_subject: 1 => { var x in 0..5; match x + 1 { n => sum(n + x for x in 0..2) == 7 } }
    raw_names: 1 => { var x in 0..5; let r#k = 2; r#x == k; match x { r#n => n == 2 } }
    a_raw_name_hides_a_plain_one: 1 => { var x in 0..5; var y in 1..2; match y { n => { let r#n = 3; x == n; } } }
    a_closure_hides_a_built_in: 1 => { let abs = |n: i32| n + 1; var x in 0..9; x == abs(-3) + 5; x == 3; }
    a_function_hides_a_built_in: 1 => { fn max(a: i32, b: i32) -> i32 { a + b } var x in 0..9; x == max(1, 2); x == 3; }
    a_pattern_of_matches_hides_a_variable: 2 => { let o = Some(2); var x in 0..5; assert!(matches!(o, Some(x) if x == 2)); if matches!(o, Some(x) if x > 1) { x < 2; } matches!(o, Some(x) if x > 1); }
    a_binding_hides_only_in_its_arm: 1 => { let o = Some([3_usize]); var q: [[bool; 2]; 1]; let n = match o { Some(q) => q[0], None => q[0].len() }; count(q[0]) == n - 1; }
    a_removed_let_hides_nothing: 3 => { var x in 0..3; let share = 6 / x; #[cfg(any())] let share = x; !(share == 0); }
    a_removed_twin_gives_no_type: 1 => {
        #[cfg(all())] var x in 0..5;
        #[cfg(any())] var x: bool;
        #[cfg(any())] x;
        var p: bool;
        x == p;
        p;
    }
}

#[test]
fn the_names_of_a_macro_are_its_own() {
    macro_rules! shifted {
        ($x:ident, $n:ident, $t:ident) => {
            csp_runtime::csp! {
                model Case($n: i32) {
                    var $x in 0..9;
                    let $t = 6 / $x;
                    let t = $x;
                    match t + 1 { n => n == $n || !($t == $t) }
                }
            }
        };
    }
    shifted!(x, n, t);
    assert_eq!(Case::new(4).unwrap().solutions().map(|solution| solution.x).collect::<Vec<_>>(), [0, 3]);
}

#[test]
fn a_binding_in_plain_rust_hides_no_variable_of_another_macro() {
    macro_rules! counted {
        ($x:ident, $q:ident, $max:ident) => {
            csp_runtime::csp! {
                model Case(some: Option<i32>) {
                    var $x in 0..9;
                    var $q: [[bool; 2]; 1];
                    $x >= match some { Some(x) => x + $x - 1, None => 0 } - $x + 2;
                    matches!(some, Some(x) if x == 2);
                    (0..2).all(|x| $x != x + 5);
                    let n = match some { Some(q) => q as usize + $q[0].len(), None => 0 };
                    let m = match some { Some(max) => $max(max, 7), None => 0 };
                    count($q[0]) == n - 2;
                    $x <= m;
                }
            }
        };
    }
    counted!(x, q, max);
    assert_eq!(Case::new(Some(2)).unwrap().solutions().map(|solution| solution.x).collect::<Vec<_>>(), [3, 4, 7]);
}
