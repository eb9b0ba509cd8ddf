use csp_runtime::prelude::*;

csp! {
    enum Colour { Red, Green }
    constraint before(a, b) = a < b;

    model M {
        var x in 0..9;
        var c: Colour;
        x < later;
        x < nowhere;
        c == Colour::Gren;
        all_diferent([x, x]);
        befor(x, 3);
        var later in 0..9;
        var x in 0..3;
        for i in 0..nowhere { x != i; }
        sum(x for _ in 0..missing) > 0;
    }
}

fn main() {}
