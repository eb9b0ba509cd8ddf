//! Finds every value that each variable has in some solution.
//!
//! One learner answers the questions, so that what it learns for one value serves for the next. Each solution settles
//! a value of every variable, and search is steered to those that are still open.

use std::collections::BTreeMap;

use super::depth_first::Dfs;
use super::learning::{Answer, Learner, Settings};
use super::{Assignment, Start};
use crate::engine::{Budget, Order, Stopped};
use crate::random::Random;
use crate::store::{Atom, IntSet, Var};

/// A variable with more open values than this is worth a look at whether it can move by itself. A look costs about as
/// much as finding a few solutions.
const MANY_VALUES: u64 = 32;
/// The conflicts that a question gets at first, and that each neighbourhood gets. More settle more questions without
/// help, and waste more on an exact total, where learning is of little use.
const CONFLICTS: u64 = 8;
/// The length of the turn at which a question also gets the linear relaxation, which takes a while to set up.
const RELAXED_TURN: u64 = 4;
/// The most values of earlier solutions that are kept to start from. Trades memory against having a near one.
const MOST_KEPT: usize = 1 << 21;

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

pub(crate) struct Survey {
    plain: Start,
    learning: Start,
    learner: Learner,
    variables: Vec<Values>,
    /// The variables that had open values when the last solution was found.
    unsettled: Vec<usize>,
    last: Assignment,
    /// Solutions, by their value of the variable at hand.
    earlier: BTreeMap<i64, Vec<i64>>,
    /// That variable, and which outputs are decisions.
    output: usize,
    is_decision: Vec<bool>,
    random: Random,
    pub solutions: u64,
}

fn learner(start: &Start) -> Result<Learner, Stopped> {
    Learner::new(start, Settings { ignores_search: true, ..Settings::default() })
}

impl Survey {
    /// A survey of the first `count` outputs; `None` if propagation shows that there is no solution.
    pub(crate) fn new(
        plain: Start,
        learning: Start,
        count: usize,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stopped> {
        let mut search = Dfs::new(&plain, Order::InputOrder)?;
        let Some(root) = search.root(budget)? else { return Ok(None) };
        let values = |x: &Var| Values { open: x.domain(root).runs().iter().copied().collect(), found: Vec::new() };
        let decisions: std::collections::HashSet<_> = plain.network.decisions.iter().map(|x| x.id()).collect();
        let is_decision = |x: &Var| decisions.contains(&x.id());
        Ok(Some(Self {
            variables: plain.network.outputs[..count].iter().map(values).collect(),
            is_decision: plain.network.outputs.iter().map(is_decision).collect(),
            output: 0,
            learner: learner(&learning)?,
            plain,
            learning,
            unsettled: (0..count).collect(),
            last: Assignment::default(),
            earlier: BTreeMap::new(),
            random: Random::new(0),
            solutions: 0,
        }))
    }

    pub(crate) fn run(&mut self, budget: &mut Budget) -> Result<(), Stopped> {
        if !self.find(&[], budget)? {
            return Ok(());
        }
        // Narrow domains first: their solutions settle much of the wide ones on the way.
        let mut order = self.unsettled.clone();
        crate::sort::by_key(&mut order, |&at| self.variables[at].open.iter().map(|(lo, hi)| hi.abs_diff(*lo)).max());
        order.into_iter().try_for_each(|output| self.settle(output, budget))
    }

    /// The values of each variable, if there is a solution.
    pub(crate) fn found(self) -> Option<Vec<IntSet>> {
        (self.solutions > 0).then(|| self.variables.into_iter().map(Values::found).collect())
    }

    fn settle(&mut self, output: usize, budget: &mut Budget) -> Result<(), Stopped> {
        let x = self.learner.network.outputs[output];
        let (mut found, mut next_look) = (0_u64, 0);
        (self.output, self.earlier) = (output, BTreeMap::new());
        while let Some((lo, hi)) = self.variables[output].first_open() {
            if self.earlier.len() * self.last.values.len() > MOST_KEPT {
                self.earlier.pop_first();
            }
            self.earlier.insert(self.last.values[output], self.last.values.clone());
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

    /// Looks for a solution within `bounds` on one variable, with as many open values as come easily.
    fn find(&mut self, bounds: &[Atom], budget: &mut Budget) -> Result<bool, Stopped> {
        if self.answer(bounds, budget)? == Answer::Refuted {
            return Ok(false);
        }
        self.solutions += 1;
        budget.spend_long(self.last.values.len() as u64)?;
        let (variables, values, outputs) = (&mut self.variables, &self.last.values, &self.learner.network.outputs);
        let mut wishes = Vec::new();
        self.unsettled.retain(|&at| {
            variables[at].close((values[at], values[at]), true);
            variables[at].first_open().inspect(|run| wishes.push(outputs[at].eq(run.0))).is_some()
        });
        self.learner.prefer(&wishes);
        Ok(true)
    }

    /// Takes turns of growing length at three searches, until one decides. A solution is left in `last`.
    fn answer(&mut self, bounds: &[Atom], budget: &mut Budget) -> Result<Answer, Stopped> {
        let (mut turn, mut relaxed) = (1, None);
        loop {
            let answer = self.learner.solve(bounds, turn * CONFLICTS, budget)?;
            if answer != Answer::Undecided {
                return Ok(Self::read(&self.learner, answer, &mut self.last));
            }
            for _ in 0..2 * turn {
                if self.search_nearby(bounds, budget)? {
                    return Ok(Self::read(&self.learner, Answer::Solution, &mut self.last));
                }
            }
            if turn == RELAXED_TURN {
                // The relaxation does most at the root, so the question gets a learner of its own.
                let mut learner = learner(&self.learning)?;
                bounds.iter().for_each(|&bound| learner.restrict(bound));
                relaxed = (learner.relax(budget)? || learner.is_refuted()).then_some(learner);
            }
            if let Some(relaxed) = &mut relaxed {
                let answer = relaxed.solve(&[], turn * CONFLICTS, budget)?;
                if answer != Answer::Undecided {
                    return Ok(Self::read(relaxed, answer, &mut self.last));
                }
            }
            turn *= 2;
        }
    }

    fn read(learner: &Learner, answer: Answer, last: &mut Assignment) -> Answer {
        if answer == Answer::Solution {
            learner.read(last);
        }
        answer
    }

    /// Keeps most decisions of an earlier solution that is near the `bounds`, and searches the rest.
    fn search_nearby(&mut self, bounds: &[Atom], budget: &mut Budget) -> Result<bool, Stopped> {
        let Some((aim, _)) = self.variables.get(self.output).and_then(Values::first_open) else { return Ok(false) };
        let skipped = self.random.below(4) as usize;
        let (below, above) = (
            self.earlier.range(..aim).rev().take(skipped + 1).last(),
            self.earlier.range(aim..).take(skipped + 1).last(),
        );
        let Some((_, near)) = below.into_iter().chain(above).min_by_key(|near| near.0.abs_diff(aim)) else {
            return Ok(false);
        };
        let (mut assumptions, one_free_in) = (bounds.to_vec(), 2 << self.random.below(3));
        let others = (0..near.len()).filter(|&at| at != self.output && self.is_decision[at]);
        let kept = others.filter(|_| self.random.below(one_free_in) != 0);
        assumptions.extend(kept.map(|at| self.learner.network.outputs[at].eq(near[at])));
        budget.spend_long(near.len() as u64)?;
        Ok(self.learner.solve(&assumptions, CONFLICTS, budget)? == Answer::Solution)
    }

    /// Holds all other decisions as the last solution has them. If nothing then restricts the variable, every value
    /// that it has left is in a solution. Tells whether those were many.
    fn move_alone(&mut self, output: usize, budget: &mut Budget) -> Result<bool, Stopped> {
        let (mut start, network) = (self.plain.clone(), &self.plain.network);
        let x = network.outputs[output];
        let Some(decision) = network.decisions.iter().position(|it| it.id() == x.id()) else { return Ok(false) };
        let others =
            (0..network.outputs.len()).filter(|&at| self.is_decision[at] && network.outputs[at].id() != x.id());
        start.assumptions.extend(others.map(|at| network.outputs[at].eq(self.last.values[at])));
        let mut search = Dfs::new(&start, Order::InputOrder)?;
        let Some(domain) = search.root(budget)?.map(|root| x.domain(root)) else { return Ok(false) };
        let is_free = search.free_decisions().contains(&decision);
        domain.runs().iter().filter(|_| is_free).for_each(|&run| self.variables[output].close(run, true));
        Ok(is_free && domain.len() > MANY_VALUES)
    }
}
