use csp_runtime::prelude::*;

csp! {
    constraint offset(a, d, b) = a + d == b;

    rule chain: offset(a, d, b), offset(b, e, c) => offset(a, d + e, c);
}

csp! {
    constraint before(a, d, b) = a + d <= b;

    rule gaps: before(a, d, b), before(b, e, c) => before(a, d + e, c);
    rule starts: before(a, d, b), b < c => before(a + 1, d, c);
}

fn main() {}
