//! The builder options.

use std::marker::PhantomData;
use std::time::Duration;

use super::{Assumption, Restriction, Run, Solution, Solver};
use crate::engine::CancelToken;
use crate::engine::scheduler::Scheduler;

impl<S: Solution, F> Solver<S, F> {
    /// Stops a run after this long, also in the middle of propagation.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.run.time_limit = Some(limit);
        self
    }

    /// Stops a run after this many nodes.
    pub fn node_limit(mut self, limit: u64) -> Self {
        self.run.node_limit = Some(limit);
        self
    }

    /// Lets each set of rules keep about this many bytes of derived constraints; 256 MiB by default.
    /// Past that it derives no more, which changes no answer, and [`Stats`](super::Stats) says so.
    pub fn rule_memory(mut self, bytes: usize) -> Self {
        self.run.mode.rule_memory = Some(bytes);
        self
    }

    /// Stops a run once `token` is cancelled.
    pub fn cancel(mut self, token: &CancelToken) -> Self {
        self.run.cancel.push(token.clone());
        self
    }

    /// Stops `solve` once its bound is within this share of the best objective: 0.01 is 1%. The outcome is then
    /// [`Feasible`](super::Outcome::Feasible), unless the two are equal.
    ///
    /// # Panics
    ///
    /// If `share` is negative, or not a number.
    #[track_caller]
    pub fn gap_limit(mut self, share: f64) -> Self {
        assert!(share >= 0.0, "a gap limit is a share of the objective, such as 0.01, and not {share}");
        self.run.gap_limit = Some(share);
        self
    }

    /// Seeds the random choices. On one thread, a seed always gives the same run.
    ///
    /// Unless the model has a `search` statement, a seed other than 0 also chooses the values that are tried first, so
    /// different seeds give different solutions.
    pub fn seed(mut self, seed: u64) -> Self {
        self.run.seed = seed;
        self
    }

    /// Chooses what is applied again after a domain changes. Every scheduler reaches the same
    /// fixpoint; [`Stats::propagations`](crate::Stats::propagations) shows the work that it took.
    pub fn scheduler(mut self, scheduler: Scheduler) -> Self {
        self.run.mode.scheduler = scheduler;
        self
    }

    /// Turns clause learning on or off. Presolve and the linear relaxation go with it.
    ///
    /// Left to itself, `solve` gives plain search some turns too. A model with a `search` statement, `solutions` and
    /// `count` get plain search, which learning helps when it stalls. A count with `true` multiplies out only the
    /// variables that are free before any search.
    pub fn learning(mut self, learning: bool) -> Self {
        self.run.learning = Some(learning);
        self
    }

    /// Lets `solve` take the model's `search` statements as advice: it shares its time between them and all its own
    /// [strategies](crate::Strategy). By default, and without [learning](Self::learning), it follows them alone.
    pub fn free_search(mut self, is_free: bool) -> Self {
        self.run.is_free = is_free;
        self
    }

    /// Says when `solve` restarts, in place of the solver's own schedule. A `search` statement is then restarted
    /// too, which helps if it is random or weighs failures.
    ///
    /// Only search with learning restarts, so `solve` then learns unless it is told not to.
    pub fn restarts(mut self, restarts: crate::search::learning::Restarts) -> Self {
        self.run.restarts = Some(restarts);
        self
    }

    /// Keeps a line with the time, the objective, its proved bound, their gap and the nodes up to date on
    /// standard error. Nothing is written unless that is a terminal.
    pub fn progress(mut self, progress: bool) -> Self {
        self.run.progress = progress;
        self
    }

    /// Starts `solve` from this solution. One that breaks a constraint is repaired, as for [`prefer`](Self::prefer).
    pub fn hint(mut self, hint: &S) -> Self {
        self.run.hint = Some(self.run.model.numbers(&self.run.model.flatten(hint)));
        self
    }

    /// Restricts every run to the solutions that meet `assumption`, such as `model.vars().x.eq(3)`.
    ///
    /// # Panics
    ///
    /// If this model has no variable with that name, those indices and that kind of value.
    #[track_caller]
    pub fn assume(mut self, assumption: Assumption) -> Self {
        self.run.assumptions.push(self.run.resolve(assumption));
        self.run.callers.push((assumption, std::panic::Location::caller()));
        self
    }

    /// [`assume`](Self::assume)s each of these.
    #[track_caller]
    pub fn assume_all(mut self, assumptions: impl IntoIterator<Item = Assumption>) -> Self {
        for assumption in assumptions {
            self = self.assume(assumption);
        }
        self
    }

    /// Asks `solve` for a first solution that meets `wish`, such as `model.vars().x.eq(3)`.
    ///
    /// Of wishes that cannot all be met it keeps as many as is cheap, the earlier ones first. No solution is lost, and
    /// a better objective counts for more than any wish.
    ///
    /// # Panics
    ///
    /// As [`assume`](Self::assume).
    #[track_caller]
    pub fn prefer(mut self, wish: Assumption) -> Self {
        self.run.preferred.push(self.run.resolve(wish));
        self
    }

    /// [`prefer`](Self::prefer)s each of these.
    #[track_caller]
    pub fn prefer_all(mut self, wishes: impl IntoIterator<Item = Assumption>) -> Self {
        for wish in wishes {
            self = self.prefer(wish);
        }
        self
    }

    /// Calls `callback` with each solution that `solve` finds, each better than the one before.
    pub fn on_solution<G: FnMut(&S)>(self, callback: G) -> Solver<S, G> {
        Solver { run: Run { has_callback: true, ..self.run }, on_solution: callback, solution: PhantomData }
    }
}

impl Run {
    #[track_caller]
    fn resolve(&self, assumption: Assumption) -> Restriction {
        let Some(restriction) = assumption.resolve(self.model.tape()) else {
            panic!("the assumption is about a variable of another model")
        };
        restriction
    }
}
