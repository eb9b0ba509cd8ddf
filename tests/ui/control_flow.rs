use csp_runtime::prelude::*;

csp! {
    model M {
        var x, y in 0..9;
        var q: [u8; 3];
        continue;
        for i in 0..3 { if x == i { break; } }
        format!("{}", x).is_empty();
        x == 1 => y == 2;
    }
}

fn main() {}
