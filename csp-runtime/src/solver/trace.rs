//! Running a search for its trace.

// The functions are `#[inline]` so that only the programs that use them compile them.

use super::{Run, Solution, Solver, Stats};
use crate::engine::{Mode, Purpose, Stopped};
use crate::trace::{Trace, record};

impl<S: Solution, F> Solver<S, F> {
    /// Runs the model's search and gives its tree of derivations: to every solution, or with an
    /// objective by branch and bound to the best.
    ///
    /// The search is the plain one, on one thread and without a hint. It is cut at any limit, and
    /// else after [`Trace::DEFAULT_NODES`] nodes or [`Trace::DEFAULT_FACTS`] facts.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Pair { var x, y in 0..3; x < y; } }
    ///
    /// let trace = Pair::new()?.solver().trace();
    /// assert_eq!(trace.count(csp_runtime::trace::Derivation::Successful), 3);
    /// println!("{trace}");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[must_use]
    #[inline]
    pub fn trace(&mut self) -> Trace {
        self.run.trace()
    }

    /// Cuts a trace after about this many facts: premises and conclusions of its steps.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Order { var xs: [u8; 4] in 0..4; all_different(xs); } }
    ///
    /// assert!(Order::new()?.solver().trace_limit(10).trace().cut().is_some());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn trace_limit(mut self, facts: usize) -> Self {
        self.run.trace_limit = facts;
        self
    }
}

impl Run {
    #[inline]
    fn trace(&self) -> Trace {
        let (mut budget, began) = self.budget();
        budget.node_limit.get_or_insert(Trace::DEFAULT_NODES);
        let start = self.start(Mode { purpose: Purpose::Trace, ..self.mode }, &budget);
        let trace = start.and_then(|start| record(self.model.tape(), &start, self.trace_limit, &mut budget));
        let trace = trace.unwrap_or_else(|Stopped| Trace::stopped(self.model.tape()));
        let solutions = trace.count(crate::trace::Derivation::Successful) as u64;
        self.report(Stats { solutions, ..Stats::of(&budget, began.elapsed(), trace.cut().is_none()) });
        trace
    }
}
