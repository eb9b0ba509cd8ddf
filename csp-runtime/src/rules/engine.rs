//! The propagator that applies a set of rules.

use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use super::facts::{Fact, Facts};
use super::report::Reporter;
use super::table::{Table, TermId};
use super::terms::Terms;
use crate::engine::{Priority, Propagation, Propagator, Status, Subscriptions};
use crate::store::{Atom, Cell, Domains, Step, Store};

/// Steps of joins between two looks at the clock.
const STEPS_PER_TURN: usize = 1 << 14;

/// Rules, as the macro compiles them.
pub trait RuleSet: Clone + Send + Sync + 'static {
    /// The arity of each predicate.
    const ARITIES: &'static [usize];
    /// The text of each predicate, with `$n` for argument `n`; empty for a match that waits for its conditions.
    const FORMS: &'static [&'static str];
    /// Whether any derived fact has to be propagated.
    const NARROWS: bool;

    /// The other rule sets that this one includes.
    fn includes() -> Vec<std::any::TypeId>;

    /// Derives all that follows from a new fact together with those that are present.
    fn join(facts: &mut Facts, fact: Fact);

    /// Propagates a derived fact.
    fn narrow<S: Store>(facts: &mut Facts, fact: Fact, store: &mut S) -> Step;
}

/// A constraint of the model that is a fact once `atom` is true.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Candidate {
    pub atom: Atom,
    pub predicate: u32,
    /// Its row among the predicate's mentions.
    pub row: u32,
}

/// What a model says to one engine.
#[derive(Debug)]
pub(crate) struct Setup {
    pub terms: Terms,
    /// For each predicate, the tuples that the model mentions.
    pub mentions: Vec<Table>,
    /// Beside each of `mentions`, the atoms that the fact makes true.
    pub decides: Vec<Vec<Vec<Atom>>>,
    pub candidates: Vec<Candidate>,
    /// The number of facts, the number of candidates that are settled, and then the size of each
    /// variable's domain when its facts were last narrowed.
    pub cells: Cell,
    pub memory_limit: usize,
}

impl Setup {
    pub fn new(arities: &[usize], memory_limit: usize) -> Self {
        Self {
            terms: Terms::default(),
            mentions: arities.iter().map(|&arity| Table::new(arity)).collect(),
            decides: vec![Vec::new(); arities.len()],
            candidates: Vec::new(),
            cells: Cell::default(),
            memory_limit,
        }
    }

    /// The row of a tuple among a predicate's mentions.
    pub fn row(&mut self, predicate: usize, tuple: &[TermId]) -> u32 {
        let table = &mut self.mentions[predicate];
        table.find(tuple).unwrap_or_else(|| {
            table.push(tuple, self.terms.len());
            self.decides[predicate].push(Vec::new());
            table.len() - 1
        })
    }

    /// The initial values of [`Self::cells`].
    pub fn initial_cells(&self, narrows: bool) -> impl Iterator<Item = u64> + use<> {
        std::iter::repeat_n(0, SIZES + if narrows { self.terms.variables().len() } else { 0 })
    }
}

const FACT_COUNT: usize = 0;
const SETTLED: usize = 1;
const SIZES: usize = 2;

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
    /// closing all the paths in it.
    agenda: Vec<Fact>,
    /// Derived facts that the scheduler has not heard of.
    unreported: u64,
}

impl<R> RuleEngine<R> {
    pub(crate) fn new(setup: Arc<OnceLock<Arc<Setup>>>) -> Self {
        Self { setup, state: None, rules: PhantomData }
    }
}

impl<R: RuleSet> Propagator for RuleEngine<R> {
    const PRIORITY: Priority = Priority::First;

    /// The builder subscribes it, once it has seen the whole model.
    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate<S: Store>(&mut self, store: &mut S) -> Propagation {
        let state = self.state.get_or_insert_with(|| State::new(self.setup.wait().clone(), R::ARITIES));
        state.facts.explains = S::EXPLAINS;
        state.facts.is_traced = store.is_traced();
        state.backtrack(store.cell(state.setup.cells.plus(FACT_COUNT)) as u32);
        state.take_in_candidates(store);
        let posted = state.facts.len();
        let result = state.run::<R, S>(store);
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
    fn new(setup: Arc<Setup>, arities: &[usize]) -> Self {
        let facts = Facts::new(setup.terms.clone(), arities.iter().copied(), setup.memory_limit);
        Self { facts, candidates: setup.candidates.clone(), setup, admitted: 0, agenda: Vec::new(), unreported: 0 }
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
        self.facts.work = 0;
        if R::NARROWS {
            self.narrow_changed::<R, S>(store)?;
        }
        let turn_ends = self.facts.work + STEPS_PER_TURN;
        loop {
            while self.admitted < self.facts.len() {
                let fact = Fact(self.admitted);
                self.admitted += 1;
                self.agenda.push(fact);
                if store.is_traced() {
                    let reporter = Reporter { facts: &self.facts, forms: R::FORMS };
                    reporter.arrival(fact, store);
                    reporter.enforcement(fact, store);
                }
                self.decide(fact, store)?;
                if self.facts.narrows(fact) {
                    R::narrow(&mut self.facts, fact, store)?;
                }
            }
            if self.facts.overflowed {
                self.agenda.clear();
            }
            match self.agenda.pop_if(|_| self.facts.work < turn_ends) {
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
                self.facts.work += listeners;
                for index in 0..listeners {
                    let fact = self.facts.listeners[position][index];
                    if store.is_traced() {
                        Reporter { facts: &self.facts, forms: R::FORMS }.enforcement(fact, store);
                    }
                    R::narrow(&mut self.facts, fact, store)?;
                }
            }
        }
        Ok(())
    }

    /// Decides the disjuncts and conditions that mention a fact.
    fn decide<S: Store>(&self, fact: Fact, store: &mut S) -> Step {
        let predicate = self.facts.predicate(fact);
        let (mentions, tuple) = (&self.setup.mentions[predicate], self.facts.tuple(fact));
        let Some(row) = mentions.find(tuple) else { return Ok(()) };
        let atoms = &self.setup.decides[predicate][row as usize];
        atoms.iter().try_for_each(|&atom| store.assert(atom, |why| self.facts.explain(fact, why)))
    }

    fn report(&mut self) -> Status {
        let facts = u16::try_from(self.unreported).unwrap_or(u16::MAX);
        self.unreported -= u64::from(facts);
        let unfinished = self.unreported > 0 || self.facts.work >= STEPS_PER_TURN;
        Status::Derived { facts, unfinished, overflowed: std::mem::take(&mut self.facts.overflowed) }
    }
}
