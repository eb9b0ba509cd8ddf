use csp_runtime::prelude::*;

csp! {
    rule stray: x < y => x < w;
}

fn main() {}
