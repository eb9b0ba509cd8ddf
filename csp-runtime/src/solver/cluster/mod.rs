//! The solver's side of a search by several processes. The crate `csp-mpi` has the rest, and is the only user.
//!
//! One process makes an ordinary run, which hands each [`Stage`] of its search to a [`Coordinator`]. That deals
//! [`Part`]s out to a [`Searcher`] in each process. So hints, callbacks, limits, the order of objectives and the last
//! check of a solution are those of any run.

mod lead;
mod peers;
mod searcher;

use std::sync::{Arc, Mutex};
use std::time::Duration;

use serde::{Deserialize, Serialize};

pub use lead::{Coordinator, Lead};
pub use peers::{News, Peers};
pub use searcher::Searcher;

use super::{CountError, Outcome, Restriction, Run, Solution, Solver, Stats, Subproblem};
pub use crate::engine::Stopped;
use crate::engine::{Budget, CancelToken};
use crate::search::Assignment;
use crate::sort;
use crate::store::Op;

/// What a run is to a cluster.
#[derive(Clone)]
pub(super) enum Role {
    /// Its search is done by the coordinator's searchers. They know this many of its restrictions already.
    Lead(Arc<Mutex<dyn Coordinator>>, usize),
    /// It searches a part, or with this seat in the portfolio the whole.
    Searcher(Arc<Peers>, Option<usize>),
}

/// A box of assignments: variables by their position, each with its least and its greatest value if it has one.
///
/// Checkpoints store this as it is.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Part(pub Vec<(usize, Option<i64>, Option<i64>)>);

impl Part {
    /// Whether it restricts nothing.
    pub fn is_whole(&self) -> bool {
        self.0.is_empty()
    }

    fn narrowed(mut self, restrictions: impl IntoIterator<Item = Restriction>) -> Self {
        for (output, op, value) in restrictions {
            assert_ne!(op, Op::Ne, "a part is cut by bounds");
            let at = self.0.iter().position(|side| side.0 == output).unwrap_or_else(|| {
                self.0.push((output, None, None));
                self.0.len() - 1
            });
            let (_, lo, hi) = &mut self.0[at];
            *lo = (op != Op::Le).then_some(value).into_iter().chain(*lo).max();
            *hi = (op != Op::Ge).then_some(value).into_iter().chain(*hi).min();
        }
        self
    }

    fn restrictions(&self) -> impl Iterator<Item = Restriction> {
        let sides = self.0.iter().flat_map(|&(output, lo, hi)| [(output, Op::Ge, lo), (output, Op::Le, hi)]);
        sides.filter_map(|(output, op, value)| Some((output, op, value?)))
    }
}

/// One search of a run. Only an objective that is a tuple takes several.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Stage {
    /// Whether it counts the solutions, rather than look for the best.
    pub counts: bool,
    /// Which member of the objective it optimises.
    pub member: u8,
    /// What the earlier members are held to.
    pub held: Part,
}

/// The counts of a `Budget`.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Effort {
    nodes: u64,
    failures: u64,
    propagations: u64,
    derived: u64,
    out_of_rule_memory: bool,
}

impl Effort {
    fn of(stats: Stats) -> Self {
        let Stats { nodes, failures, propagations, derived, out_of_rule_memory, .. } = stats;
        Self { nodes, failures, propagations, derived, out_of_rule_memory }
    }

    fn add_to(self, budget: &mut Budget) {
        budget.nodes += self.nodes;
        budget.failures += self.failures;
        budget.propagations += self.propagations;
        budget.derived += self.derived;
        budget.out_of_rule_memory |= self.out_of_rule_memory;
    }
}

/// A solver without its types.
#[derive(Clone)]
pub struct Question(Run);

impl Question {
    /// The model and the options of `solver`.
    pub fn of<S, F>(solver: &Solver<S, F>) -> Self {
        Self(solver.run.clone())
    }

    /// The name of the model.
    pub fn model(&self) -> &'static str {
        self.0.model.tape().source.name
    }

    /// All that its answer depends on: the model, the data and the assumptions.
    pub fn identity(&self) -> Subproblem {
        let mut restrictions = [&self.0.assumptions[..], &self.0.within].concat();
        sort::by(&mut restrictions, |a, b| a < b);
        restrictions.dedup();
        Subproblem { model: self.model().to_owned(), fingerprint: self.0.model.fingerprint(), restrictions }
    }

    /// How many variables the model declares. A part restricts no others.
    pub fn variables(&self) -> usize {
        self.0.model.tape().output_count()
    }

    /// Whether one of the solver's tokens is cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.cancel.iter().any(CancelToken::is_cancelled)
    }

    /// The solver's run with its search handed to `coordinator`. It reports to the solver's statistics.
    fn led_by(&self, coordinator: Arc<Mutex<dyn Coordinator>>, stop: &CancelToken) -> Run {
        let mut run = Run { role: Some(Role::Lead(coordinator, self.0.within.len())), ..self.0.clone() };
        run.cancel.push(stop.clone());
        run
    }
}

/// The end of a run, as the leading process tells it to the others.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Conclusion {
    best: Option<Assignment>,
    is_optimal: bool,
    count: Option<u128>,
    is_too_large: bool,
    complete: bool,
    effort: Effort,
    solutions: u64,
    bound: Option<i64>,
    elapsed: Duration,
}

impl Conclusion {
    /// Runs `solve`, with `coordinator` for its search. `stop` ends it as the solver's own tokens do.
    pub fn solve<S: Solution, F: FnMut(&S)>(
        solver: &mut Solver<S, F>,
        coordinator: Arc<Mutex<dyn Coordinator>>,
        stop: &CancelToken,
    ) -> Self {
        let run = Question::of(solver).led_by(coordinator, stop);
        let outcome = run.solve_in_order(&mut |assignment| (solver.on_solution)(&run.model.decode(assignment)));
        Self { is_optimal: outcome.is_optimal(), best: outcome.solution(), ..Self::of(&run) }
    }

    /// The same for `count`.
    pub fn count<S, F>(
        solver: &mut Solver<S, F>,
        coordinator: Arc<Mutex<dyn Coordinator>>,
        stop: &CancelToken,
    ) -> Self {
        let run = Question::of(solver).led_by(coordinator, stop);
        let count = run.count();
        Self { count: count.ok(), is_too_large: count == Err(CountError::TooLarge), ..Self::of(&run) }
    }

    fn of(run: &Run) -> Self {
        let stats @ Stats { complete, solutions, bound, elapsed, .. } = run.last().stats;
        let (effort, (best, is_optimal, count, is_too_large)) = (Effort::of(stats), Default::default());
        Self { best, is_optimal, count, is_too_large, complete, effort, solutions, bound, elapsed }
    }

    /// Makes it the last run of a solver in another process.
    pub fn report_to(&self, question: &Question) {
        let (mut budget, &Self { complete, solutions, bound, elapsed, .. }) = (question.0.budget().0, self);
        self.effort.add_to(&mut budget);
        question.0.report(Stats { solutions, bound, ..Stats::of(&budget, elapsed, complete) });
    }

    /// What `solve` gives.
    pub fn outcome<S: Solution>(&self, question: &Question) -> Outcome<S> {
        match self.best.as_ref().map(|best| question.0.model.decode(best)) {
            Some(best) if self.is_optimal => Outcome::Optimal(best),
            Some(best) => Outcome::Feasible(best),
            None if self.complete => Outcome::Infeasible,
            None => Outcome::Unknown,
        }
    }

    /// What `count` gives.
    pub fn number(&self) -> Result<u128, CountError> {
        self.count.ok_or(if self.is_too_large { CountError::TooLarge } else { CountError::Stopped })
    }
}
