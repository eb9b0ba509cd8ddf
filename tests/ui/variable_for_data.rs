use csp_runtime::prelude::*;

csp! {
    model M {
        var n in 1..9;
        var q: [u8; n];
        var x in 0..n;
        var r: [u8; 4];
        for i in 0..n { r[0] != i; }
        sum(r[..n]) == 1;
        increasing(r[i] for i in 0..4 if r[i] > 0);
        table(r, [[n, 1, 1, 1]]);
        x == { n + 1 };
    }
}

fn main() {}
