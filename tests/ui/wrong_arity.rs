use csp_runtime::prelude::*;

csp! {
    constraint before(a, b) = a < b;

    model M {
        var x, y in 0..9;
        all_different(x, y);
        abs(x, y) == 1;
        sum() == 1;
        cumulative([x], [1], [1]);
        before(x);
    }
}

fn main() {}
