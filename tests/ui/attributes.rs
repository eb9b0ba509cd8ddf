use csp_runtime::prelude::*;

csp! {
    model M {
        #[propagate(domain)]
        var x, y in 0..9;
        #[propagate(domian)]
        x < y;
        #[propogate(domain)]
        x < y;
        #[propagate(domain)]
        #[propagate(bounds)]
        x < y;
        #[propagate]
        x < y;
        #[propagate(split)]
        x < y;
    }
}

fn main() {}
