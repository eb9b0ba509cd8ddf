use csp_runtime::prelude::*;

csp! {
    model M {
        var x, y in 0..9;
        minimize x;
        maximize y;
    }
}

fn main() {}
