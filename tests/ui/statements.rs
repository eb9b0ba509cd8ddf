use csp_runtime::prelude::*;

csp! {
    model M {
        var x, y in 0..9;
        var p: bool;
        x < y
        y < 3;
        minimise x;
        0 < x < y;
        x == if p { 1 };
        x + ;
        let z = ;
        for i in 0..3 { minimize x + i; }
        if p { search [x]; }
        search [1, 2];
        search [x] by first_fial, min_value;
        search [x] by first_fail, smallest;
        search [x] by 3;
    }
}

fn main() {}
