use csp_runtime::prelude::*;

csp! {
    modle A {}
    var x in 0..3;
    model B(n) {}
    model C {}
    model C {}
    enum Empty {}
    enum Shape { Circle(u32), Square, Square }
    constraint sum(a) = a > 0;
    constraint twice(a, a) = a > 0;
    constraint ping(a) = pong(a);
    constraint pong(a) = ping(a);
    constraint bodiless(a);
    model {}
}

fn main() {}
