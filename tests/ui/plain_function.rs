use csp_runtime::prelude::*;

fn is_prime(n: i32) -> bool {
    (2..n).all(|d| n % d != 0)
}

fn double(n: i32) -> i32 {
    2 * n
}

csp! {
    model M {
        var x in 0..9;
        is_prime(x);
        double(x) == 4;
    }
}

fn main() {}
