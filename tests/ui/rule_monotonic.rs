use csp_runtime::prelude::*;

csp! {
    rule capped: x < y => y > min(lo(x), hi(y) - 5);
    rule early: x < y, hi(x) > 5, x >= 0 => y > 0;
    rule outside: x != y => !(y in dom(x));
}

fn main() {}
