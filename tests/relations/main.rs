//! `relation` items, their generated rules and the schedulers, through the macro.

/// The values that a domain has left.
macro_rules! left {
    ($domain:expr) => {
        $domain.iter().collect::<Vec<_>>()
    };
}

/// Asserts that a model has this many solutions, whichever way it is asked.
macro_rules! assert_count {
    ($model:expr, $count:expr) => {{
        let (model, count): (_, usize) = ($model.unwrap(), $count);
        for scheduler in $crate::SCHEDULERS {
            assert_eq!(model.solver().scheduler(scheduler).count(), Ok(count as u128), "{scheduler:?}");
            let learnt = model.solver().scheduler(scheduler).learning(true).solve().solution();
            assert_eq!(learnt.map(|solution| model.check(&solution)), (count > 0).then_some(Ok(())));
        }
        assert_eq!(model.solutions().filter(|solution| model.check(solution).is_ok()).count(), count);
    }};
}

#[macro_use]
#[path = "../../examples/atpg/logic.rs"]
mod logic;

#[path = "../../examples/allen/algebra.rs"]
mod algebra;
#[path = "../../examples/atpg/model.rs"]
mod atpg;
#[path = "../../examples/atpg/circuit.rs"]
mod circuit;
#[path = "../../examples/allen/model.rs"]
mod timeline;

mod budget;
mod examples;
mod forms;
mod paths;
mod rules;
mod schedulers;
mod straight_line;

use csp_runtime::scheduler::{Ac3, FineTuned, Generic, RoundRobin, Scheduler};

const SCHEDULERS: [Scheduler; 4] = [RoundRobin, Generic, Ac3, FineTuned];
