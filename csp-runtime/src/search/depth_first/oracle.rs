//! A learner that tells plain search which of its nodes have no solution.

use std::sync::Arc;

use super::Dfs;
use crate::engine::{Budget, Stopped};
use crate::search::Start;
use crate::search::learning::{Answer, Learner, Settings};
use crate::store::{Atom, Domains, Op, Var};

/// The holes of a wider domain are not passed on: there could be too many.
const WIDEST_WITH_HOLES: u64 = 64;

pub type Step = fn(&mut Dfs, &mut Budget) -> Result<bool, Stopped>;

/// One statement about a variable, in the plain network and in the learner's.
#[derive(Clone, Copy)]
struct Fact {
    plain: Atom,
    own: Atom,
}

impl Fact {
    fn new((plain, own): (Var, Var), op: Op, value: i64) -> Self {
        Self { plain: plain.compared(op, value), own: own.compared(op, value) }
    }
}

pub struct Oracle {
    pub learner: Learner,
    /// The last solution that it found, and the facts of the last node that held it.
    witness: Vec<i64>,
    fertile: Vec<Fact>,
    /// The last facts that it found to clash.
    clash: Option<Vec<Fact>>,
}

impl Oracle {
    pub fn new(start: &Start) -> Result<Self, Stopped> {
        let learner = Learner::new(start, Settings { ignores_search: true, ..Settings::default() })?;
        Ok(Self { learner, witness: Vec::new(), fertile: Vec::new(), clash: None })
    }

    /// Moves `search` on a node at a time until the work reaches `end`, and gives the result of its step if it has one.
    pub fn guide(
        &mut self,
        search: &mut Dfs,
        step: Step,
        end: u64,
        budget: &mut Budget,
    ) -> Result<Option<bool>, Stopped> {
        self.fertile.clear();
        while budget.work() < end {
            match budget.until(end, |budget| self.is_barren(search, budget))? {
                None => break,
                Some(true) => search.leave(),
                Some(false) => {}
            }
            // It stops on entering the next node.
            let (limit, nodes) = (budget.node_limit, budget.nodes + u64::from(search.is_entered()));
            budget.node_limit = Some(limit.unwrap_or(u64::MAX).min(nodes));
            let result = step(search, budget);
            budget.node_limit = limit;
            if let Some(is_found) = budget.until(u64::MAX, |_| result)? {
                return Ok(Some(is_found));
            }
        }
        Ok(None)
    }

    /// Whether its last attempt to guide has come to a node with a solution, which it is then sure to reach.
    pub fn is_on_track(&self) -> bool {
        !self.fertile.is_empty()
    }

    /// Whether the node that `search` has entered has no solution.
    fn is_barren(&mut self, search: &mut Dfs, budget: &mut Budget) -> Result<bool, Stopped> {
        let (plain, own, split) = (Arc::clone(&search.network), Arc::clone(&self.learner.network), search.last_split);
        let Some(domains) = search.root(budget)? else { return Ok(true) };
        if self.clash.as_ref().is_some_and(|clash| clash.iter().all(|fact| domains.is_true(fact.plain))) {
            return Ok(true);
        }
        // Only the cost and the declared variables are the same in both networks.
        let costs = plain.objective.zip(own.objective).map(|(a, b)| (a.cost, b.cost));
        let (mut facts, mut outputs) = (Vec::new(), plain.outputs.iter().copied().zip(own.outputs.iter().copied()));
        for pair @ (x, y) in costs.into_iter().chain(outputs.clone()) {
            let ((lo, hi), root) = (x.bounds(domains), y.outer_bounds(self.learner.store().root_bounds(y.id())));
            facts.extend((hi < root.1).then(|| Fact::new(pair, Op::Le, hi)));
            facts.extend((lo > root.0).then(|| Fact::new(pair, Op::Ge, lo)));
            let holes = (lo + 1..hi)
                .take_while(|_| hi.abs_diff(lo) < WIDEST_WITH_HOLES)
                .filter(|&value| !x.contains(domains, value));
            facts.extend(holes.map(|value| Fact::new(pair, Op::Ne, value)));
        }
        budget.spend_long(8 * (plain.outputs.len() + facts.len()) as u64)?;
        let is_witnessed = !self.witness.is_empty() && facts.iter().all(|fact| self.is_met(fact));
        if is_witnessed || !self.refutes(&facts, budget)? {
            self.fertile = facts;
            return Ok(false);
        }
        if let Some(pair) = outputs.find(|pair| pair.0.id() == split).filter(|_| !self.fertile.is_empty()) {
            self.widen_clash(pair, pair.0.bounds(domains), budget)?;
        }
        Ok(true)
    }

    fn is_met(&self, fact: &Fact) -> bool {
        fact.own.accepts(self.witness[fact.own.var.index()])
    }

    /// Whether the facts clash. Either that or their solution is kept.
    fn refutes(&mut self, facts: &[Fact], budget: &mut Budget) -> Result<bool, Stopped> {
        let atoms: Vec<Atom> = facts.iter().map(|fact| fact.own).collect();
        let answer = self.learner.solve(&atoms, u64::MAX, budget).inspect_err(|_| self.learner.backtrack(0))?;
        if answer == Answer::Solution {
            self.learner.read_all(&mut self.witness);
        } else {
            self.clash = Some(self.learner.core(&atoms).into_iter().map(|at| facts[at]).collect());
        }
        Ok(answer == Answer::Refuted)
    }

    /// Plain search tries the values of a variable one by one. So once these bounds of it have failed, this bisects for
    /// the nearest value that does not, and one clash rules out all before it.
    fn widen_clash(&mut self, (x, y): (Var, Var), (lo, hi): (i64, i64), budget: &mut Budget) -> Result<(), Stopped> {
        let value = |this: &Self, y: Var| y.outer(this.witness[y.id().index()]);
        let (pair, mut failed) = if value(self, y) > hi { ((x, y), hi) } else { ((-x, -y), -lo) };
        let mut facts = self.fertile.clone();
        while value(self, pair.1).saturating_sub(failed) > 2 {
            let middle = failed.midpoint(value(self, pair.1));
            facts.push(Fact::new(pair, Op::Le, middle));
            failed = if self.refutes(&facts, budget)? { middle } else { failed };
            facts.pop();
        }
        Ok(())
    }
}
