//! The propagator that applies a set of rules.

use std::any::TypeId;
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use super::facts::{Fact, Facts};
use super::report::Reporter;
use super::rest::{Rule, Warden};
use super::rewrite::Rewrite;
use super::setup::{Candidate, FACT_COUNT, SETTLED, SIZES, Setup};
use super::strongest::Strength;
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Domains, Ledger, Step, Store};

/// Steps of joins between two looks at the clock.
const STEPS_PER_TURN: usize = 1 << 14;
/// What narrowing by a fact counts in those steps.
const STEPS_PER_NARROWING: usize = 8;

/// Rules, as the macro compiles them.
pub trait RuleSet: Clone + Send + Sync + 'static {
    /// The arity of each predicate.
    const ARITIES: &'static [usize];
    /// The text of each predicate, with `$n` for argument `n`; empty for a match that waits for its conditions.
    const FORMS: &'static [&'static str];
    /// Whether any derived fact has to be propagated.
    const NARROWS: bool;
    /// The rules, by their numbers.
    const RULES: &'static [Rule];
    /// The predicates of which rules derive only ever stronger facts.
    const STRENGTHS: &'static [Strength];
    /// The rules that are applied before search.
    const REWRITES: &'static [Rewrite];

    /// The other rule sets that this one includes.
    fn includes() -> Vec<TypeId>;

    /// Derives all that follows from a new fact together with those that are present.
    fn join(facts: &mut Facts, fact: Fact);

    /// Propagates a derived fact.
    fn narrow<S: Store>(facts: &mut Facts, fact: Fact, store: &mut S) -> Step;
}

/// Applies the rules `R` to a model. It only ever draws conclusions, so it is no constraint itself.
#[derive(Clone, Debug)]
pub struct RuleEngine<R> {
    /// Filled in once the whole model is posted.
    setup: Arc<OnceLock<Arc<Setup>>>,
    state: Option<State>,
    rules: PhantomData<R>,
}

#[derive(Clone, Debug)]
struct State {
    setup: Arc<Setup>,
    facts: Facts,
    /// Those that are true or false by now come first.
    candidates: Vec<Candidate>,
    /// How many of the facts have been propagated and put on the agenda.
    admitted: u32,
    /// The facts that are still to be joined. Taking the newest first finds a cycle without
    /// closing all the paths in it. Where facts have strengths, it would improve each many times over.
    agenda: VecDeque<Fact>,
    warden: Warden,
    /// Derived facts that the scheduler has not heard of.
    unreported: u64,
}

impl<R> RuleEngine<R> {
    pub(super) fn new(setup: Arc<OnceLock<Arc<Setup>>>) -> Self {
        Self { setup, state: None, rules: PhantomData }
    }
}

impl<R: RuleSet> Propagator for RuleEngine<R> {
    const PRIORITY: Priority = Priority::First;

    /// The builder subscribes it, once it has seen the whole model.
    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let state = self
            .state
            .get_or_insert_with(|| State::new::<R>(self.setup.wait().clone(), store.alarm().ledger.as_deref()));
        state.facts.explains = S::EXPLAINS;
        state.facts.is_traced = store.is_traced();
        state.backtrack(store.cell(state.setup.cells.plus(FACT_COUNT)) as u32);
        if !state.warden.begin(&mut state.facts.efforts) {
            state.warden.end(&state.facts.efforts);
            return Ok(Status::Open);
        }
        state.facts.restart_work();
        state.take_in_candidates(store);
        let posted = state.facts.len();
        let result = state.run::<R, S>(store);
        state.facts.by_engine();
        state.warden.end(&state.facts.efforts);
        state.warden.is_opening &= !state.agenda.is_empty();
        state.unreported += u64::from(state.facts.len() - posted);
        result?;
        if state.facts.len() != store.cell(state.setup.cells.plus(FACT_COUNT)) as u32 {
            store.set_cell(state.setup.cells.plus(FACT_COUNT), state.facts.len().into());
        }
        Ok(state.report())
    }

    fn holds<D: Domains>(&self, _: &D) -> bool {
        true
    }

    fn is_entailed<D: Domains>(&self, _: &D) -> bool {
        true
    }
}

impl State {
    fn new<R: RuleSet>(setup: Arc<Setup>, ledger: Option<&Ledger>) -> Self {
        let facts = Facts::new(setup.terms.clone(), (R::ARITIES, R::STRENGTHS, R::RULES), setup.memory_limit);
        let (warden, candidates) =
            (Warden::new(ledger, (TypeId::of::<R>(), R::RULES), &setup), setup.candidates.clone());
        Self { facts, candidates, setup, admitted: 0, agenda: VecDeque::new(), warden, unreported: 0 }
    }

    /// Forgets the facts of branches that search has left.
    fn backtrack(&mut self, len: u32) {
        if len < self.facts.len() {
            self.facts.truncate(len);
            self.admitted = self.admitted.min(len);
            self.agenda.retain(|fact| fact.0 < len);
        }
    }

    /// Makes facts of the model's constraints that have become present.
    fn take_in_candidates<S: Store>(&mut self, store: &mut S) {
        let cell = self.setup.cells.plus(SETTLED);
        let before = store.cell(cell) as usize;
        let mut settled = before;
        self.facts.work += self.candidates.len() - before;
        for index in before..self.candidates.len() {
            let Candidate { atom, predicate, row } = self.candidates[index];
            if store.is_true(atom) {
                self.facts.assume(predicate as usize, self.setup.mentions[predicate as usize].tuple(row), atom);
            } else if !store.is_false(atom) {
                continue;
            }
            self.candidates.swap(index, settled);
            settled += 1;
        }
        if settled != before {
            store.set_cell(cell, settled as u64);
        }
    }

    fn run<R: RuleSet, S: Store>(&mut self, store: &mut S) -> Step {
        if self.setup.narrows {
            self.narrow_changed::<R, S>(store)?;
        }
        let turn_ends = self.facts.work + STEPS_PER_TURN;
        loop {
            while self.admitted < self.facts.len() {
                let fact = Fact(self.admitted);
                self.admitted += 1;
                self.agenda.push_back(fact);
                let fires = !self.facts.rule(fact).is_empty() && !R::FORMS[self.facts.predicate(fact)].is_empty();
                self.facts.continuing(fact).fired += i64::from(fires);
                if store.is_traced() {
                    let reporter = Reporter { facts: &self.facts, forms: R::FORMS };
                    reporter.arrival(fact, store);
                    reporter.enforcement(fact, store);
                }
                self.decide(fact, store)?;
                if self.facts.narrows(fact) {
                    self.narrow::<R, S>(fact, store)?;
                }
            }
            if self.facts.overflowed {
                self.agenda.clear();
            }
            if self.facts.work >= turn_ends {
                return Ok(());
            }
            match if R::STRENGTHS.is_empty() { self.agenda.pop_back() } else { self.agenda.pop_front() } {
                Some(fact) if !R::STRENGTHS.is_empty() && self.facts.is_superseded(fact) => {}
                Some(fact) => R::join(&mut self.facts, fact),
                None => return Ok(()),
            }
        }
    }

    /// Narrows by the facts on each variable that has changed.
    fn narrow_changed<R: RuleSet, S: Store>(&mut self, store: &mut S) -> Step {
        for position in 0..self.facts.listeners.len() {
            let listeners = self.facts.listeners[position].len();
            if listeners == 0 {
                continue;
            }
            let (cell, size) =
                (self.setup.cells.plus(SIZES + position), store.size(self.facts.terms.variables()[position]));
            if size != store.cell(cell) {
                store.set_cell(cell, size);
                for index in 0..listeners {
                    let fact = self.facts.listeners[position][index];
                    if store.is_traced() {
                        Reporter { facts: &self.facts, forms: R::FORMS }.enforcement(fact, store);
                    }
                    self.narrow::<R, S>(fact, store)?;
                }
            }
        }
        Ok(())
    }

    fn narrow<R: RuleSet, S: Store>(&mut self, fact: Fact, store: &mut S) -> Step {
        let extent = |facts: &Facts, store: &S| -> u128 {
            facts.tuple(fact).iter().map(|&term| u128::from(facts.terms.view(term).size(store))).sum()
        };
        self.facts.continuing(fact);
        self.facts.work += STEPS_PER_NARROWING;
        let (before, step) = (extent(&self.facts, store), R::narrow(&mut self.facts, fact, store));
        let has_pruned = step.is_ok() && extent(&self.facts, store) != before;
        let effort = self.facts.continuing(fact);
        effort.pruned += i64::from(has_pruned);
        effort.failed += i64::from(step.is_err());
        if !R::STRENGTHS.is_empty() && step.is_ok() {
            self.facts.fix_strength(fact, store);
        }
        step
    }

    /// Decides the disjuncts and conditions that mention a fact, or a weaker one.
    fn decide<S: Store>(&mut self, fact: Fact, store: &mut S) -> Step {
        let predicate = self.facts.predicate(fact);
        let (mentions, tuple) = (&self.setup.mentions[predicate], self.facts.tuple(fact));
        let ladders = self.setup.ladders.iter().filter(|ladders| ladders.strength.predicate == predicate);
        let rows = mentions.find(tuple).into_iter().chain(ladders.flat_map(|it| it.weaker(tuple, &self.facts.terms)));
        let mut pruned = 0;
        let step = rows.flat_map(|row| &self.setup.decides[predicate][row as usize]).try_for_each(|&atom| {
            let is_news = !store.is_true(atom);
            store.assert(atom, |why| self.facts.explain(fact, why)).map(|()| pruned += i64::from(is_news))
        });
        if pruned > 0 || step.is_err() {
            let effort = self.facts.continuing(fact);
            effort.pruned += pruned;
            effort.failed += i64::from(step.is_err());
        }
        step
    }

    fn report(&mut self) -> Status {
        let facts = u16::try_from(self.unreported).unwrap_or(u16::MAX);
        self.unreported -= u64::from(facts);
        let unfinished = self.unreported > 0 || self.facts.work >= STEPS_PER_TURN;
        Status::Derived { facts, unfinished, overflowed: std::mem::take(&mut self.facts.overflowed) }
    }
}
