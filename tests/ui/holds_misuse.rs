use csp_runtime::prelude::*;

fn is_even(x: i32) -> bool {
    x % 2 == 0
}

csp! {
    constraint before(a, b) = a < b;

    model Misuse(test: fn(i32) -> bool) {
        var x, y in 0..9;
        holds(x < y);
        holds(is_even, x);
        holds(test(x));
        holds(before(x, y));
    }
}

fn main() {
    is_even(0);
}
