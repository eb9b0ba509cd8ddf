use csp_runtime::prelude::*;

csp! {
    rule apart: x < y && lo(x) >= 0 => lo(x) < lo(y) || y > lo(y) + 1;
}

fn main() {}
