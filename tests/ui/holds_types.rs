use csp_runtime::prelude::*;

fn is_even(x: i32) -> bool {
    x % 2 == 0
}

fn half(x: i32) -> i32 {
    x / 2
}

fn is_small(x: f64) -> bool {
    x < 1.0
}

csp! {
    enum Colour { Red, Green }

    model Types(colour: Colour) {
        var x, y in 0..9;
        var c: Colour;
        holds(is_even(c));
        holds(is_even(colour));
        holds(is_even(x, y));
        holds(half(x));
        holds(is_small(x));
    }
}

fn main() {}
