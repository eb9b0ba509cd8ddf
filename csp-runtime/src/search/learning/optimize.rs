//! Finding one solution, or ever better ones.
//!
//! Searches take turns: the complete one, probes that raise the proved bound, neighbourhoods of the
//! best solution, and a plain [`Rival`]. Turns are measured in [`Budget::work`] and not in time, so
//! that a run is repeatable.

use super::incumbent::Incumbent;
use super::neighbourhood::Neighbourhoods;
use super::rival::Rival;
use super::{Answer, Learner};
use crate::engine::{Budget, Stopped};
use crate::search::{Assignment, Start};
use crate::store::{Domains, Var};

/// The work in a turn of the complete search: a few milliseconds.
const TURN: u64 = 500_000;
/// The work that the complete search does before probes and neighbourhoods, since most models need no more.
const HEAD_START: u64 = 4_000_000;
/// The work after which a proof is thought unlikely.
const LONG_RUN: u64 = 1_000_000_000;
/// The conflicts that an attempt at a larger improvement may take.
const LEAP: u64 = 30;

/// What a search with learning is given.
#[derive(Clone, Copy)]
pub struct Problem<'a> {
    /// The model as built for learning.
    pub start: &'a Start,
    /// The model as built for plain search, if that may have turns too.
    pub plain: Option<&'a Start>,
    /// Values of the declared variables to try first.
    pub hint: &'a [Option<i64>],
}

/// As [`crate::search::depth_first::minimize`], with learning.
pub fn minimize(
    problem: &Problem<'_>,
    mut learner: Learner,
    budget: &mut Budget,
    best: &mut Option<Assignment>,
    found: &mut dyn FnMut(&Assignment, &Budget),
) -> Result<(), Stopped> {
    let network = &problem.start.network;
    for (&x, value) in network.outputs.iter().zip(problem.hint) {
        value.inspect(|&value| learner.branching.aim(x, value));
    }
    // Plain search stands no chance on a model that is mostly about the order of tasks.
    let orders = network.initial.differences.iter().filter(|difference| difference.is_conditional()).count();
    let mut optimizer = Optimizer {
        problem,
        // Without an objective it is the constant 0, which no second solution beats.
        cost: network.objective.map_or(Var::default(), |objective| objective.cost),
        learner,
        incumbent: Incumbent { best, found, values: Vec::new() },
        leap: 1,
        conflicts_at_solution: 0,
        work: 0,
        probed: 0,
        neighbourhoods: None,
        last_gain: 0,
    };
    let result = optimizer.run(problem.plain.filter(|_| orders < network.decisions.len()), budget);
    optimizer.note_bound(budget);
    result
}

struct Optimizer<'a> {
    problem: &'a Problem<'a>,
    cost: Var,
    learner: Learner,
    incumbent: Incumbent<'a>,
    /// The improvement to try for. It doubles while that is easy, so that a wide objective is not
    /// walked a value at a time.
    leap: i64,
    conflicts_at_solution: u64,
    /// The work of the complete search, now and when the bound was last probed.
    work: u64,
    probed: u64,
    neighbourhoods: Option<Neighbourhoods>,
    /// The neighbourhoods' work when they last improved the solution.
    last_gain: u64,
}

impl Optimizer<'_> {
    fn run(&mut self, plain: Option<&Start>, budget: &mut Budget) -> Result<(), Stopped> {
        let network = &self.problem.start.network;
        // A stated search is followed, and not mixed with others.
        let is_free = network.objective.is_some() && network.phases.is_empty();
        let mut rival = None;
        if self.incumbent.best.is_some() {
            self.adopt(budget)?;
        }
        loop {
            let before = budget.work();
            self.search(budget)?;
            self.trade();
            self.work += budget.work() - before;
            self.note_bound(budget);
            // A probe would throw away a first dive that is going well.
            let is_diving = self.incumbent.best.is_none() && self.learner.conflicts == 0;
            if is_free && self.work > HEAD_START && !is_diving {
                self.raise_bound(budget)?;
                self.search_neighbourhoods(budget)?;
            }
            if self.learner.is_refuted() {
                return Ok(());
            }
            if let Some(plain) = plain {
                let rival = match &mut rival {
                    Some(rival) => rival,
                    none => none.insert(Rival::new(plain)?),
                };
                let cost = self.incumbent.cost();
                if rival.take_turn(budget.work() - before, budget, self.incumbent.best, self.incumbent.found)? {
                    return Ok(());
                }
                if self.incumbent.cost() != cost {
                    self.adopt(budget)?;
                }
            }
        }
    }

    /// Goes on from a best solution that no learner found.
    fn adopt(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        self.incumbent.complete(&mut self.learner, budget)?;
        self.demand_better();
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

    /// The bounds of the cost at the root, where only solutions that beat the best are left.
    fn cost_bounds(&self) -> (i64, i64) {
        self.cost.outer_bounds(self.learner.store.root_bounds(self.cost.id()))
    }

    fn note_bound(&self, budget: &mut Budget) {
        let least = self.cost_bounds().0.min(self.incumbent.cost().unwrap_or(i64::MAX));
        budget.least_cost = budget.least_cost.max(self.learner.network.objective.map(|_| least));
    }

    /// A turn of the complete search.
    fn search(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let answer = if self.leap > 1 {
            self.learner.solve(&[self.incumbent.beaten(self.cost, self.leap)], LEAP, budget)?
        } else {
            self.learner.work_for(TURN, budget)?
        };
        if answer == Answer::Solution {
            if self.leap > 1 || self.learner.conflicts - self.conflicts_at_solution < LEAP {
                self.leap = self.leap.saturating_mul(2);
            }
            self.conflicts_at_solution = self.learner.conflicts;
            // Without an objective the search is over, whatever the callback has cancelled.
            let taken = self.incumbent.take(&self.learner, budget);
            self.demand_better();
            return if self.learner.is_refuted() { Ok(()) } else { taken };
        }
        if self.leap > 1 {
            self.leap = (self.leap / 4).max(1);
            self.learner.backtrack(0);
        }
        Ok(())
    }

    /// Each time the work has grown fourfold, bisects for the greatest cost that a short search
    /// refutes, and then looks a little longer for a solution just above it.
    fn raise_bound(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        if self.work < 4 * self.probed {
            return Ok(());
        }
        let conflicts = self.learner.conflicts;
        self.probed = self.work;
        let mut ceiling = self.cost_bounds().1;
        while self.cost_bounds().0 < ceiling && !self.learner.is_refuted() {
            let middle = self.cost_bounds().0.midpoint(ceiling).min(ceiling - 1);
            if self.probe(middle, conflicts / 256, budget)? != Answer::Refuted {
                ceiling = middle;
            }
        }
        self.probe(self.cost_bounds().0, conflicts / 8, budget)?;
        self.learner.backtrack(0);
        Ok(())
    }

    fn probe(&mut self, most: i64, conflicts: u64, budget: &mut Budget) -> Result<Answer, Stopped> {
        let answer = self.learner.probe(self.cost.le(most), conflicts, budget)?;
        if answer == Answer::Solution {
            self.incumbent.take(&self.learner, budget)?;
            self.demand_better();
        }
        self.note_bound(budget);
        Ok(answer)
    }

    /// Lets the neighbourhoods catch up with their share: most of the work while they pay, and
    /// little once they do not, unless a proof seems out of reach.
    fn search_neighbourhoods(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        let (start, settings, cost) = (self.problem.start, self.learner.settings, self.cost);
        while self.incumbent.best.is_some() && !self.learner.is_refuted() {
            let neighbourhoods = match &mut self.neighbourhoods {
                Some(neighbourhoods) => neighbourhoods,
                none => none.insert(Neighbourhoods::new(Learner::new(start, settings)?, cost, start.seed)),
            };
            let paying = (2 * self.last_gain + HEAD_START).min(4 * self.work);
            if neighbourhoods.work >= paying.max(self.work / 16).max(self.work.saturating_sub(LONG_RUN)) {
                break;
            }
            let before = budget.work();
            let learner = neighbourhoods.search(&self.incumbent.values, self.incumbent.beaten(cost, 1), budget)?;
            let improved = learner.is_some();
            if let Some(learner) = learner {
                exploit(learner, cost, &mut self.incumbent, budget)?;
            }
            neighbourhoods.work += budget.work() - before;
            if improved {
                self.last_gain = neighbourhoods.work;
                self.demand_better();
            }
        }
        Ok(())
    }
}

/// Takes the solution that a neighbourhood's learner holds, and the better ones that it finds easily.
fn exploit(mut learner: Learner, cost: Var, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<(), Stopped> {
    let mut step = 1_i64;
    while step > 0 {
        incumbent.take(&learner, budget)?;
        learner.follow(&incumbent.values);
        learner.restrict(incumbent.beaten(cost, 1));
        step = step.saturating_mul(2);
        while step > 0 && learner.solve(&[incumbent.beaten(cost, step)], LEAP, budget)? != Answer::Solution {
            step /= 4;
        }
    }
    Ok(())
}
