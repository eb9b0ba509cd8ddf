use csp_runtime::csp;

csp! {
    #[propagate(rules)]
    relation modular(a: 0..20, b: 0..20, c: 0..20) = (a + b) % 20 == c;

    #[propagate(all_rules)]
    relation plus(a: 0..1000, b: 0..1000, c: 0..1000) = a + b == c;
}

csp! {
    relation square(a: 0..100, b: 0..100) = a * a == b;
}

fn main() {
    println!("{}", square::rules().len());
}
