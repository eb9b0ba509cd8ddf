//! The search loop: decide, propagate, learn from each failure, and jump back.

use std::sync::Arc;

use super::analysis::Analysis;
use super::branching::Branching;
use super::totals::Totals;
use super::{Exchange, Settings};
use crate::engine::{Budget, Halt, Network, Propagators, Stopped};
use crate::random::Random;
use crate::search::relaxation::Relaxation;
use crate::search::{Assignment, Brancher, Start};
use crate::store::{Atom, Domains, Explained, Literal, Past, Store, VarId, Why};

/// How many literals the clauses may have, for each clause that there may be.
const LITERALS_PER_CLAUSE: usize = 64;
/// How many variables the store may make for the values of wide domains before it frees those that it can.
const VALUE_VARIABLES: usize = 1 << 18;

/// With fewer conflicts than this in between, freeing them is in the way of search.
const RELEASE_CONFLICTS: u64 = 1000;

/// The most levels that are undone at once to assert a fact at the root. Each has to be decided again.
const LONGEST_JUMP: usize = if cfg!(test) { 2 } else { 100 };

/// How a call of [`Learner::solve`] ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// The store holds a solution.
    Solution,
    /// No solution meets the assumptions.
    Refuted,
    /// The conflicts that were allowed are used up.
    Undecided,
}

/// A search that keeps what it learns from one call to the next.
#[derive(Clone)]
pub struct Learner {
    pub(crate) network: Arc<Network>,
    pub(super) store: Explained,
    propagators: Box<dyn Propagators>,
    pub(super) relaxation: Option<Box<Relaxation>>,
    pub(super) totals: Totals,
    /// The cost that its root has been told to beat.
    pub(crate) beats: Option<i64>,
    pub(super) settings: Settings,
    analysis: Analysis,
    pub(super) branching: Branching,
    /// Whether there is no solution, whatever is assumed.
    pub(super) refuted: bool,
    pub(crate) conflicts: u64,
    /// The work at which search pauses.
    pub(super) pause: u64,
    /// Whether search stops once its assumptions are in force.
    pub(super) is_shallow: bool,
    pub(super) restarts: u64,
    next_restart: u64,
    clause_limit: usize,
    variable_limit: usize,
    /// Its place in a portfolio, if it has one.
    pub(super) exchange: Option<Exchange>,
    /// The conflicts when the variables of values were last freed.
    released: u64,
    /// What it has learned of the root while it was far from there.
    units: Vec<Literal>,
}

/// The [`Explainer`](crate::store::Explainer) of a learner.
macro_rules! explainer {
    ($learner:ident) => {
        &mut |id: u32, atom: Atom, hint: u32, why: &mut Why<'_, Past<'_>>| match (id, &$learner.relaxation) {
            (Relaxation::ID, Some(relaxation)) => relaxation.explain(atom, hint, why),
            (Totals::ID, _) => $learner.totals.explain(atom, hint, why),
            _ => $learner.propagators.explain($learner.network.slots.slots[id as usize], atom, hint, why),
        }
    };
}

impl Learner {
    /// A search at the root, where the assumptions of `start` hold for good.
    pub(crate) fn new(start: &Start, settings: Settings) -> Result<Self, Stopped> {
        let propagators = start.fork()?;
        let network = Arc::clone(&start.network);
        let agenda = network.slots.full_agenda(&network.initial.cells);
        let mut store = Explained::new(&network.initial, &network.slots.watches, agenda, settings.keeps_root);
        store.alarm.clone_from(&start.alarm);
        let mut learner = Self {
            propagators,
            relaxation: None,
            totals: Totals::default(),
            beats: None,
            settings,
            analysis: Analysis::default(),
            branching: Branching::new(&network, start.seed, &settings),
            refuted: network.failed,
            conflicts: 0,
            pause: u64::MAX,
            is_shallow: false,
            restarts: 0,
            exchange: None,
            next_restart: settings.run(0),
            clause_limit: settings.first_reduction,
            variable_limit: VALUE_VARIABLES,
            released: 0,
            units: Vec::new(),
            store,
            network,
        };
        start.assumptions.iter().for_each(|&atom| learner.restrict(atom));
        start.check().map(|()| learner)
    }

    /// The domains and the trail.
    pub(crate) fn store(&self) -> &Explained {
        &self.store
    }

    /// Reads the solution that [`Self::solve`] stopped at.
    pub(crate) fn read(&self, assignment: &mut Assignment) {
        assignment.read(&self.network, &self.store);
    }

    /// Reads the value of each of the model's variables there.
    pub(crate) fn read_all(&self, values: &mut Vec<i64>) {
        values.clear();
        values.extend((0..self.network.declared.len() as u32).map(|x| self.store.lo(VarId(x))));
    }

    /// Tries to make `atoms` true, until search has moved on.
    pub(crate) fn prefer(&mut self, atoms: &[Atom]) {
        self.backtrack(0);
        atoms.iter().for_each(|&atom| self.branching.prefer(atom, &self.store));
    }

    /// Tries any value of `x` first.
    pub(crate) fn aim_at_random(&mut self, x: VarId, random: &mut Random) {
        let (lo, hi) = self.store.bounds(x);
        self.branching
            .prefer(x.eq(lo.wrapping_add_unsigned(random.below(hi.abs_diff(lo).saturating_add(1)))), &self.store);
    }

    /// Says whether the terms of the objective come before the other variables.
    pub(crate) fn be_greedy(&mut self, is_greedy: bool) {
        self.branching.greedy = is_greedy;
    }

    /// Branches by `brancher` before all else from now on, and gives back the one before.
    pub(crate) fn branch_by(&mut self, brancher: Option<Brancher>) -> Option<Brancher> {
        self.backtrack(0);
        self.branching.replace_stated(brancher)
    }

    /// About the work of copying it.
    pub(crate) fn footprint(&self) -> u64 {
        self.store.footprint() + 8 * self.network.slots.slots.len() as u64
    }

    /// Tries the values of a solution, one for each of the model's variables, first from now on.
    pub(crate) fn follow(&mut self, values: &[i64]) {
        self.backtrack(0);
        self.branching.follow(values);
    }

    /// Goes back to the root, and makes `atom` hold for good.
    pub(crate) fn restrict(&mut self, atom: Atom) {
        self.backtrack(0);
        self.store.begin(u32::MAX);
        self.refuted = self.refuted || self.store.assert(atom, |_| {}).is_err();
    }

    /// Opens a level on which `atom`, which is not false, holds. The store must be at a fixpoint.
    pub(crate) fn decide(&mut self, atom: Atom) {
        let literal = if self.store.is_true(atom) { Literal::TRUE } else { self.store.literal(atom) };
        self.descend(literal);
    }

    pub(super) fn descend(&mut self, literal: Literal) {
        self.branching.descend();
        self.relaxation.iter_mut().for_each(|relaxation| relaxation.descend());
        self.store.decide(literal);
    }

    /// Undoes all but the first `level` decisions.
    pub(crate) fn backtrack(&mut self, level: usize) {
        if level < self.store.level() {
            self.branching.backtrack(&self.store, level);
            self.store.backtrack(level);
            self.totals.backtrack(&self.store);
            self.relaxation.iter_mut().for_each(|relaxation| relaxation.backtrack(&self.store));
        }
    }

    /// Whether the current level reaches a fixpoint. Nothing is learned if it does not.
    pub(crate) fn propagate(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        while self.run_propagators(budget)? {
            if self.probe_for_relaxation(budget)? {
                continue;
            }
            match self.run_extensions(budget) {
                Ok(true) => {}
                Ok(false) => return Ok(true),
                Err(_) if self.store.is_abandoned => return Err(Stopped),
                Err(_) => {
                    self.refuted = self.store.level() == 0;
                    break;
                }
            }
        }
        Ok(false)
    }

    pub(super) fn run_propagators(&mut self, budget: &mut Budget) -> Result<bool, Stopped> {
        while self.store.level() == 0
            && let Some(unit) = self.units.pop()
        {
            self.restrict(unit.bound_atom());
        }
        if self.refuted {
            return Ok(false);
        }
        let result = self.propagators.run_explained(&mut self.store, &self.network.slots, budget);
        if self.store.is_abandoned {
            return Err(Stopped);
        }
        self.refuted = self.store.level() == 0 && matches!(result, Err(Halt::Failed(_)));
        match result {
            Ok(()) => budget.spend(self.store.take_work()).map(|()| true).map_err(|_| Stopped),
            Err(Halt::Failed(_)) => Ok(false),
            Err(Halt::Stopped) => Err(Stopped),
        }
    }

    /// Looks for a solution in which `assumptions` hold, through at most `conflicts` conflicts.
    pub(crate) fn solve(
        &mut self,
        assumptions: &[Atom],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<Answer, Stopped> {
        self.backtrack(0);
        self.resume(assumptions, conflicts, budget)
    }

    /// Goes on searching, under the same assumptions as before, for about this much [`Budget::work`].
    pub(crate) fn work_for(&mut self, assumptions: &[Atom], work: u64, budget: &mut Budget) -> Result<Answer, Stopped> {
        self.pause = budget.work() + work;
        let answer = self.resume(assumptions, u64::MAX, budget);
        self.pause = u64::MAX;
        answer
    }

    /// Whether `assumptions` clash without any further decision.
    pub(crate) fn refutes(
        &mut self,
        assumptions: &[Atom],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<bool, Stopped> {
        self.is_shallow = true;
        let answer = self.solve(assumptions, conflicts, budget);
        self.is_shallow = false;
        Ok(answer? == Answer::Refuted)
    }

    /// As [`Self::solve`], but the assumption is first tried by propagation, which costs no conflict.
    pub(crate) fn probe(&mut self, assumption: Atom, conflicts: u64, budget: &mut Budget) -> Result<Answer, Stopped> {
        self.backtrack(0);
        if !self.propagate(budget)? || self.store.is_false(assumption) {
            return Ok(Answer::Refuted);
        }
        self.decide(assumption);
        if self.propagate(budget)? {
            return self.resume(&[assumption], conflicts, budget);
        }
        self.restrict(!assumption);
        self.propagate(budget).map(|_| Answer::Refuted)
    }

    /// At a fixpoint: makes all of `atoms` true at once, and dives on from there to a solution. That is far quicker
    /// than a decision for each, but nothing can be learned from a failure, after which it is back where it was.
    pub(crate) fn dive(&mut self, atoms: &[Atom], budget: &mut Budget) -> Result<bool, Stopped> {
        let level = self.store.level();
        self.descend(Literal::TRUE);
        self.store.begin(u32::MAX);
        let mut is_open = Ok(atoms.iter().all(|&atom| self.store.assert(atom, |_| {}).is_ok()));
        while is_open == Ok(true) {
            is_open = budget.enter_node().map_err(|_| Stopped).and_then(|()| self.run_propagators(budget));
            if is_open == Ok(true) {
                let Some(literal) = self.branching.choose(&self.network, &mut self.store, &self.settings) else {
                    return Ok(true);
                };
                self.descend(literal);
            }
        }
        self.backtrack(level);
        is_open
    }

    /// After [`Answer::Refuted`]: the positions, in order, of some of the same `assumptions` that no
    /// solution meets together. With none, there is no solution at all.
    pub(crate) fn core(&mut self, assumptions: &[Atom]) -> Vec<usize> {
        if self.refuted {
            return Vec::new();
        }
        let failed = self.store.level();
        let mut core = self.analysis.decisions_behind(&self.store, !assumptions[failed], explainer!(self));
        core.push(failed);
        core
    }

    /// Whether there is known to be no solution, whatever is assumed.
    pub(crate) fn is_refuted(&self) -> bool {
        self.refuted
    }

    /// As [`Self::solve`], from the current level. Assumption `n` is the decision that leaves level `n`.
    pub(super) fn resume(
        &mut self,
        assumptions: &[Atom],
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<Answer, Stopped> {
        let limit = self.conflicts.saturating_add(conflicts);
        loop {
            budget.enter_node().map_err(|_| Stopped)?;
            if !self.propagate(budget)? {
                budget.failures += 1;
                self.refuted = self.refuted || !self.learn(assumptions.is_empty());
                if self.refuted {
                    return Ok(Answer::Refuted);
                }
            } else if self.conflicts >= limit || budget.work() >= self.pause {
                return Ok(Answer::Undecided);
            } else if self.is_cluttered() {
                self.backtrack(0);
                if self.run_propagators(budget)? {
                    self.tidy();
                }
            } else if self.conflicts >= self.next_restart {
                self.restarts += 1;
                self.next_restart = self.conflicts.saturating_add(self.settings.run(self.restarts));
                // A stated search would only come back to the same place, unless it is random or weighs failures.
                if self.network.phases.is_empty() || self.settings.ignores_search || self.settings.restarts.is_some() {
                    self.backtrack(assumptions.len());
                    if assumptions.is_empty() {
                        self.import(budget)?;
                    }
                    self.branching.restart(self.restarts % 4 < self.settings.guided_restarts);
                }
            } else if let Some(&assumption) = assumptions.get(self.store.level()) {
                if self.store.is_false(assumption) {
                    return Ok(Answer::Refuted);
                }
                self.decide(assumption);
            } else if self.is_shallow {
                return Ok(Answer::Undecided);
            } else if let Some(guidance) = self.guidance() {
                if self.be_guided(guidance, budget)? {
                    return Ok(Answer::Solution);
                }
            } else if let Some(literal) = self.branching.choose(&self.network, &mut self.store, &self.settings) {
                self.descend(literal);
            } else {
                return Ok(Answer::Solution);
            }
        }
    }

    /// Learns a clause from the failure and asserts it; false if there is no solution. A search that never comes back
    /// to the root is not one that `may_stay` away from it.
    fn learn(&mut self, may_stay: bool) -> bool {
        self.conflicts += 1;
        let Some(level) = self.analysis.analyse(&mut self.store, explainer!(self)) else { return false };
        self.branching.conflict(&self.store, &self.analysis.involved, &self.settings);
        self.export(&self.analysis.clause);
        // A fact about the root can wait until search is next there, if the way back would be long.
        let stays = may_stay && self.analysis.clause.len() == 1 && self.analysis.level > LONGEST_JUMP;
        self.units.extend(stays.then_some(self.analysis.clause[0]));
        self.backtrack(if stays { self.analysis.level - 1 } else { level });
        let asserted = self.store.learn(&self.analysis.clause, self.analysis.glue);
        debug_assert!(asserted.is_ok(), "the asserted literal is open after the jump");
        true
    }

    fn is_cluttered(&self) -> bool {
        let (clauses, literals) = self.store.clause_counts();
        clauses > self.clause_limit
            || literals > self.clause_limit * LITERALS_PER_CLAUSE
            || self.store.wide_value_count() > self.variable_limit
    }

    /// At the root, where no clause is a reason: makes room.
    fn tidy(&mut self) {
        let in_use = self.store.wide_value_count();
        if in_use > self.variable_limit {
            self.store.release_values();
            self.branching.forget();
            // One descent may need that many, and then the limit has to rise for search to get anywhere.
            let is_stuck = self.conflicts - std::mem::replace(&mut self.released, self.conflicts) < RELEASE_CONFLICTS;
            self.variable_limit = if is_stuck { 2 * in_use } else { self.variable_limit };
            self.variable_limit = self.variable_limit.max(2 * self.store.wide_value_count());
        } else {
            self.store.reduce_clauses(self.clause_limit / 2, self.clause_limit * LITERALS_PER_CLAUSE / 2);
            self.clause_limit =
                (self.clause_limit + self.settings.first_reduction / 16).min(self.settings.most_clauses);
        }
    }
}
