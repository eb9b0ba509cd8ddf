//! Enums and named constraints, in one block and across blocks.

use csp_runtime::prelude::*;

mod library {
    csp_runtime::csp! {
        pub enum Colour { Red, Green = 7, Blue }

        pub constraint before(a, b) = a < b;
        pub constraint chain(xs: [int]) = all(before(xs[i - 1], xs[i]) for i in 1..xs.len());
        pub constraint warm(c: Colour, strict: bool) = c == Colour::Red || !strict && c != Colour::Blue;
    }
}

use library::{Colour, before};

counts! {
    enums_of_another_block: 2 => { var a, b: Colour; a != b; a == Colour::Green; }
    enum_domain: 2 => { var c: Colour in [Colour::Red, Colour::Blue]; }
    enum_data: 2 => { let paint = [Colour::Red, Colour::Blue, Colour::Red]; var i in 0..3; var c: Colour; paint[i] == c; c in [Colour::Red]; }
    enum_as_an_index: 1 => { let price = [5, 6, 7]; var c: Colour; price[c] == 6; }
    imported_constraint: 3 => { var x, y in 0..3; before(x, y); }
    constraint_by_path_with_a_list: 4 => { var q: [u8; 3] in 0..4; library::chain(q); }
    negated_constraint: 60 => { var q: [u8; 3] in 0..4; !library::chain(q); }
    guarded_constraint: 12 => { var p: bool; var x, y in 0..3; if p { before(x + 1, y + 1); } }
    constraint_with_types: 3 => { var c: Colour; var p: bool; library::warm(c, p); }
    undefined_argument: 1 => { var x in 0..2; !before(1 / x, 5); }
}

#[test]
fn enums_derive_the_usual_traits() {
    csp! {
        #[derive(Default, Clone)]
        enum Size { #[default] Small, Large }

        constraint differ(a: Size, b: Size) = a != b;

        model Pair(first: Size) {
            var a, b: Size;
            a == first;
            differ(a, b);
        }
    }
    let solution = Pair::new(Size::default()).unwrap().solve().solution().unwrap();
    assert_eq!(solution.to_string(), "a = Small\nb = Large");
    assert!(solution.a < solution.b);
}
