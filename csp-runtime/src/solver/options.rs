//! The builder options.

use std::marker::PhantomData;
use std::time::Duration;

use super::{Assumption, Restriction, Run, Solution, Solver};
use crate::engine::CancelToken;
use crate::engine::scheduler::Scheduler;

impl<S: Solution, F> Solver<S, F> {
    /// Stops a run after this long, also in the middle of propagation.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// let mut solver = Best::new()?.solver().time_limit(std::time::Duration::from_secs(10));
    /// let best = solver.solve().solution().unwrap();
    /// println!("{}, proved best: {}", best.objective(), solver.stats().complete);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.run.time_limit = Some(limit);
        self
    }

    /// Stops a run after this many nodes of the search tree. Unlike a time limit, it stops at the same point on every
    /// machine.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Order { var xs: [u8; 4] in 0..4; all_different(xs); } }
    ///
    /// let mut solver = Order::new()?.solver().node_limit(10);
    /// assert!(solver.solutions().count() < 24);
    /// assert!(!solver.stats().complete);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn node_limit(mut self, limit: u64) -> Self {
        self.run.node_limit = Some(limit);
        self
    }

    /// Lets each set of rules keep about this many bytes of derived constraints; 256 MiB by default.
    /// Past that it derives no more, which changes no answer, and [`Stats`](super::Stats) says so.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! {
    ///     rule order: x < y, y < z => x < z;
    ///     model Chain { var a, b, c in 0..4; a < b; b < c; }
    /// }
    ///
    /// let mut solver = Chain::new()?.solver().rule_memory(16 << 20);
    /// assert_eq!(solver.count()?, 4);
    /// assert!(!solver.stats().out_of_rule_memory);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn rule_memory(mut self, bytes: usize) -> Self {
        self.run.mode.rule_memory = Some(bytes);
        self
    }

    /// Stops a run once `token` is cancelled.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Pair { var x, y in 0..3; x < y; } }
    ///
    /// let token = CancelToken::new();
    /// let mut solver = Pair::new()?.solver().cancel(&token);
    /// token.cancel(); // Any thread may do this, with a clone of the token.
    /// assert_eq!(solver.solve(), Outcome::Unknown);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn cancel(mut self, token: &CancelToken) -> Self {
        self.run.cancel.push(token.clone());
        self
    }

    /// Stops `solve` once its bound is within this share of the best objective: 0.01 is 1%. The outcome is then
    /// [`Feasible`](super::Outcome::Feasible), unless the two are equal.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// let best = Best::new()?.solver().gap_limit(0.1).solve().solution().unwrap();
    /// assert!(best.objective() >= 19); // The optimum is 21.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
    /// different seeds tend to give different solutions.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Order { var xs: [u8; 4] in 0..4; all_different(xs); } }
    ///
    /// let model = Order::new()?;
    /// let draw = |seed| model.solver().seed(seed).solve();
    /// assert_eq!(draw(1), draw(1));
    /// assert!((2..10).any(|seed| draw(seed) != draw(1)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn seed(mut self, seed: u64) -> Self {
        self.run.seed = seed;
        self
    }

    /// Chooses what is applied again after a domain changes. Every scheduler reaches the same
    /// fixpoint; [`Stats::propagations`](crate::Stats::propagations) shows the work that it took.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Pair { var x, y in 0..3; x < y; } }
    ///
    /// assert_eq!(Pair::new()?.solver().scheduler(Scheduler::RoundRobin).count()?, 3);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn scheduler(mut self, scheduler: Scheduler) -> Self {
        self.run.mode.scheduler = scheduler;
        self
    }

    /// Turns clause learning on or off. Presolve and the linear relaxation go with it.
    ///
    /// Left to itself, `solve` gives plain search some turns too. A model with a `search` statement, `solutions` and
    /// `count` get plain search, which learning helps when it stalls. A count with `true` multiplies out only the
    /// variables that are free before any search.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// for learning in [false, true] {
    ///     let mut solver = Best::new()?.solver().learning(learning);
    ///     assert!(solver.solve().is_optimal());
    ///     println!("learning {learning}: {}", solver.stats());
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn learning(mut self, learning: bool) -> Self {
        self.run.learning = Some(learning);
        self
    }

    /// Lets `solve` take the model's `search` statements as advice: it shares its time between them and all its own
    /// [strategies](crate::Strategy). By default, and without [learning](Self::learning), it follows them alone.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x in 0..10; maximize x; search x by input_order, max_value; } }
    ///
    /// assert!(Best::new()?.solver().free_search(true).solve().is_optimal());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn free_search(mut self, is_free: bool) -> Self {
        self.run.is_free = is_free;
        self
    }

    /// Says when `solve` restarts, in place of the solver's own schedule. A `search` statement is then restarted
    /// too, which helps if it is random or weighs failures.
    ///
    /// Only search with learning restarts, so `solve` then learns unless it is told not to.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// let mut solver = Best::new()?.solver().restarts(csp_runtime::Restarts::Luby(100));
    /// assert!(solver.solve().is_optimal());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn restarts(mut self, restarts: crate::search::learning::Restarts) -> Self {
        self.run.restarts = Some(restarts);
        self
    }

    /// Keeps a line with the time, the objective, its proved bound, their gap and the nodes up to date on
    /// standard error. Nothing is written unless that is a terminal.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// assert!(Best::new()?.solver().progress(true).solve().is_optimal());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn progress(mut self, progress: bool) -> Self {
        self.run.progress = progress;
        self
    }

    /// Starts `solve` from this solution. If it breaks a constraint, `solve` [`prefer`](Self::prefer)s each of its
    /// values instead.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Pair { var x, y in 0..3; x < y; } }
    ///
    /// let yesterday = PairSolution { x: 1, y: 2 };
    /// assert_eq!(Pair::new()?.solver().hint(&yesterday).solve().solution(), Some(yesterday));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn hint(mut self, hint: &S) -> Self {
        self.run.hint = Some(self.run.model.numbers(&self.run.model.flatten(hint)));
        self
    }

    /// Restricts every run to the solutions that meet `assumption`, such as `model.vars().x.eq(3)`.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Pair { var x, y in 0..3; x < y; } }
    ///
    /// let pair = Pair::new()?;
    /// assert_eq!(pair.count()?, 3);
    /// assert_eq!(pair.solver().assume(pair.vars().y.eq(2)).count()?, 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Order { var xs: [u8; 4] in 0..4; all_different(xs); } }
    ///
    /// let order = Order::new()?;
    /// let first_two = order.vars().xs.into_iter().zip([3, 1]).map(|(x, value)| x.eq(value));
    /// assert_eq!(order.solver().assume_all(first_two).count()?, 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[track_caller]
    pub fn assume_all(mut self, assumptions: impl IntoIterator<Item = Assumption>) -> Self {
        for assumption in assumptions {
            self = self.assume(assumption);
        }
        self
    }

    /// Asks `solve` for a first solution that meets `wish`, such as `model.vars().x.eq(3)`.
    ///
    /// If wishes clash, it keeps as many as it can with a limited effort, and favours the earlier ones. No solution is
    /// lost, and a better objective counts for more than any wish.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Pair { var x, y in 0..3; x < y; } }
    ///
    /// let pair = Pair::new()?;
    /// let x = pair.vars().x;
    /// assert_eq!(pair.solver().prefer(x.eq(1)).solve().solution().unwrap().x, 1);
    /// assert!(pair.solver().prefer(x.eq(2)).solve().solution().is_some()); // This one cannot be met.
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Order { var xs: [u8; 4] in 0..4; all_different(xs); } }
    ///
    /// let order = Order::new()?;
    /// let wishes = order.vars().xs.into_iter().zip([3, 1, 0]).map(|(x, value)| x.eq(value));
    /// assert_eq!(order.solver().prefer_all(wishes).solve().solution().unwrap().xs, [3, 1, 0, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[track_caller]
    pub fn prefer_all(mut self, wishes: impl IntoIterator<Item = Assumption>) -> Self {
        for wish in wishes {
            self = self.prefer(wish);
        }
        self
    }

    /// Calls `callback` with each solution that `solve` finds, each better than the one before.
    ///
    /// ```
    /// # use csp_runtime::prelude::*;
    /// csp! { model Best { var x, y in 0..10; x + y <= 12; maximize 2 * x + y; } }
    ///
    /// let mut seen = Vec::new();
    /// Best::new()?.solver().on_solution(|found| seen.push(found.objective())).solve();
    /// assert!(seen.is_sorted() && seen.last() == Some(&21));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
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
