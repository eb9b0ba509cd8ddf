use csp_runtime::prelude::*;

csp! {
    model M(horizon: u32) {
        var start, finish in 0..horizon;
        strat < finish;
    }
}

fn main() {
    let _ = M::new(9).unwrap().solve().solution().map(|s| s.start);
}
