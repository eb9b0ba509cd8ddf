use csp_runtime::csp;

csp! {
    enum Light { Red, Green }
    enum Wine { Red, White }

    relation none() {}
    relation untyped(a, b) = a < b;
    relation unbounded(a: i32, b: 0..) = a < b;
    relation huge(a: 0..9_000_000_000_000_000_000) { (1) }
    relation twice(a: bool, a: bool) { (true, true) }
    relation number(a: 0..3, b: 0..3) = a + b;
    relation mixed(a: Light, b: 0..3) = a == b;
    relation vague(a: Light, b: Wine) = a == Red;
    relation circular(a: 0..3) = circular(a);
    #[propagate(bounds)]
    relation weak(a: 0..3) = a < 2;
}

fn main() {}
