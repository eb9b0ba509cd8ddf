//! The builder's variables, cells and propagators.

use std::collections::{HashMap, HashSet};

use super::names::Names;
use super::{Glossary, Objective, Phase, Sum};
use crate::data::Fault;
use crate::domain::{Agenda, Alarm, Atom, Cell, Events, Initial, IntSet, LIMIT, Op, Subscription, Var, VarId};
use crate::propagators::library::{Library, Stocked};
use crate::propagators::linear::Relation;
use crate::propagators::nonlinear::Operator;
use crate::schedule::{Families, Family, Guard, Propagator, Slot, Subscriptions};
use crate::scheduler::Scheduler;
use crate::sort;

/// What a model is being built for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Purpose {
    /// Plain tree search.
    #[default]
    Search,
    /// The same with the propagators that give reasons, for the harness to check them.
    #[cfg(any(test, feature = "harness"))]
    Audit,
    /// Clause learning.
    Learn,
    /// Tracing: every pruning is made by a propagator that belongs to one statement.
    Trace,
    /// Finding conflicts: every constraint is guarded by a selector of its own.
    Conflict,
}

/// Everything besides the data that decides how a model is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mode {
    pub(crate) purpose: Purpose,
    pub(crate) scheduler: Scheduler,
    pub(crate) rule_memory: Option<usize>,
}

/// What is wanted of a Boolean expression.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    /// It must hold if this guard does. Posting it gives [`Atom::TRUE`].
    Implied(Atom),
    /// Posting it gives an atom that holds exactly if it does.
    Reified,
}

impl Goal {
    /// It must hold.
    pub const HOLDS: Self = Self::Implied(Atom::TRUE);

    /// The goal of what follows from a constraint that was posted towards this one and gave `truth`.
    pub(crate) fn given(self, truth: Atom) -> Self {
        if self == Self::Reified { Self::Implied(truth) } else { self }
    }
}

/// The consistency that a statement asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consistency {
    /// It has no attribute.
    Default,
    /// `#[propagate(value)]`
    Value,
    /// `#[propagate(bounds)]`
    Bounds,
    /// `#[propagate(domain)]`
    Domain,
}

/// Until they are numbered for good, a propagator's number is its priority and its place in it.
pub(super) const PRIORITY_SHIFT: u32 = 30;

/// A propagator on more variables than this is charged in full, so that the clock is read between its
/// runs. On fewer, most runs take far less than the estimate.
const LONG_LIST: usize = 1024;
/// The comparisons and results of one statement between two looks at the alarm: some milliseconds.
const LONG_STATEMENT: u32 = 1 << 14;

/// A propagator, with what only some searches need to know of it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Posted {
    pub slot: Slot,
    pub defines: VarId,
    pub origin: u32,
}

/// A model under construction.
pub struct Builder {
    pub(crate) mode: Mode,
    /// The bounds that each variable was made with. All reasoning about ranges uses these, so that
    /// every mode accepts the same models.
    pub(super) declared: Vec<(i64, i64)>,
    pub(super) initial: Initial,
    pub(super) failed: bool,
    pub(super) library: Library,
    pub(super) posted: [Vec<Posted>; Agenda::PRIORITIES],
    last_priority: usize,
    pub(super) guards: Vec<Guard>,
    pub(super) subscriptions: Vec<Subscription>,
    scratch: Subscriptions,
    /// How many pairs the merged disequalities link.
    pub(super) linked_pairs: usize,
    /// The pairs of tasks, each a start and a duration, that have an order literal.
    pub(super) ordered: HashSet<(Var, i64, Var, i64)>,
    /// Under learning, the result of each product, quotient and remainder.
    pub(super) operations: HashMap<(Operator, Var, Var), Var>,
    /// Under learning, the longer sums that must be at most, or equal to, 0.
    pub(super) sums: Vec<(Sum, Relation)>,
    /// The statement instance that is being posted.
    pub(crate) origin: u32,
    /// The variable that the next result must equal.
    pub(super) target: Option<Var>,
    pub(super) names: Names,
    pub(super) lineage: Option<Box<super::lineage::Lineage>>,
    /// The model around this one, if this is a submodel.
    pub(super) outer: Option<Box<super::nested::Outer>>,
    pub(super) tallies: super::count::Tallies,
    /// The results among them that exist only to be counts, in increasing order.
    pub(super) tallied: Vec<VarId>,
    pub(super) held: Vec<super::held::Held>,
    pub(super) interned: super::interned::Interned,
    /// The variables of a solution, in order of declaration.
    pub(crate) outputs: Vec<Var>,
    /// Those of them that are not defined by the others.
    pub(crate) decisions: Vec<Var>,
    pub(super) phases: Vec<Phase>,
    pub(super) cases: Vec<Vec<Atom>>,
    pub(super) objective: Option<Objective>,
    pub(super) glossary: Glossary,
    pub(super) engines: super::rules::Engines,
    pub(crate) alarm: Alarm,
    /// How many comparisons and results the present statement has had.
    pub(crate) steps: u32,
}

impl Builder {
    /// The number of a model's first family of its own.
    pub(crate) const FIRST_OWN_FAMILY: u32 = Library::COUNT;

    pub(crate) fn new(mode: Mode) -> Self {
        let mut builder = Self {
            mode,
            declared: Vec::new(),
            initial: Initial::default(),
            failed: false,
            library: Library::new(0),
            posted: Default::default(),
            last_priority: 0,
            guards: Vec::new(),
            subscriptions: Vec::new(),
            scratch: Subscriptions::default(),
            linked_pairs: 0,
            sums: Vec::new(),
            ordered: HashSet::new(),
            operations: HashMap::new(),
            origin: 0,
            target: None,
            names: Names::default(),
            lineage: None,
            outer: None,
            tallies: Default::default(),
            tallied: Vec::new(),
            held: Vec::new(),
            interned: Default::default(),
            outputs: Vec::new(),
            decisions: Vec::new(),
            phases: Vec::new(),
            cases: Vec::new(),
            objective: None,
            glossary: Glossary::default(),
            engines: Default::default(),
            alarm: Alarm::default(),
            steps: 0,
        };
        builder.variable(0, 0);
        builder
    }

    /// Whether unconditional restrictions and disequalities may go straight into the store.
    pub(crate) fn merges(&self) -> bool {
        !matches!(self.mode.purpose, Purpose::Trace | Purpose::Conflict) && self.mode.scheduler.drops_stable_rules()
    }

    /// Counts a step of a statement, and fails a very long one if the alarm has rung.
    pub(super) fn step(&mut self) -> Result<(), Fault> {
        self.steps = self.steps.wrapping_add(1);
        let is_stopped = self.steps.is_multiple_of(LONG_STATEMENT) && self.alarm.has_rung();
        if is_stopped { Err(Fault::new("the run was stopped")) } else { Ok(()) }
    }

    /// A new variable over `lo..=hi`, which is not empty and within the limit.
    pub(crate) fn variable(&mut self, lo: i64, hi: i64) -> Var {
        self.declared.push((lo, hi));
        self.initial.bounds.push((lo, hi));
        self.initial.set_of.push(0);
        self.enter_in_glossary();
        VarId(self.declared.len() as u32 - 1).into()
    }

    /// New variables over `domain`. If that is empty, the caller must fail the model.
    pub(crate) fn variables(&mut self, domain: &IntSet, count: usize) -> Vec<Var> {
        let (lo, hi) = domain.bounds().unwrap_or((0, 0));
        let vars: Vec<Var> = (0..count).map(|_| self.variable(lo, hi)).collect();
        if domain.runs().len() > 1 {
            self.initial.sets.push(domain.clone());
            let start = self.initial.set_of.len() - count;
            self.initial.set_of[start..].fill(self.initial.sets.len() as u32);
        }
        vars
    }

    /// A new Boolean variable, as the atom that it is 1.
    pub(crate) fn boolean(&mut self) -> Atom {
        self.variable(0, 1).ge(1)
    }

    /// A variable for the result of an operation, or the one that it was aimed at.
    pub(crate) fn result(&mut self, lo: i128, hi: i128) -> Result<Var, Fault> {
        self.step()?;
        let (lo, hi) = (within_limit(lo)?, within_limit(hi)?);
        Ok(self.target.take().unwrap_or_else(|| self.variable(lo, hi)))
    }

    /// A constant as a variable.
    pub fn constant(&mut self, value: i128) -> Result<Var, Fault> {
        match Var::from(VarId::ZERO).plus(value) {
            Some(view) => Ok(view),
            None => within_limit(value).map(|value| self.variable(value, value)),
        }
    }

    /// The bounds that `x` was declared with.
    pub(crate) fn bounds(&self, x: Var) -> (i64, i64) {
        x.outer_bounds(self.declared[x.id().index()])
    }

    /// Whether `x` was declared with bounds less than 64 apart, so that every store has it as a word.
    pub(crate) fn fits_word(&self, x: Var) -> bool {
        let (lo, hi) = self.declared[x.id().index()];
        hi.abs_diff(lo) < 64
    }

    /// The value of `x`, if it was declared with only one.
    pub(crate) fn value(&self, x: Var) -> Option<i64> {
        let (lo, hi) = self.bounds(x);
        (lo == hi).then_some(lo)
    }

    /// `atom`, or a constant if the declared bounds decide it; on two values, always a bound.
    pub(crate) fn simplified(&self, atom: Atom) -> Atom {
        let (lo, hi) = self.declared[atom.var.index()];
        let interior = matches!(atom.op, Op::Eq | Op::Ne) && lo < atom.value && atom.value < hi;
        match (atom.accepts(lo), atom.accepts(hi)) {
            (at_lo, at_hi) if at_lo == at_hi && !interior => Atom::constant(at_lo),
            (true, _) if hi.abs_diff(lo) == 1 => atom.var.le(lo),
            (_, true) if hi.abs_diff(lo) == 1 => atom.var.ge(hi),
            _ => atom,
        }
    }

    /// Reversible words with these initial values.
    pub(crate) fn cells(&mut self, values: impl IntoIterator<Item = u64>) -> Cell {
        let first = Cell(self.initial.cells.len() as u32);
        self.initial.cells.extend(values);
        first
    }

    /// Narrows the initial domain of `x`. Only for modes that merge.
    pub(super) fn narrow(&mut self, x: VarId, set: &IntSet) {
        let (lo, hi) = self.initial.bounds[x.index()];
        let Some((lo, hi)) = set.bounds_within(lo, hi) else { return self.failed = true };
        let old = self.initial.set(x);
        // A large set stays whole, so that other variables can share it.
        let new = match old {
            _ if set.runs().len() == 1 => None,
            Some(old) if set.identity().is_some() && old.identity().is_some() => {
                Some(self.interned.intersection(old, set))
            }
            Some(old) => Some(old.intersection(&set.intersection(&IntSet::range(lo, hi)))),
            None => Some(set.clone()),
        };
        let Some((lo, hi)) = new.as_ref().or(old).map_or(Some((lo, hi)), |set| set.bounds_within(lo, hi)) else {
            return self.failed = true;
        };
        self.initial.bounds[x.index()] = (lo, hi);
        if let Some(new) = new.filter(|new| new.runs_within(lo, hi).len() > 1) {
            self.initial.sets.push(new);
            self.initial.set_of[x.index()] = self.initial.sets.len() as u32;
        }
    }

    /// Posts a propagator of the runtime's.
    pub(crate) fn post<P: Stocked>(&mut self, goal: Goal, propagator: P) -> Atom {
        self.scratch.list.clear();
        propagator.subscribe(&mut self.scratch);
        let priority = propagator.priority();
        let family = P::family(&mut self.library);
        family.instances.push(propagator);
        let (id, index) = (family.id, family.instances.len() - 1);
        self.register(goal, id, index, priority as usize)
    }

    /// Posts a propagator of the model's own.
    pub fn post_in<P: Propagator>(&mut self, family: &mut Family<P>, goal: Goal, propagator: P) -> Atom {
        self.scratch.list.clear();
        propagator.subscribe(&mut self.scratch);
        let priority = propagator.priority();
        family.instances.push(propagator);
        self.register(goal, family.id, family.instances.len() - 1, priority as usize)
    }

    /// Posts a propagator that makes `result` a total function of its other variables.
    pub(crate) fn define<P: Stocked>(&mut self, result: Var, propagator: P) -> Var {
        self.post(Goal::HOLDS, propagator);
        self.mark_definition(result.id());
        result
    }

    /// Notes that the last propagator is all that `result` exists for, unless it is a declared variable.
    pub(super) fn mark_definition(&mut self, result: VarId) {
        if self.is_fresh(result) {
            self.mark_defined(result);
        }
    }

    /// Whether `result` has just been made for an operation, rather than being aimed at.
    pub(super) fn is_fresh(&self, result: VarId) -> bool {
        result.index() + 1 == self.declared.len() && !self.names.is_target(result)
    }

    pub(super) fn mark_defined(&mut self, result: VarId) {
        if let Some(posted) = self.posted[self.last_priority].last_mut() {
            posted.defines = result;
        }
    }

    /// Gives the propagator whose subscriptions are in `scratch` its slot.
    fn register(&mut self, goal: Goal, family: u32, index: usize, priority: usize) -> Atom {
        let (mut guard, mut truth) = (0, Atom::TRUE);
        if goal != Goal::HOLDS {
            let atom = match goal {
                Goal::Implied(atom) => atom,
                Goal::Reified => {
                    truth = self.boolean();
                    truth
                }
            };
            let vars = self.scratch.list.iter().map(|entry| entry.0).collect();
            self.scratch.list.iter_mut().for_each(|entry| entry.1 = entry.1 | Events::FIXED);
            self.scratch.on_decided(atom);
            self.guards.push(Guard { atom, reified: goal == Goal::Reified, vars });
            guard = self.guards.len() as u32;
        }
        let list = &mut self.scratch.list;
        sort::unstable(list);
        let mut idempotent = list.windows(2).all(|pair| pair[0].0 != pair[1].0);
        if !self.mode.scheduler.skips_needless_rules() {
            idempotent = false;
            list.iter_mut().for_each(|entry| entry.1 = Events::DOMAIN);
        }
        let most = if list.len() > LONG_LIST { u16::MAX.into() } else { 255 };
        let cost = (1 + (list.len() << (2 * priority.saturating_sub(1))) / 2).min(most) as u16;
        let propagator = (priority as u32) << PRIORITY_SHIFT | self.posted[priority].len() as u32;
        self.subscriptions.extend(list.iter().map(|&(var, events)| Subscription { var, propagator, events }));
        let slot = Slot { index: index as u32, guard, family: family as u16, cost, idempotent };
        self.posted[priority].push(Posted { slot, defines: truth.var, origin: self.origin });
        self.last_priority = priority;
        truth
    }
}

/// `value` as an `i64`, if a variable can take it.
pub(crate) fn within_limit(value: i128) -> Result<i64, Fault> {
    i64::try_from(value).ok().filter(|value| (-LIMIT..=LIMIT).contains(value)).ok_or_else(|| Fault::too_large(value))
}
