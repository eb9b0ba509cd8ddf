use csp_runtime::prelude::*;

csp! {
    enum Colour { Red, Green }
    enum Size { Small, Large }

    model M {
        var x in 0..9;
        var p: bool;
        var c: Colour;
        var q: [u8; 3];
        x + 1;
        p && x;
        c == 1;
        c + 1 == 2;
        c == Size::Small;
        all_different([c, x]);
        count(q) == 1;
        q == 3;
        x == 1..3;
        all_different(x);
        minimize c;
    }
}

fn main() {}
