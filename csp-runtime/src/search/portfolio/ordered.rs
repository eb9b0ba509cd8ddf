//! Learning that branches on the declared variables in one order after another.
//!
//! Activity follows the conflicts, and can stay for ever among variables that only follow from the others. A plain
//! order often has a first solution at once.

use super::{Account, Incumbent, TURN, Worker, turn_of};
use crate::engine::{Budget, Network, Order, Phase, Split, Stopped, Strategy};
use crate::search::Brancher;
use crate::search::learning::{Answer, Learner, Settings};
use crate::store::{Explained, Var};

/// The work that learning does before it starts, since most models need no more.
const HEAD_START: u64 = 4_000_000;
/// The most variables that are compared for a decision.
const WINDOW: usize = 512;
/// How many times as much work the model's own search gets as each other order.
const STATED_WEIGHT: u64 = 6;

const ORDERS: [(Order, Split); 6] = [
    (Order::InputOrder, Split::Ascending),
    (Order::FirstFail, Split::Ascending),
    (Order::InputOrder, Split::MaxValue),
    (Order::DomWdeg, Split::Shuffled),
    (Order::Smallest, Split::MinValue),
    (Order::InputOrder, Split::Shuffled),
];

struct Candidate {
    /// The learner has it during a run.
    brancher: Option<Brancher>,
    weight: u64,
    account: Account,
}

#[derive(Default)]
pub struct Ordered {
    learner: Option<Learner>,
    candidates: Vec<Candidate>,
    /// The candidate whose run it is, and the work at which that ends.
    current: usize,
    end: u64,
}

/// The model's own search, if it has one, and then the plain orders.
fn candidates(network: &Network, root: &Explained, seed: u64) -> Vec<Candidate> {
    let cost = network.objective.map(|objective| objective.cost.id());
    let open = network.decisions.iter().copied().filter(|x| Some(x.id()) != cost && !x.is_fixed(root));
    // Truths mostly follow from the other variables, and first-fail would take them first.
    let (truths, others): (Vec<Var>, Vec<Var>) = open.clone().partition(|x| x.size(root) == 2);
    let plain = ORDERS.into_iter().map(|(order, split)| {
        let all = if order == Order::InputOrder {
            vec![open.clone().collect()]
        } else {
            vec![others.clone(), truths.clone()]
        };
        let chunks = all.iter().flat_map(|vars: &Vec<Var>| vars.chunks(WINDOW));
        (chunks.map(|vars| Phase { vars: vars.to_vec(), order, split }).collect(), 1)
    });
    let stated = (!network.phases.is_empty()).then(|| (network.phases.clone(), STATED_WEIGHT));
    let candidate = |(phases, weight): (Vec<Phase>, u64)| {
        let count = phases.len();
        Candidate {
            brancher: Some(Brancher::of_phases(network, phases, count, seed)),
            weight,
            account: Account::default(),
        }
    };
    stated.into_iter().chain(plain).map(candidate).collect()
}

impl Worker for Ordered {
    fn strategy(&self) -> Strategy {
        Strategy::OrderedSearch
    }

    fn allowance(&mut self, account: Account, base: u64, incumbent: &Incumbent<'_>) -> u64 {
        let network = &incumbent.problem.start.network;
        let least = match (&incumbent.best, network.objective) {
            // A model with an objective is meant to have solutions.
            (None, Some(_)) => base,
            (None, None) => base / if network.phases.is_empty() { 6 } else { 2 },
            (Some(_), _) if network.phases.is_empty() => base / 64,
            (Some(_), _) => base / 8,
        };
        let allowance = account.earned(0, 2).min(base).max(least);
        if base < HEAD_START || allowance < TURN { 0 } else { allowance }
    }

    fn turn(&mut self, incumbent: &mut Incumbent<'_>, budget: &mut Budget) -> Result<bool, Stopped> {
        let Some(learner) = &mut self.learner else {
            let settings = Settings { ignores_search: true, overrules_search: true, ..Settings::default() };
            let learner = self.learner.insert(incumbent.learner(settings)?);
            learner.import(budget)?;
            self.candidates = candidates(&learner.network, learner.store(), incumbent.problem.start.seed);
            learner.branch_by(self.candidates[0].brancher.take());
            return budget.spend_long(learner.footprint()).map(|()| false);
        };
        if self.candidates[self.current].account.work > self.end {
            self.candidates[self.current].brancher = learner.branch_by(None);
            // One that has found a solution gets several times the work that it took.
            let backlog = |it: &Candidate| it.account.work.saturating_sub(4 * it.account.last_gain) / it.weight;
            self.current = (0..self.candidates.len()).min_by_key(|&at| backlog(&self.candidates[at])).unwrap_or(0);
            let next = &mut self.candidates[self.current];
            learner.branch_by(next.brancher.take());
            self.end = next.account.work + next.account.work / 2;
        }
        incumbent.catch_up(learner);
        let (before, conflicts) = (budget.work(), learner.conflicts);
        let answer = learner.work_for(&[], turn_of(learner), budget)?;
        let account = &mut self.candidates[self.current].account;
        account.work += budget.work() - before;
        if answer == Answer::Solution {
            account.last_gain = account.work;
            incumbent.take(learner, budget)?;
            incumbent.catch_up(learner);
        } else if learner.conflicts == conflicts {
            // A dive that goes well is not cut short.
            self.end = self.end.max(account.work);
        }
        incumbent.note_bound(learner, budget);
        Ok(false)
    }
}
