use csp_runtime::prelude::*;

csp! {
    function double(n) = 2 * n;
}

csp! {
    model Case {
        var xs: [u8; 3] in 0..3;
        distinct(xs);
        at_most(1, xs);
        sorted_list(xs);
        double(xs[0]);
    }
}

fn main() {}
