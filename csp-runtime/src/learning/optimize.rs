//! Finding one solution, or ever better ones.
//!
//! Three searches take turns: the complete one, probes that raise the proved bound, and
//! neighbourhoods of the best solution. Turns are measured in work and not in time, so a run is repeatable.

use super::neighbourhood::Neighbourhoods;
use super::{Answer, Learner};
use crate::domain::{Atom, Domains, Var, VarId};
use crate::schedule::Budget;
use crate::search::{Assignment, Start, Stopped};

/// The conflicts in a turn of the complete search.
const TURN: u64 = 200;
/// The conflicts that an attempt at a larger improvement may take.
const LEAP: u64 = 30;
/// The work that the complete search has to itself, since most models need no more.
const HEAD_START: u64 = 400_000;
/// The work after which a proof is thought unlikely.
const LONG_RUN: u64 = 100_000_000;

/// As [`crate::search::minimize`], with learning. `hint` has values to try first.
pub fn minimize(
    start: &Start,
    mut learner: Learner,
    hint: &[Option<i64>],
    budget: &mut Budget,
    best: &mut Option<Assignment>,
    found: &mut dyn FnMut(&Assignment, &Budget),
) -> Result<(), Stopped> {
    for (&x, value) in start.network.outputs.iter().zip(hint) {
        value.inspect(|&value| learner.branching.aim(x, value));
    }
    let Some(cost) = start.network.objective.map(|objective| objective.cost) else {
        if learner.solve(&[], u64::MAX, budget)? == Answer::Solution {
            let best = best.get_or_insert_default();
            learner.read(best);
            found(best, budget);
        }
        return Ok(());
    };
    let incumbent = Incumbent { best, values: Vec::new(), found };
    let mut optimizer =
        Optimizer { start, cost, learner, incumbent, leap: 1, probed: 0, neighbourhoods: None, last_gain: 0 };
    let result = optimizer.run(budget);
    optimizer.note_bound(budget);
    result
}

/// The best solution so far.
struct Incumbent<'a> {
    best: &'a mut Option<Assignment>,
    /// Its value for each of the model's variables.
    values: Vec<i64>,
    found: &'a mut dyn FnMut(&Assignment, &Budget),
}

impl Incumbent<'_> {
    fn copy_values(&mut self, learner: &Learner) {
        self.values.clear();
        self.values.extend((0..learner.network.declared.len() as u32).map(|x| learner.store.lo(VarId(x))));
    }

    /// Takes the better solution that `learner` holds.
    fn take(&mut self, learner: &Learner, budget: &Budget) -> Result<(), Stopped> {
        self.copy_values(learner);
        let best = self.best.get_or_insert_default();
        learner.read(best);
        (self.found)(best, budget);
        if budget.is_cancelled() { Err(Stopped) } else { Ok(()) }
    }

    /// That `cost` is better by at least `step`.
    fn beaten(&self, cost: Var, step: i64) -> Atom {
        self.best.as_ref().map_or(Atom::TRUE, |best| cost.le(best.cost.saturating_sub(step)))
    }
}

struct Optimizer<'a> {
    start: &'a Start,
    cost: Var,
    learner: Learner,
    incumbent: Incumbent<'a>,
    /// The improvement to try for. It doubles while that is easy, so that a wide objective is not
    /// walked a value at a time.
    leap: i64,
    /// The learner's work when the bound was last probed.
    probed: u64,
    neighbourhoods: Option<Neighbourhoods>,
    /// The neighbourhoods' work when they last improved the solution.
    last_gain: u64,
}

impl Optimizer<'_> {
    fn run(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        if let Some(best) = &self.incumbent.best {
            let outputs = self.start.network.outputs.iter().zip(&best.values);
            let values: Vec<Atom> = outputs.map(|(&x, &value)| x.eq(value)).collect();
            self.learner.solve(&values, u64::MAX, budget)?;
            self.incumbent.copy_values(&self.learner);
            self.demand_better();
        }
        while !self.learner.is_refuted() {
            self.search(budget)?;
            self.trade();
            self.note_bound(budget);
            // A stated search is followed, and not mixed with others.
            if self.start.network.phases.is_empty() && self.learner.work() > HEAD_START {
                self.raise_bound(budget)?;
                self.search_neighbourhoods(budget)?;
            }
        }
        Ok(())
    }

    /// In a portfolio, passes on the best solution or takes up a better one.
    fn trade(&mut self) {
        let exchange = self.learner.exchange.as_ref();
        if let Some((best, values)) =
            exchange.and_then(|exchange| exchange.trade(self.incumbent.best.as_ref(), &self.incumbent.values))
        {
            (*self.incumbent.best, self.incumbent.values) = (Some(best), values);
            self.demand_better();
        }
    }

    fn demand_better(&mut self) {
        self.learner.restrict(self.incumbent.beaten(self.cost, 1));
        self.learner.follow(&self.incumbent.values);
    }

    fn least_cost(&self) -> i64 {
        self.cost.outer_bounds(self.learner.store.root_bounds(self.cost.id())).0
    }

    fn note_bound(&self, budget: &mut Budget) {
        // The root knows only of solutions that are better than the best.
        let best = self.incumbent.best.as_ref().map_or(i64::MAX, |best| best.cost);
        budget.least_cost = budget.least_cost.max(Some(self.least_cost().min(best)));
    }

    /// A turn of the complete search.
    fn search(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let before = self.learner.conflicts;
        let answer = if self.leap > 1 {
            self.learner.solve(&[self.incumbent.beaten(self.cost, self.leap)], LEAP, budget)?
        } else {
            self.learner.resume(&[], TURN, budget)?
        };
        if answer == Answer::Solution {
            if self.learner.conflicts - before < LEAP {
                self.leap = self.leap.saturating_mul(2);
            }
            self.incumbent.take(&self.learner, budget)?;
            self.demand_better();
        } else if self.leap > 1 {
            self.leap = (self.leap / 4).max(1);
            self.learner.backtrack(0);
        }
        Ok(())
    }

    /// Each time the work has grown fourfold, bisects for the greatest cost that a short search refutes.
    fn raise_bound(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        if self.learner.work() < 4 * self.probed {
            return Ok(());
        }
        let conflicts = if self.probed == 0 { 0 } else { self.learner.conflicts / 256 };
        self.probed = self.learner.work();
        let mut ceiling = self.cost.outer_bounds(self.learner.store.root_bounds(self.cost.id())).1;
        while self.least_cost() < ceiling && !self.learner.is_refuted() {
            let middle = self.least_cost().midpoint(ceiling).min(ceiling - 1);
            match self.learner.probe(self.cost.le(middle), conflicts, budget)? {
                Answer::Solution => {
                    self.incumbent.take(&self.learner, budget)?;
                    self.demand_better();
                    ceiling = middle;
                }
                Answer::Undecided => ceiling = middle,
                Answer::Refuted => self.note_bound(budget),
            }
        }
        self.learner.backtrack(0);
        Ok(())
    }

    /// Lets the neighbourhoods catch up with their share: most of the work while they pay, and
    /// little once they do not, unless a proof seems out of reach.
    fn search_neighbourhoods(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        while self.incumbent.best.is_some() && !self.learner.is_refuted() {
            let (start, cost, settings) = (self.start, self.cost, self.learner.settings);
            let neighbourhoods = self
                .neighbourhoods
                .get_or_insert_with(|| Neighbourhoods::new(Learner::new(start, settings), cost, start.seed));
            let complete = self.learner.work();
            let paying = (2 * self.last_gain + HEAD_START).min(4 * complete);
            if neighbourhoods.work >= paying.max(complete / 16).max(complete.saturating_sub(LONG_RUN)) {
                break;
            }
            let better = self.incumbent.beaten(cost, 1);
            let Some(mut learner) = neighbourhoods.search(&self.incumbent.values, better, budget)? else { continue };
            // The same neighbourhood is likely to have more, and is warm.
            let (before, mut step) = (learner.work(), 1_i64);
            while step > 0 {
                self.incumbent.take(&learner, budget)?;
                learner.follow(&self.incumbent.values);
                learner.restrict(self.incumbent.beaten(cost, 1));
                step = step.saturating_mul(2);
                while step > 0 && learner.solve(&[self.incumbent.beaten(cost, step)], LEAP, budget)? != Answer::Solution
                {
                    step /= 4;
                }
            }
            neighbourhoods.work += learner.work() - before;
            self.last_gain = neighbourhoods.work;
            self.demand_better();
        }
        Ok(())
    }
}
