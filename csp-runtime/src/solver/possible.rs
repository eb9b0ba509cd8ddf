//! The values that occur in some solution.
//!
//! One learner answers every question, so that what it learns for one value serves for the next. Each solution settles
//! a value of every variable, and search is steered to those that are still open.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{self, Display};

use super::{Fields, Run, Solution, Solver, Stats};
use crate::engine::{Budget, Keeps, Order, Stopped};
use crate::search::depth_first::Dfs;
use crate::search::learning::{Answer, Learner, Settings};
use crate::search::{Assignment, Start};
use crate::store::{Atom, IntSet, Var};

/// A variable with more open values than this is worth a look at whether it can move by itself. A look costs about as
/// much as finding a few solutions.
const MANY_VALUES: u64 = 32;

/// Why [`Solver::possible`] has no answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PossibleError {
    /// A limit was reached, or the run was cancelled.
    Stopped,
}

impl Display for PossibleError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the search for the possible values was stopped before it was complete")
    }
}

impl Error for PossibleError {}

impl<S: Solution, F> Solver<S, F> {
    /// Exactly the values that occur in a solution; `None` if there is no solution. The objective is ignored.
    ///
    /// [`propagate`](Self::propagate) is quicker, but may leave values that lead nowhere. This always learns clauses, on
    /// one thread. It may take a search for each value, so a variable with millions of them needs a limit.
    ///
    /// ```
    /// use csp_runtime::prelude::*;
    ///
    /// csp! {
    ///     model Three { var x, y in 0..2; var z in 0..3; x != y; y != z; x != z; }
    /// }
    ///
    /// let three = Three::new()?;
    /// assert_eq!(three.propagate().unwrap().z.len(), 3);
    /// assert_eq!(three.solver().possible()?.unwrap().z.value(), Some(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the run is stopped.
    pub fn possible(&mut self) -> Result<Option<S::Domains>, PossibleError> {
        Ok(self.run.possible()?.map(|domains| S::domains(&mut Fields::new(&self.run.model, &domains[..]))))
    }
}

impl Run {
    fn possible(&self) -> Result<Option<Vec<IntSet>>, PossibleError> {
        let ((mut budget, began), mut solutions) = (self.budget(), 0);
        let result = Survey::new(self, &mut budget).and_then(|survey| {
            let Some(mut survey) = survey else { return Ok(None) };
            let result = survey.run(&mut budget);
            solutions = survey.solutions;
            result.map(|()| (solutions > 0).then(|| survey.variables.into_iter().map(Values::found).collect()))
        });
        self.report(Stats { solutions, ..Stats::of(&budget, began.elapsed(), result.is_ok()) });
        result.map_err(|Stopped| PossibleError::Stopped)
    }
}

/// What is known of one variable's values.
struct Values {
    /// The runs that are neither found nor refuted, each from its first value to its last.
    open: BTreeMap<i64, i64>,
    found: Vec<(i64, i64)>,
}

impl Values {
    /// Closes `lo..=hi`, and if `is_found` keeps what was open of it.
    fn close(&mut self, (lo, hi): (i64, i64), is_found: bool) {
        while let Some((&first, &last)) = self.open.range(..=hi).next_back().filter(|run| *run.1 >= lo) {
            self.open.remove(&first);
            self.open
                .extend((first < lo).then(|| (first, lo - 1)).into_iter().chain((hi < last).then(|| (hi + 1, last))));
            self.found.extend(is_found.then_some((first.max(lo), last.min(hi))));
        }
    }

    fn first_open(&self) -> Option<(i64, i64)> {
        self.open.first_key_value().map(|(&lo, &hi)| (lo, hi))
    }

    fn found(self) -> IntSet {
        IntSet::from_runs(self.found)
    }
}

struct Survey {
    plain: Start,
    learner: Learner,
    variables: Vec<Values>,
    /// The variables that had open values when the last solution was found.
    unsettled: Vec<usize>,
    last: Assignment,
    solutions: u64,
}

impl Survey {
    /// `None` if propagation shows that there is no solution.
    fn new(run: &Run, budget: &mut Budget) -> Result<Option<Self>, Stopped> {
        let (plain, count) = (run.start(run.mode, budget)?, run.model.tape().output_count());
        let mut search = Dfs::new(&plain, Order::InputOrder)?;
        let Some(root) = search.root(budget)? else { return Ok(None) };
        let values = |x: &Var| Values { open: x.domain(root).runs().iter().copied().collect(), found: Vec::new() };
        let variables = plain.network.outputs[..count].iter().map(values).collect();
        let start = run.learning_start(Keeps::Solutions, budget)?;
        budget.presolved = start.network.presolved;
        let learner = Learner::new(&start, Settings { ignores_search: true, ..Settings::default() })?;
        let (unsettled, last) = ((0..count).collect(), Assignment::default());
        Ok(Some(Self { plain, learner, variables, unsettled, last, solutions: 0 }))
    }

    fn run(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        if !self.find(&[], budget)? {
            return Ok(());
        }
        // Narrow domains first: their solutions settle much of the wide ones on the way.
        let mut order = self.unsettled.clone();
        crate::sort::by_key(&mut order, |&at| self.variables[at].open.iter().map(|(lo, hi)| hi.abs_diff(*lo)).max());
        order.into_iter().try_for_each(|output| self.settle(output, budget))
    }

    fn settle(&mut self, output: usize, budget: &mut Budget) -> Result<(), Stopped> {
        let x = self.learner.network.outputs[output];
        let (mut found, mut next_look) = (0_u64, 0);
        while let Some((lo, hi)) = self.variables[output].first_open() {
            let looks = hi.abs_diff(lo) >= MANY_VALUES && found >= next_look;
            if looks {
                // From either end and from the middle, since it may be free to move only one way.
                self.learner.prefer(&[x.eq([hi, lo, lo.midpoint(hi)][(found % 3) as usize])]);
            }
            if !self.find(&[x.ge(lo), x.le(hi)], budget)? {
                self.variables[output].close((lo, hi), false);
                if lo == hi {
                    self.learner.restrict(x.ne(lo));
                }
                continue;
            }
            found += 1;
            if looks && !self.move_alone(output, budget)? {
                next_look = if found < 3 { 0 } else { 2 * found };
            }
        }
        Ok(())
    }

    /// Looks for a solution that meets `assumptions`, with as many open values as come easily.
    fn find(&mut self, assumptions: &[Atom], budget: &mut Budget) -> Result<bool, Stopped> {
        if self.learner.solve(assumptions, u64::MAX, budget)? != Answer::Solution {
            return Ok(false);
        }
        self.learner.read(&mut self.last);
        self.solutions += 1;
        budget.spend_long(self.unsettled.len() as u64)?;
        let (variables, values, outputs) = (&mut self.variables, &self.last.values, &self.learner.network.outputs);
        let mut wishes = Vec::new();
        self.unsettled.retain(|&at| {
            variables[at].close((values[at], values[at]), true);
            variables[at].first_open().inspect(|run| wishes.push(outputs[at].eq(run.0))).is_some()
        });
        self.learner.prefer(&wishes);
        Ok(true)
    }

    /// Holds all other decisions as the last solution has them. If nothing then restricts the variable, every value
    /// that it has left is in a solution. Tells whether those were many.
    fn move_alone(&mut self, output: usize, budget: &mut Budget) -> Result<bool, Stopped> {
        let (mut start, network) = (self.plain.clone(), &self.plain.network);
        let x = network.outputs[output];
        let Some(decision) = network.decisions.iter().position(|it| it.id() == x.id()) else { return Ok(false) };
        let others = network.outputs.iter().zip(&self.last.values).filter(|(it, _)| it.id() != x.id());
        let is_decision = |it: &Var| network.decisions.binary_search_by_key(&it.id(), |x| x.id()).is_ok();
        start.assumptions.extend(others.filter(|(it, _)| is_decision(it)).map(|(&it, &value)| it.eq(value)));
        let mut search = Dfs::new(&start, Order::InputOrder)?;
        let Some(domain) = search.root(budget)?.map(|root| x.domain(root)) else { return Ok(false) };
        let is_free = search.free_decisions().contains(&decision);
        domain.runs().iter().filter(|_| is_free).for_each(|&run| self.variables[output].close(run, true));
        Ok(is_free && domain.len() > MANY_VALUES)
    }
}
