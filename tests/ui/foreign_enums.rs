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
        var c: library::Colour;
        var s: library::Size;
        c == 1;
        c + 1 == 2;
        c == s;
        c == library::Size::Small;
        c == library::Colour::Gren;
    }
}

fn main() {}
