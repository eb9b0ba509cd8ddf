//! Listing and counting solutions, and propagating without search.

use std::error::Error;
use std::fmt::{self, Display};
use std::iter::FusedIterator;
use std::marker::PhantomData;
use std::time::Duration;

use super::engine::Lister;
use super::{Fields, Run, Solution, Solver, Stats};
use crate::engine::{Budget, Order, Stopped};
use crate::search::Assignment;
use crate::search::depth_first::Dfs;
use crate::store::{Instant, IntSet, Var};

/// Why there is no count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CountError {
    /// A limit was reached, or the run was cancelled.
    Stopped,
    /// There are more than `u128::MAX` solutions.
    TooLarge,
}

impl Display for CountError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Stopped => "counting was stopped before it was complete",
            Self::TooLarge => "the number of solutions is too large for a u128",
        })
    }
}

impl Error for CountError {}

impl<S: Solution, F> Solver<S, F> {
    /// Every solution, each once, found as it is asked for. The objective is ignored.
    ///
    /// A limit ends the iterator early; `stats().complete` tells.
    pub fn solutions(&mut self) -> Solutions<S> {
        Solutions { walk: Walk::new(&self.run), solution: PhantomData }
    }

    /// The number of solutions. The objective is ignored.
    ///
    /// # Errors
    ///
    /// If the run is stopped, or the number does not fit.
    pub fn count(&mut self) -> Result<u128, CountError> {
        self.run.count()
    }

    /// The domains once propagation has done all it can without search; `None` if it fails.
    ///
    /// If a limit stops it, the domains are those reached so far, and `stats().complete` is false.
    pub fn propagate(&mut self) -> Option<S::Domains> {
        self.run.propagate().map(|domains| S::domains(&mut Fields::new(&self.run.model, &domains[..])))
    }
}

impl Run {
    pub(super) fn count(&self) -> Result<u128, CountError> {
        let (mut budget, began) = self.budget();
        let count = self.count_solutions(&mut budget);
        let count = count.map_err(|Stopped| CountError::Stopped).and_then(|count| count.ok_or(CountError::TooLarge));
        let solutions = count.map_or(0, |count| count.try_into().unwrap_or(u64::MAX));
        self.report(Stats { solutions, ..Stats::of(&budget, began.elapsed(), count.is_ok()) });
        count
    }

    fn propagate(&self) -> Option<Vec<IntSet>> {
        let (mut budget, began) = self.budget();
        let start = self.plain_start(&budget);
        let mut search = Dfs::new(&start, Order::InputOrder);
        let open = search.as_mut().map_err(|_| Stopped).and_then(|search| Ok(search.root(&mut budget)?.is_some()));
        self.report(Stats::of(&budget, began.elapsed(), open.is_ok()));
        let domain = |x: &Var| match &search {
            Ok(search) => x.domain(search.domains()),
            Err(Stopped) => start.network.initial.domain(x.id()).map(|value| x.outer(value)),
        };
        (open != Ok(false)).then(|| start.network.outputs.iter().map(domain).collect())
    }
}

/// The work between two looks at the clock for the statistics: some tens of microseconds.
const CLOCK_WORK: u64 = 1 << 14;

/// The search behind [`Solutions`].
struct Walk {
    run: Run,
    /// Its number among the solver's runs.
    number: u64,
    /// `None` once it has ended.
    search: Option<Lister>,
    budget: Budget,
    began: Instant,
    /// As of the last look at the clock, and the work at which the next is due.
    elapsed: Duration,
    clock_due: u64,
    solutions: u64,
    current: Assignment,
}

impl Walk {
    fn new(run: &Run) -> Self {
        let (mut budget, began) = run.budget();
        let number = run.last().number;
        let search = run.lister(&mut budget).ok();
        let walk = Self {
            run: run.clone(),
            number,
            budget,
            began,
            elapsed: if search.is_some() { Duration::ZERO } else { began.elapsed() },
            search,
            clock_due: 0,
            solutions: 0,
            current: Assignment::default(),
        };
        walk.report(false);
        walk
    }

    /// Moves `current` to the next solution; false if there is none.
    fn advance(&mut self) -> bool {
        let Some(search) = &mut self.search else { return false };
        // Any time may have passed in the caller's hands.
        let limited = self.budget.deadline.is_some() || !self.budget.cancel.is_empty();
        let found = if limited && self.budget.check().is_err() {
            Err(Stopped)
        } else {
            search.next(&self.run, &mut self.budget, &mut self.current)
        };
        if found != Ok(true) {
            self.end(found.is_ok());
            return false;
        }
        self.solutions += 1;
        // Reading the clock costs more than finding an easy solution.
        let is_clock_due = self.budget.work() >= self.clock_due;
        if is_clock_due {
            (self.elapsed, self.clock_due) = (self.began.elapsed(), self.budget.work() + CLOCK_WORK);
        }
        if is_clock_due || self.solutions <= 1024 {
            self.report(false);
        }
        true
    }

    fn report(&self, complete: bool) {
        let mut last = self.run.last();
        if last.number == self.number {
            last.stats = Stats { solutions: self.solutions, ..Stats::of(&self.budget, self.elapsed, complete) };
        }
    }

    fn end(&mut self, complete: bool) {
        if self.search.take().is_some() {
            self.elapsed = self.began.elapsed();
            self.report(complete);
        }
    }
}

impl Drop for Walk {
    fn drop(&mut self) {
        self.end(false);
    }
}

/// A lazy iterator over a model's solutions. It borrows neither the model nor the solver.
#[must_use = "iterators are lazy and do nothing unless consumed"]
pub struct Solutions<S> {
    walk: Walk,
    solution: PhantomData<fn() -> S>,
}

impl<S: Solution> Iterator for Solutions<S> {
    type Item = S;

    #[inline]
    fn next(&mut self) -> Option<S> {
        self.walk.advance().then(|| self.walk.run.model.decode(&self.walk.current))
    }
}

impl<S: Solution> FusedIterator for Solutions<S> {}

impl<S> fmt::Debug for Solutions<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("found", &self.walk.solutions).finish_non_exhaustive()
    }
}
