use csp_runtime::prelude::*;

csp! {
    split bad(x) => x < lo(x) | x > lo(x);
    split twice(x) => x <= lo(x) | x >= lo(x);
    split halves(x) => x <= (lo(x) + hi(x)) / 2 | x > (lo(x) + hi(x)) / 2;
}

fn main() {}
