use csp_runtime::prelude::*;

csp! {
    constraint before(a, b) = a < b;

    rule grow: before(a, b) => before(a, b + 1);
}

csp! {
    rule widen: x < y => x < y + 1;
}

fn main() {}
