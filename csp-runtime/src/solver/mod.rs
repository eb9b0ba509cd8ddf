//! The API that users solve with.

mod assumption;
#[cfg(feature = "cluster")]
pub mod cluster;
mod coded;
mod conflict;
mod domain;
mod engine;
mod enumerate;
mod field;
mod flatten;
mod options;
mod outcome;
#[cfg(feature = "parallel")]
mod parallel;
mod possible;
mod priorities;
mod rule_stats;
mod solution;
mod solve;
mod stats;
#[cfg(feature = "serde")]
mod stored;
#[cfg(feature = "serde")]
mod stored_fields;
mod subproblem;
mod trace;

use std::marker::PhantomData;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

pub(crate) use assumption::Path;
use assumption::Restriction;
pub use assumption::{Assumption, Variable};
pub(crate) use coded::NONE;
pub use conflict::{Conflict, ConflictMember};
pub use domain::Domain;
pub use enumerate::{CountError, Solutions};
pub use field::{Field, Fields};
pub use flatten::{Flatten, Flattened};
pub use outcome::Outcome;
pub use possible::PossibleError;
pub use rule_stats::RuleStats;
pub use solution::{HasType, ModelExt, ObjectiveValue, Part, Solution, TypeIn, debug_fields, is_model, show_fields};
pub use stats::{Finding, Improvement, Stats};
#[cfg(feature = "serde")]
pub use stored_fields::{Load, Save};
pub use subproblem::{Subproblem, SubproblemError};

use crate::engine::{Budget, CancelToken, Mode, Network, Progress, Stopped};
use crate::lower::Model;
use crate::model::Violation;
use crate::model::tape::Int;
use crate::search::{Assignment, Start};
use crate::store::{Alarm, Instant};

/// Without the feature `serde`, a solution has no traits of it to implement.
#[cfg(not(feature = "serde"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __csp_storable {
    ($($solution:tt)*) => {};
}

/// A model with options, from `model.solver()`. `S` is the model's solution type.
///
/// Chain the options, and then start a *run*, such as [`solve`](Self::solve) or [`count`](Self::count). A solver can
/// make many runs. Each starts afresh, with the full limits.
///
/// ```
/// # use csp_runtime::prelude::*;
/// csp! { model Pair { var x, y in 0..3; x < y; } }
///
/// let pair = Pair::new()?;
/// let mut solver = pair.solver().node_limit(1000).assume(pair.vars().y.eq(2));
/// assert_eq!(solver.propagate().unwrap().x.max(), 1);
/// assert_eq!(solver.solve().solution().unwrap().y, 2);
/// assert_eq!(solver.solutions().map(|found| found.x).max(), Some(1));
/// assert_eq!(solver.count()?, 2);
/// assert!(solver.stats().complete);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct Solver<S, F = fn(&S)> {
    run: Run,
    on_solution: F,
    solution: PhantomData<fn() -> S>,
}

/// The part of a solver that does not depend on the user's types, so that it is compiled once.
#[derive(Clone)]
struct Run {
    model: Model,
    mode: Mode,
    time_limit: Option<Duration>,
    node_limit: Option<u64>,
    cancel: Vec<CancelToken>,
    seed: u64,
    /// Whether to learn clauses, if the user has said.
    learning: Option<bool>,
    /// Whether `solve` takes the model's search as advice only.
    is_free: bool,
    restarts: Option<crate::search::learning::Restarts>,
    progress: bool,
    /// A value for each declared variable, where the hint has one.
    hint: Option<Vec<Option<i64>>>,
    preferred: Vec<Restriction>,
    gap_limit: Option<f64>,
    /// Whether anyone sees a solution of `solve` before the last.
    has_callback: bool,
    assumptions: Vec<Restriction>,
    /// Each assumption as it was given, and where.
    callers: Vec<(Assumption, &'static std::panic::Location<'static>)>,
    /// The restrictions of the subproblem that it is within.
    within: Vec<Restriction>,
    #[cfg(feature = "parallel")]
    threads: usize,
    trace_limit: usize,
    #[cfg(feature = "cluster")]
    role: Option<cluster::Role>,
    /// Shared with iterators, which may outlive the solver.
    last: Arc<Mutex<LastRun>>,
}

/// The run that began last.
#[derive(Default)]
struct LastRun {
    /// By this an iterator knows that a later run has begun.
    number: u64,
    stats: Stats,
    improvements: Vec<Improvement>,
}

impl Run {
    /// Begins a run, and gives its limits.
    fn budget(&self) -> (Budget, Instant) {
        let began = Instant::now();
        let mut last = self.last();
        *last = LastRun { number: last.number + 1, ..LastRun::default() };
        let mut budget = Budget::default();
        budget.deadline = self.time_limit.and_then(|limit| began.checked_add(limit));
        budget.node_limit = self.node_limit;
        let network = self.model.first_network();
        budget.variables = network.outputs.len();
        budget.rules.clone_from(&network.rules);
        budget.ledger = (!network.rules.is_empty()).then(Arc::default);
        budget.cancel.clone_from(&self.cancel);
        budget.progress = self.progress.then(|| Progress::on_terminal(began)).flatten().map(Arc::new);
        (budget, began)
    }

    /// Where a search of the model as posted for `mode` starts, unless a limit comes while it is posted.
    fn start(&self, mode: Mode, budget: &Budget) -> Result<Start, Stopped> {
        let alarm = budget.alarm();
        Ok(self.start_in(self.model.network(mode, &alarm).ok_or(Stopped)?, alarm))
    }

    /// Where plain search starts. If a limit comes first, the run is over, and any network will do.
    fn plain_start(&self, budget: &Budget) -> Start {
        self.start(self.mode, budget)
            .unwrap_or_else(|Stopped| self.start_in(self.model.first_network(), budget.alarm()))
    }

    fn start_in(&self, network: Arc<Network>, alarm: Alarm) -> Start {
        let restrictions = self.assumptions.iter().chain(&self.within);
        let assumptions = restrictions.map(|&restriction| assumption::atom(restriction, &network)).collect();
        Start { network, assumptions, seed: self.seed, alarm }
    }

    fn last(&self) -> MutexGuard<'_, LastRun> {
        self.last.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn report(&self, stats: Stats) {
        self.last().stats = stats;
    }
}

impl<S: Solution> Solver<S> {
    /// A solver with the default options.
    #[doc(hidden)]
    pub fn new(model: &Model) -> Self {
        let run = Run {
            model: model.clone(),
            mode: Mode::default(),
            time_limit: None,
            node_limit: None,
            cancel: Vec::new(),
            seed: 0,
            learning: None,
            is_free: false,
            restarts: None,
            progress: false,
            hint: None,
            preferred: Vec::new(),
            gap_limit: None,
            has_callback: false,
            assumptions: Vec::new(),
            callers: Vec::new(),
            within: Vec::new(),
            #[cfg(feature = "parallel")]
            threads: 1,
            trace_limit: crate::trace::Trace::DEFAULT_FACTS,
            #[cfg(feature = "cluster")]
            role: None,
            last: Arc::default(),
        };
        Self { run, on_solution: |_| {}, solution: PhantomData }
    }
}

impl<S, F> Solver<S, F> {
    #[inline]
    pub(crate) fn model_mut(&mut self) -> &mut Model {
        &mut self.run.model
    }

    /// Gives `solve` a value to start from for some of the declared variables.
    #[inline]
    pub(crate) fn partial_hint(mut self, values: Option<Vec<Option<i64>>>) -> Self {
        self.run.hint = values;
        self
    }

    /// The effort of the run that began last.
    pub fn stats(&self) -> Stats {
        self.run.last().stats
    }

    /// Each better solution and bound of the run that began last, in order, if that was a `solve`.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// let mut solver = Best::new()?.solver();
    /// solver.solve();
    /// let found: Vec<_> = solver.improvements().iter().map(|improvement| improvement.finding).collect();
    /// assert!(found.contains(&csp_runtime::Finding::Solution(Some(21))));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn improvements(&self) -> Vec<Improvement> {
        self.run.last().improvements.clone()
    }
}

impl<S, F> std::fmt::Debug for Solver<S, F> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Solver").field("model", &self.run.model.tape().source.name).finish_non_exhaustive()
    }
}

impl Model {
    /// Checks `solution` by plain evaluation.
    pub fn check_solution<S: Solution>(&self, solution: &S) -> Result<(), Violation> {
        self.check(&self.flatten(solution))
    }

    /// The same for the values of all variables in order.
    fn check_values(&self, values: &[i64]) -> Result<(), Violation> {
        let mut flattened = Flattened::new(self);
        flattened.whole(&values[..self.tape().output_count()]);
        self.check(&flattened.fields)
    }

    /// Handles on the declared variables.
    pub fn variables(&self) -> Fields<'_, ()> {
        Fields::new(self, &())
    }

    fn flatten<S: Solution>(&self, solution: &S) -> Vec<Option<Vec<Int>>> {
        let mut flattened = Flattened::new(self);
        solution.write(&mut flattened);
        flattened.fields
    }

    #[inline]
    fn decode<S: Solution>(&self, assignment: &Assignment) -> S {
        S::read(&mut Fields::new(self, &assignment.values[..]), assignment.cost)
    }
}
