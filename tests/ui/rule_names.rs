use csp_runtime::csp;

mod other {
    csp_runtime::csp! {
        pub enum Mode { A, B, C }
        pub constraint before(a, b, gap) = a + gap < b;
        pub constraint falling(xs: [int]) = all(xs[i - 1] > xs[i] for i in 1..xs.len());
    }
}

csp! {
    #[cfg(all())] enum K { A, B, C }
    #[cfg(any())] enum K { A, B }
    constraint ne(a: K, b: K) = a != b;
    rule r: ne(a, b), a == A => b == B;
}

csp! {
    #[cfg(any())] constraint less(a, b) = a < b;
    constraint wrapped(a, b) = less(a, b);
    rule r: wrapped(a, b) => a != b + 1;
}

csp! {
    constraint apart(x, y) = x != y;
    rule r: apart(x, y) => x in [if y in dom(x) { y } else { x }];
}

csp! {
    enum Mode { A, B }
    constraint before(a, b) = a < b;
    constraint differ(a: Mode, b: Mode) = a != b;
    relation first(mode: Mode) { (other::Mode::A) }

    model Arity { use other::before; var x, y in 0..3; before(x, y); }
    model Field { use other::Mode; var mode: Mode; }
    model Argument { use other::*; var x in 0..1; differ(Mode::B, Mode::A) || x == 0; }
    model BuiltIn { use other::falling as increasing; var x, y in 0..3; increasing([x, y]); }
}

mod aliased {
    csp_runtime::csp! {
        enum Two { A, B }
        enum Three { A, B, C }
    }

    fn f() {
        type Two = Three;
        csp_runtime::csp! {
            constraint ne(a: Two, b: Two) = a != b;
            rule r: ne(a, b), a == Two::A => b == B;
        }
    }
}

fn main() {}
