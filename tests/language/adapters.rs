//! Iterator adapters and closures over variables.

use std::collections::HashMap;

counts! {
    sum_and_count: 3 => { var q: [u8; 3] in 0..2; q.iter().sum::<u8>() == q.iter().count() - 1; }
    map_over_variables: 2 => { var q: [bool; 3]; q.iter().zip([1, 2, 3]).map(|(&p, w)| p * w).sum::<u32>() == 3; }
    map_over_data: 6 => { var q: [u8; 3] in 0..3; all_different((0..3).map(|i| q[i])); }
    map_over_rows: 9 => { var g: [[u8; 2]; 2] in 0..2; g.iter().map(|row| { row.iter().sum::<u8>() }).min().unwrap() >= 1; }
    flat_map: 4 => { var g: [[u8; 2]; 2] in 0..2; g.iter().flat_map(|row| [row[0], 1]).sum::<u8>() == 4; }
    greatest: 5 => { var q: [u8; 2] in 0..3; *q.iter().max().unwrap() == 2; }
    all_and_any: 3 => { var q: [u8; 2] in 0..3; q.iter().all(|&x| x < 2); if !q.iter().copied().any(|x: u8| x == 1) { false; } }
    written_list: 3 => { var a, b in 0..3; [a, b].iter().map(|x| x + 1).sum::<i32>() == 4; for x in [a, b].iter().rev().copied() { x >= 0; } }
    filter_on_data: 4 => { var q: [u8; 4] in 0..2; q.iter().enumerate().filter(|(i, _)| *i % 2 == 0).map(|(_, x)| x).sum::<u8>() == 2; }
    filter_by_pattern: 4 => { var q: [u8; 3] in 0..2; q.iter().enumerate().filter(|&(i, _)| i > 1).all(|(_, x)| x == 0); }
    filter_and_count: 6 => { var q: [u8; 3] in 0..3; q.iter().filter(|&&x| x > 0).count() == 1; }
    filter_and_sum_of_data: 2 => { let w = [1, 2, 3]; var p: [bool; 3]; (0..3).filter(|i| p[*i]).map(|i| w[i]).sum::<u32>() == 3; }
    filter_and_sum_of_variables: 4 => { var q: [u8; 2] in 0..3; q.iter().filter(|x| **x > 1).sum::<u8>() == 2; }
    filter_and_all: 4 => { var q: [u8; 2] in 0..3; q.iter().filter(|&&x| x > 0).all(|&x| x == 2); }
    two_filters_and_any: 5 => { var q: [u8; 2] in 0..3; q.iter().filter(|&&x| x > 0).filter(|&&x| x < 2).any(|_| true); }
    what_a_filter_drops_may_be_undefined: 2 => { var q: [u8; 2] in 0..2; q.iter().filter(|&&x| x > 0).map(|x| 6 / x).sum::<u8>() == 6; }
    names_stay_in_their_closure: 2 => { let i = 1; var q: [u8; 2] in 0..2; (0..2).filter(|i| q[*i] >= 0).map(|_| q[i]).sum::<u8>() == 2; }
    collected: 2 => { var q: [u8; 2] in 0..2; let up: Vec<_> = q.iter().map(|x| x + 1).collect(); let back: Vec<_> = q.iter().rev().collect(); up[0] == 2; back[1] == 1; }
    loop_over_a_map: 4 => { var q: [u8; 3] in 0..4; for gap in q.windows(2).map(|w| w[1] - w[0]) { gap > 0; } }
    a_closure_may_hide_a_variable: 3 => { var x in 0..9; let n = [1.0, 2.0].iter().map(|x| x * 1.0).sum::<f64>(); x < n as i32; }
    iterators_of_a_map: 2 => { let fee = HashMap::from([(1, 5), (2, 6)]); var x in fee.keys(); x < sum(fee.values()); }
}
