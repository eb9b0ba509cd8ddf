use csp_runtime::prelude::*;

csp! {
    model Plan {
        var x in 0..3;
        minimize x;
    }
}

fn main() {
    let hint = PlanSolution { x: 1 };
    let _ = Plan::new().unwrap().solver().hint(&hint);
}
