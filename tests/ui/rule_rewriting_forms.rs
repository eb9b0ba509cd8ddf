use csp_runtime::prelude::*;

csp! {
    rule turn: x != y <=> y != x;
}

csp! {
    rule bounds: x < y <=> x < y, y > lo(x);
}

csp! {
    rule members: all_different([x, y, ..]) <=> x != y;
}

csp! {
    rule choice: x < y || y < x <=> x != y;
}

fn main() {}
