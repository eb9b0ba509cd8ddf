use csp_runtime::prelude::*;

csp! {
    rule strict: x <= y, y <= z => x < z;
}

fn main() {}
