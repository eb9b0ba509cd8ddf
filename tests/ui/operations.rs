use csp_runtime::prelude::*;

csp! {
    model M {
        var x, y in 0..9;
        var p, r: bool;
        var g: [[u8; 3]; 3];
        p & r;
        p | r;
        p ^ r;
        x << 1 == y;
        x[0] == 1;
        g(0) == 1;
        sum(g[x]) == 1;
        for a in x { a > 0; }
        for a in g.iter().map(|row| row) { all_different(a); }
        for (a, b) in g { a < b; }
        for a in [g, g[0]] { all_different(a); }
        table([x, y], 3);
        x < 170141183460469231731687303715884105727;
    }
}

fn main() {}
