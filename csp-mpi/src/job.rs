//! One `solve` or `count` by all ranks.

use std::fmt;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use csp_runtime::__private::cluster::{self, Conclusion, Question};
use csp_runtime::{CancelToken, Outcome, Solution, Solver};

use crate::checkpoint::Checkpoint;
use crate::coordinator::Coordinator;
use crate::ledger::{Load, Policy};
use crate::link::Link;
use crate::message::{Call, Hello, Order};
use crate::{Cluster, Error, worker};

/// A kill loses the parts that were finished in this time, and each checkpoint takes some milliseconds.
const CHECKPOINT_INTERVAL: Duration = Duration::from_secs(10);

/// A solver that runs on all ranks, from [`Cluster::job`].
///
/// The options of the job, and the solver's limits, hints and callback, are those of rank 0. A cancel token stops the
/// job from any rank. Each rank searches on one thread.
#[must_use]
pub struct Job<'a, S, F = fn(&S)> {
    cluster: &'a mut Cluster,
    solver: Solver<S, F>,
    checkpoint: Option<PathBuf>,
    interval: Duration,
    pub(crate) policy: Policy,
    load: Load,
}

impl<'a, S, F> Job<'a, S, F> {
    pub(crate) fn new(cluster: &'a mut Cluster, solver: Solver<S, F>) -> Self {
        let policy = Policy::for_ranks(cluster.size());
        Self { cluster, solver, checkpoint: None, interval: CHECKPOINT_INTERVAL, policy, load: Load::default() }
    }

    /// Resumes from this file if it exists, and keeps the job's progress in it.
    ///
    /// It is replaced whole at the start, at each [interval](Self::checkpoint_interval), and at the end, also if a limit
    /// brings that. The job may resume with any number of ranks. A finished job's file stays, and gives its answer at
    /// once.
    pub fn checkpoint(mut self, path: impl Into<PathBuf>) -> Self {
        self.checkpoint = Some(path.into());
        self
    }

    /// The time between two checkpoints; 10 seconds by default.
    pub fn checkpoint_interval(mut self, interval: Duration) -> Self {
        self.interval = interval;
        self
    }

    /// First cuts the search into about `count` parts. The default is 128 for each rank, up to 16,384.
    pub fn parts(mut self, count: usize) -> Self {
        self.policy.first_parts = count.max(1);
        self
    }

    /// The solver. Its `stats` add up all ranks, since the job last resumed. Only rank 0 has its `improvements`.
    pub fn solver(&self) -> &Solver<S, F> {
        &self.solver
    }

    /// How the last run was shared out.
    #[must_use]
    pub fn load(&self) -> Load {
        self.load
    }

    /// The number of solutions, as from [`Solver::count`].
    ///
    /// # Errors
    ///
    /// If the ranks disagree, the checkpoint cannot be used, the run is stopped, or the number does not fit.
    pub fn count(&mut self) -> Result<u128, Error> {
        Ok(self.run(Call::Count, Conclusion::count)?.number()?)
    }

    /// On rank 0 it calls `conclude`, which runs the solver with that coordinator and stops at that token.
    fn run(
        &mut self,
        call: Call,
        conclude: impl FnOnce(&mut Solver<S, F>, Arc<Mutex<dyn cluster::Coordinator>>, &CancelToken) -> Conclusion,
    ) -> Result<Conclusion, Error> {
        let question = Question::of(&self.solver);
        let hello = Hello::new(&question, call);
        let identity = hello.identity.clone();
        let lead = |link: &Link| {
            let open = |path| Checkpoint::open(path, self.interval, identity, question.variables());
            let (checkpoint, stop) = (self.checkpoint.clone().map(open).transpose()?, CancelToken::new());
            let coordinator = Arc::new(Mutex::new(Coordinator::new(link.clone(), self.policy, checkpoint, &stop)));
            thread::scope(|scope| {
                let _guard = link.abort_on_panic();
                scope.spawn(|| worker::serve(link, &question));
                let conclusion = conclude(&mut self.solver, coordinator.clone(), &stop);
                let load = coordinator.lock().unwrap_or_else(PoisonError::into_inner).finish();
                let verdict = load.map(|load| (conclusion, load));
                link.order([0], &Order::Finish(verdict.clone()));
                verdict
            })
        };
        let follow =
            |link: &Link| worker::serve(link, &question).inspect(|(conclusion, _)| conclusion.report_to(&question));
        let (conclusion, load) = self.cluster.meet(Some(hello), lead, follow)?;
        self.load = load;
        Ok(conclusion)
    }
}

impl<S: Solution, F: FnMut(&S)> Job<'_, S, F> {
    /// Finds a solution; with an objective, the best that the limits allow. It is as [`Solver::solve`], and every rank
    /// gets the same solution.
    ///
    /// # Errors
    ///
    /// If the ranks disagree, or the checkpoint cannot be used.
    pub fn solve(&mut self) -> Result<Outcome<S>, Error> {
        let conclusion = self.run(Call::Solve, Conclusion::solve)?;
        Ok(conclusion.outcome(&Question::of(&self.solver)))
    }
}

impl<S, F> fmt::Debug for Job<'_, S, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job")
            .field("solver", &self.solver)
            .field("checkpoint", &self.checkpoint)
            .finish_non_exhaustive()
    }
}
