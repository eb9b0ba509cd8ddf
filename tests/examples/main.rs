//! The examples' readers and models.

#[path = "../../examples/colouring/model.rs"]
mod colouring;
#[path = "../../examples/cutting/model.rs"]
mod cutting;
#[path = "../../examples/flexible_shop/model.rs"]
mod flexible_shop;
#[path = "../../examples/jobshop/model.rs"]
mod jobshop;
#[path = "../../examples/rcpsp/model.rs"]
mod rcpsp;
#[path = "../../examples/routing/model.rs"]
mod routing;
#[path = "../../examples/sudoku/model.rs"]
mod sudoku;
#[path = "../../examples/tsp/model.rs"]
mod tsp;

/// The optimum that `$model` proves, with a solution that passes `check`.
macro_rules! proved {
    ($model:expr) => {{
        let model = $model.unwrap();
        let csp_runtime::Outcome::Optimal(best) = model.solve() else { panic!("no optimum is proved") };
        model.check(&best).unwrap();
        best.objective()
    }};
}

mod command_line;
mod optima;
mod pictures;
mod published;
mod readers;

use std::path::{Path, PathBuf};

fn data(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(path)
}

fn text(path: &str) -> String {
    std::fs::read_to_string(data(path)).unwrap()
}
