use csp_runtime::prelude::*;

struct Point(u8, u8);

csp! {
    model Case {
        var point: Point(1, 2);
    }
}

fn main() {}
