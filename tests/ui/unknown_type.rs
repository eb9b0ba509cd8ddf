use csp_runtime::prelude::*;

csp! {
    enum Shift { Early, Late }

    model M {
        var day: Dya;
        var shift: Shfit;
    }
}

fn main() {}
