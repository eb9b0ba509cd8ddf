use csp_runtime::prelude::*;

mod library {
    csp_runtime::csp! {
        pub enum Colour { Red, Green }
        pub enum Size { Small, Large }
        pub constraint before(a, b) = a < b;
        pub constraint warm(c: Colour) = c == Colour::Red;
    }
}

csp! {
    model M {
        var x, y in 0..9;
        var q: [u8; 2];
        library::before(x);
        library::before(x, y, x);
        library::before(q, x);
        library::warm(x);
        library::after(x, y);
    }
}

fn main() {}
