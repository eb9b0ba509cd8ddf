use csp_runtime::prelude::*;

csp! {
    model Case(weight: i64) {
        #[soft]
        var x, y in 0..3;
        penalty() < 3;
        #[sfot] x > 0;
        #[weight(3)] x > 0;
        #[soft(y)] x > 0;
        #[soft(-1)] x > 0;
        #[soft = 3] x > 0;
        #[soft] #[soft(weight)] x > 0;
        #[label] x > 0;
        #[label("x is {x}")] x > 0;
        #[label("{} and {}", weight)] x > 0;
        #[label("{weight")] x > 0;
        #[label("{weight.abs()}")] x > 0;
        #[label("nothing", weight)] x > 0;
        minimize x;
    }
}

fn main() {}
