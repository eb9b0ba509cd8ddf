use csp_runtime::prelude::*;

csp! {
    model Plain {
        var x, y in 0..9;
        #[propagate(constructive)]
        x < y;
    }
}

fn main() {}
