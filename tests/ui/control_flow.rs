use csp_runtime::prelude::*;

csp! {
    model M {
        var x, y in 0..9;
        var q: [u8; 3];
        continue;
        for i in 0..3 { if x == i { break; } }
        match x { 0 => y == 1, _ => {} }
        q[x as usize] == 1;
        matches!(x, 1 | 2);
        x == 1 => y == 2;
    }
}

fn main() {}
