use csp_runtime::prelude::*;

csp! {
    model M {
        var x, y in 0..9;
        x + y = 10;
    }
}

fn main() {}
