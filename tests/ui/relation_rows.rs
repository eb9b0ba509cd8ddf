use csp_runtime::csp;

csp! {
    enum Kleene { T, F, Unknown }
    enum Colour { Red, Green }

    relation short(x: Kleene, y: Kleene) { (T, T), (F), (T, F, T) }
    relation variants(x: Kleene, y: Kleene) { (Unknwon, T), (T, Colour::Red), (1, F) }
    relation numbers(n: 0..4, p: bool) { (4, true), (-1..2, false), (true, 1) }
    relation bare(n: 0..4) { 1, 2 }
}

fn main() {}
