//! Plain Rust in a model: built-in functions of data, items, and statements that are run for their effect.

use csp_runtime::prelude::*;

struct Shop {
    hours: Vec<u32>,
}

counts! {
    sum_in_a_let: 7 => { let shop = &Shop { hours: vec![1, 2, 3] }; let h = sum(shop.hours) + 1_u32; var x in 0..h; }
    data_is_not_moved: 9 => { let w = vec![1, 2, 3]; let (total, most) = (sum(w), max(w)); var x in 0..total + most; w.len() == 3; }
    min_abs_and_slices: 3 => { let w = [9_i64, -2, 5]; let n = abs(min(w)) + min(w[2..]) - max(1, 4_i64, 3); var x in 0..n; }
    count_all_and_any: 2 => { let on = [true, false, true]; let (n, every, some) = (count(on), all(on), any(&on)); var x in 0..n; !every && some; sum(on) == n; }
    a_let_may_name_a_wider_type: 400 => { let w = [200_u8, 200]; let h: usize = sum(w); var x in 0..h; }
    in_domains_and_lengths: 25 => { let w = [2, -3]; var q: [u8; max(w)] in 0..abs(min(w)) + count([true, true]); }
    in_loops_and_arguments: 3 => { let w = [1_usize, 2]; var x in 0..5; for i in 0..min(2, sum(w)) { x != usize::pow(i, 1); } x < usize::pow(max(w), 3); }
    a_closure_of_that_name: 4 => { let sum = |n: u8| n * 2; let h = sum(2); var x in 0..h; }
    items: 2 => { use std::cmp::Ordering; const MOST: i32 = 6; fn odd(n: i32) -> bool { (n % 2).cmp(&0) == Ordering::Greater } var x in 2..MOST; holds(odd(x)); }
    effects: 6 => {
        let (mut rows, mut total) = (vec![Vec::new()], 0);
        for i in 0..3 { rows[0].push(i); total += i; }
        assert_eq!(total, 3);
        let Some(last) = rows[0].last() else { unreachable!("it has three") };
        var x in rows[0];
        var y in 0..*last;
    }
}

mod own_functions {
    use std::cmp::{max, min};

    fn sum(words: Vec<String>) -> String {
        words.concat()
    }

    fn abs(x: f64) -> f64 {
        x.abs()
    }

    fn count(test: impl Fn(u8) -> bool) -> usize {
        (0..9).filter(|&n| test(n)).count()
    }

    counts! {
        come_first: 3 + 2 + 2 + 3 => {
            let words = vec!["a".to_owned(), "bc".to_owned()];
            let n = sum(words).len() + max("a", min("zz", "yy")).len() + abs(-2.5) as usize + count(|n| n < 3);
            var x in 0..n;
        }
    }
}

#[test]
fn a_total_that_has_no_value_is_a_model_error() {
    // A local of the enclosing function is not a function of the user's.
    let (sum, max) = ("does not fit the type `u8`", "empty");
    csp! {
        model Totals(w: &[u8]) {
            let (total, most) = (sum(w), max(w));
            total >= most;
        }
    }
    assert!(Totals::new(&[200, 200]).unwrap_err().message().contains(sum));
    assert!(Totals::new(&[]).unwrap_err().message().contains(max));
}

#[test]
fn a_list_parameter_may_be_written_as_a_slice() {
    csp! {
        constraint rising(xs: &[i64]) = xs.windows(2).all(|w| w[0] < w[1]);
        model Three { var q: [u8; 3] in 0..4; rising(&q); }
    }
    assert_eq!(Three::new().unwrap().count(), Ok(4));
}
