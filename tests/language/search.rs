//! What each order, split and attribute does to the order of solutions and to the domains.

use csp_runtime::prelude::*;

/// The solutions of a model in the order of plain search, each as `$show` has it.
macro_rules! listed {
    ({ $($body:tt)* }, $show:expr) => {{
        csp! { model Case { $($body)* } }
        let show: fn(CaseSolution) -> i32 = $show;
        Case::new().unwrap().solutions().map(show).collect::<Vec<_>>()
    }};
}

#[test]
fn each_order_picks_its_variable_first() {
    // The variable that is picked first changes last.
    macro_rules! first_two {
        ($order:ident, $x:expr, $y:expr) => {
            listed!({ var x in $x; var y in $y; search x, y by $order, each_value; }, |s| 10 * s.x + s.y)[..2].to_vec()
        };
    }
    assert_eq!(first_two!(input_order, 1..=3, 0..=1), [10, 11]);
    assert_eq!(first_two!(first_fail, 1..=3, 1..=2), [11, 21]);
    assert_eq!(first_two!(first_fail, 1..=2, 1..=2), [11, 12], "ties go to the first");
    assert_eq!(first_two!(smallest, 1..=2, 0..=3), [10, 20]);
    assert_eq!(first_two!(largest, 1..=2, 1..=3), [11, 21]);
}

#[test]
fn each_split_takes_its_values_in_order() {
    assert_eq!(listed!({ var x in [-1, 0, 4]; search x by input_order, min_value; }, |s| s.x), [-1, 0, 4]);
    assert_eq!(listed!({ var x in [-1, 0, 4]; search x by input_order, max_value; }, |s| s.x), [4, 0, -1]);
    assert_eq!(listed!({ var x in [-1, 0, 4]; search x by input_order, bisect; }, |s| s.x), [-1, 0, 4]);
}

#[test]
fn a_split_disjunction_is_branched_on_before_any_variable() {
    assert_eq!(listed!({ var x in 0..9; #[propagate(split)] x == 8 || x < 2; search x; }, |s| s.x), [8, 0, 1]);
}

#[test]
fn all_different_prunes_by_value_unless_told_otherwise() {
    macro_rules! left {
        ($domain:expr $(, $consistency:ident)?) => {{
            csp! {
                model Case {
                    var a, b in $domain;
                    var c in 1..=4;
                    $(#[propagate($consistency)])?
                    all_different([a, b, c, 4]);
                }
            }
            Case::new().unwrap().propagate().unwrap().c.iter().collect::<Vec<_>>()
        }};
    }
    assert_eq!(left!([1, 2]), [1, 2, 3]);
    assert_eq!(left!([1, 2], value), [1, 2, 3]);
    assert_eq!(left!([1, 2], bounds), [3]);
    assert_eq!(left!([1, 3], domain), [2]);
}
