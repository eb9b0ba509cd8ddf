//! Our side: the examples' models, as they are.

#[path = "../../examples/colouring/model.rs"]
mod colouring;
#[path = "../../examples/jobshop/model.rs"]
mod jobshop;
#[path = "../../examples/rcpsp/model.rs"]
mod rcpsp;
#[path = "../../examples/tsp/model.rs"]
mod tsp;

use std::time::{Duration, Instant};

use csp::cli::{Result, load};
use csp::instances::{Cities, Graph, JobShop, Project};
use csp_runtime::Outcome;

use crate::{Instance, Run};

pub fn run(instance: &Instance, limit: u64) -> Result<Run> {
    macro_rules! solve {
        ($format:ident, |$data:ident| $model:expr) => {{
            let $data = load(&instance.path, $format::parse)?;
            let began = Instant::now();
            let model = $model?;
            let outcome = model.solver().time_limit(Duration::from_secs(limit)).solve();
            let seconds = began.elapsed().as_secs_f64();
            let proved = matches!(outcome, Outcome::Optimal(_) | Outcome::Infeasible);
            let best = outcome.solution().map(|best| model.check(&best).map(|()| best.objective())).transpose()?;
            Ok(Run { proved, best, seconds })
        }};
    }
    match instance.family {
        "jobshop" => solve!(JobShop, |shop| jobshop::Schedule::new(&shop)),
        "rcpsp" => solve!(Project, |project| rcpsp::Plan::new(&project)),
        "colouring" => solve!(Graph, |graph| colouring::Colouring::new(&graph)),
        _ => solve!(Cities, |cities| tsp::Tour::new(&cities.distances)),
    }
}
