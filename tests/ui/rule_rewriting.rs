use csp_runtime::prelude::*;

csp! {
    rule weaker: x < y <=> x <= y;
}

csp! {
    rule join: x <= y, y <= x <=> x == y;
    rule part: x == y <=> x <= y, y <= x;
}

fn main() {}
