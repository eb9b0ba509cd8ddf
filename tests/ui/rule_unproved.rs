use csp_runtime::prelude::*;

csp! {
    rule squares: x * x == y => y >= 0;
}

fn main() {}
