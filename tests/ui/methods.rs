use csp_runtime::prelude::*;
use std::collections::HashMap;

csp! {
    constraint sorted(xs: [int; 3]) = xs[0] <= xs[1];

    model M(fee: &HashMap<i32, u32>, limit: Option<i32>) {
        var x, y in 0..9;
        var q: [u8; 3];
        x as f64 > 0.5;
        x as bool;
        x.pow(y) == 8;
        x.saturating_sub(1) == y;
        q.iter().max() == 3;
        (x, y) < (1, 2);
        (x, y) == (1, 2, 3);
        fee[&x] > 1;
        q.iter().map(|v| v + 1).filter(|&v| v > 2).count() == 1;
        q.iter().map(u32::from).sum::<u32>() == 1;
        q.iter().map(|v| v + 1) == 1;
        for (i, v) in q.iter().enumerate().filter(|(i, _)| *i > 0) { v > i; }
        let mut total = 0;
        total += x;
        while total < 3 { x > 0; }
        x == { let twice = y + y; twice };
        Some(x) == limit;
        i32::signum(x) == 1;
        'outer: for i in 0..3 { x != i; }
        if x > 0 { const K: u8 = 1; }
    }
}

fn main() {}
