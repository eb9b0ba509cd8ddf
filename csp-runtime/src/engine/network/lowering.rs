//! A network under construction, to which each row of a flat model adds its propagators.

use std::any::Any;
use std::hash::Hash;
use std::sync::{Arc, OnceLock};

use super::tables::DerivedSets;
use super::{Caches, Directives, Gloss, Glossary, Mode, Network, Propagators, Purpose, Slices};
use crate::engine::{Family, Guard, Priority, Propagator, Slot, Slots, Stopped, Subscriptions};
use crate::sort;
use crate::store::{
    Agenda, Alarm, Atom, Cell, DeclaredBounds, Events, Initial, IntSet, Link, Relation, Subscription, Sum, Var, VarId,
    Watches, range_mask,
};

/// Until they are numbered for good, a propagator's number is its priority and its place in it.
const PRIORITY_SHIFT: u32 = 30;

/// A propagator on more variables than this is charged in full, so that the clock is read between its
/// runs. On fewer, most runs take far less than the estimate.
const LONG_LIST: usize = 1024;
/// The steps between two looks at the alarm: some milliseconds.
const STEPS_BETWEEN_LOOKS: u32 = 1 << 14;
/// The most that a run on a shorter list is charged. More would have the clock read too often.
const MOST_SHORT_COST: usize = 255;

/// How a constraint is tied to an atom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Condition {
    /// The constraint must hold if this does.
    pub(crate) atom: Atom,
    /// Whether it must also fail if this does. The atom is then a Boolean that exists for this constraint.
    pub(crate) is_reified: bool,
}

impl Condition {
    /// The constraint must hold.
    pub(crate) const ALWAYS: Self = Self::implied(Atom::TRUE);

    pub(crate) const fn implied(atom: Atom) -> Self {
        Self { atom, is_reified: false }
    }

    pub(crate) const fn reified(atom: Atom) -> Self {
        Self { atom, is_reified: true }
    }

    /// The condition of what follows from the constraint.
    pub(crate) fn given(self) -> Self {
        Self::implied(self.atom)
    }

    /// The atom of its truth if it is reified, and else [`Atom::TRUE`].
    pub(crate) fn truth(self) -> Atom {
        if self.is_reified { self.atom } else { Atom::TRUE }
    }

    pub(crate) fn link(self) -> Link {
        match self {
            Self { is_reified: true, .. } => Link::Iff,
            Self::ALWAYS => Link::Always,
            _ => Link::If,
        }
    }
}

/// A propagator whose family every network has.
pub trait Stocked: Propagator {
    /// The number of its family.
    const FAMILY: u32;
}

/// A propagator, with what only some searches need to know of it.
#[derive(Clone, Copy, Debug, Default)]
struct Posted {
    slot: Slot,
    defines: VarId,
    origin: u32,
}

/// A network under construction.
pub struct Lowering {
    pub(crate) mode: Mode,
    declared: Vec<(i64, i64)>,
    pub(crate) initial: Initial,
    pub(crate) failed: bool,
    propagators: Box<dyn Propagators>,
    posted: [Vec<Posted>; Agenda::PRIORITIES],
    last_priority: usize,
    guards: Vec<Guard>,
    pub(crate) subscriptions: Vec<Subscription>,
    scratch: Subscriptions,
    /// The statement instance that the present row came from.
    pub(crate) origin: u32,
    pub(crate) directives: Directives,
    glossary: Glossary,
    /// Under learning, the longer sums that must be at most, or equal to, 0.
    pub(crate) sums: Vec<(Sum, Relation)>,
    pub(crate) sets: DerivedSets,
    pub(crate) caches: Caches,
    pub(crate) alarm: Alarm,
    steps: u32,
}

impl DeclaredBounds for Lowering {
    #[inline]
    fn declared(&self) -> &[(i64, i64)] {
        &self.declared
    }
}

impl Lowering {
    /// A network with these variables, and no propagator in any of its families.
    pub(crate) fn new(
        mode: Mode,
        initial: Initial,
        propagators: Box<dyn Propagators>,
        (directives, glossary, caches): (Directives, Glossary, Caches),
    ) -> Self {
        Self {
            mode,
            declared: initial.bounds.clone(),
            initial,
            failed: false,
            propagators,
            posted: Default::default(),
            last_priority: 0,
            guards: Vec::new(),
            subscriptions: Vec::new(),
            scratch: Subscriptions::default(),
            origin: 0,
            directives,
            glossary,
            sums: Vec::new(),
            sets: DerivedSets::default(),
            caches,
            alarm: Alarm::default(),
            steps: 0,
        }
    }

    /// Counts a small piece of work, and now and then looks at the alarm.
    pub(crate) fn step(&mut self) -> Result<(), Stopped> {
        self.steps = self.steps.wrapping_add(1);
        if self.steps.is_multiple_of(STEPS_BETWEEN_LOOKS) && self.alarm.has_rung() { Err(Stopped) } else { Ok(()) }
    }

    /// A new variable over `lo..=hi`, which only this network has.
    pub(crate) fn variable(&mut self, lo: i64, hi: i64, meaning: impl FnOnce() -> Gloss) -> Var {
        self.declared.push((lo, hi));
        self.initial.bounds.push((lo, hi));
        self.initial.set_of.push(0);
        if self.mode.purpose == Purpose::Trace {
            self.glossary.variables.push((self.origin, meaning()));
        }
        VarId(self.declared.len() as u32 - 1).into()
    }

    /// The same for one that a trace has no name for.
    pub(crate) fn unnamed(&mut self, lo: i64, hi: i64) -> Var {
        self.variable(lo, hi, || Gloss::Unnamed)
    }

    /// Reversible words with these initial values.
    pub(crate) fn cells(&mut self, values: impl IntoIterator<Item = u64>) -> Cell {
        let first = Cell(self.initial.cells.len() as u32);
        self.initial.cells.extend(values);
        first
    }

    /// The one copy of a table with these contents.
    pub(crate) fn shared<T: Any + Send + Sync + Eq + Hash>(&mut self, contents: Vec<T>) -> Arc<[T]> {
        self.caches.get::<Slices<T>>().get(contents)
    }

    /// Narrows the initial domain of `x`. Only for modes that merge.
    pub(crate) fn narrow(&mut self, x: VarId, set: &IntSet) {
        self.failed |= !self.initial.narrow(x, set, &mut |a, b| self.sets.intersection(a, b));
    }

    /// Fixes an auxiliary variable that has turned out to be of no use, and that nothing may read.
    pub(crate) fn discard(&mut self, x: VarId) {
        let bounds = &mut self.initial.bounds[x.index()];
        bounds.1 = bounds.0;
    }

    /// The family with this number, whose propagators are of the type `P`.
    pub(crate) fn family<P: Propagator>(&mut self, family: u32) -> &mut Family<P> {
        self.propagators.family(family).downcast_mut().expect("a family's number decides its type")
    }

    /// Posts a propagator of the runtime's.
    pub(crate) fn post<P: Stocked>(&mut self, condition: Condition, propagator: P) {
        self.post_in(P::FAMILY, condition, propagator);
    }

    /// Posts one that must hold.
    pub(crate) fn require<P: Stocked>(&mut self, propagator: P) {
        self.post(Condition::ALWAYS, propagator);
    }

    /// Posts a propagator in the family with this number.
    pub(crate) fn post_in<P: Propagator>(&mut self, family: u32, condition: Condition, propagator: P) {
        self.scratch.list.clear();
        propagator.subscribe(&mut self.scratch);
        let (priority, instances) = (propagator.priority(), &mut self.family(family).instances);
        instances.push(propagator);
        let index = instances.len() as u32 - 1;
        self.register(condition, family, index, priority);
    }

    /// Posts a propagator that is in one of the model's own families already.
    pub(crate) fn activate(&mut self, family: u32, index: u32, condition: Condition) {
        self.scratch.list.clear();
        let priority = self.propagators.subscribe(family, index, &mut self.scratch);
        self.register(condition, family, index, priority);
    }

    /// Notes that the last propagator is all that `result` exists for, unless that is [`VarId::ZERO`].
    pub(crate) fn mark_defined(&mut self, result: VarId) {
        if let Some(posted) = self.posted[self.last_priority].last_mut().filter(|_| result != VarId::ZERO) {
            posted.defines = result;
        }
    }

    /// The number that subscriptions have for the last propagator.
    pub(crate) fn last_propagator(&self) -> u32 {
        (self.last_priority as u32) << PRIORITY_SHIFT | (self.posted[self.last_priority].len() as u32 - 1)
    }

    /// The slot of the propagator that subscriptions have this number for.
    pub(crate) fn slot(&mut self, propagator: u32) -> &mut Slot {
        &mut self.posted[(propagator >> PRIORITY_SHIFT) as usize][propagator as usize % (1 << PRIORITY_SHIFT)].slot
    }

    /// Gives the propagator whose subscriptions are in `scratch` its slot.
    fn register(&mut self, condition: Condition, family: u32, index: u32, priority: Priority) {
        let (mut guard, priority) = (0, priority as usize);
        if condition != Condition::ALWAYS {
            let vars = self.scratch.list.iter().map(|entry| entry.0).collect();
            self.scratch.list.iter_mut().for_each(|entry| entry.1 = entry.1 | Events::FIXED);
            self.scratch.on_decided(condition.atom);
            self.guards.push(Guard { atom: condition.atom, reified: condition.is_reified, vars });
            guard = self.guards.len() as u32;
        }
        let list = &mut self.scratch.list;
        sort::unstable(list);
        let mut idempotent = list.windows(2).all(|pair| pair[0].0 != pair[1].0);
        if !self.mode.scheduler.skips_needless_rules() {
            idempotent = false;
            list.iter_mut().for_each(|entry| entry.1 = Events::DOMAIN);
        }
        let most = if list.len() > LONG_LIST { u16::MAX.into() } else { MOST_SHORT_COST };
        let cost = (1 + (list.len() << (2 * priority.saturating_sub(1))) / 2).min(most) as u16;
        let propagator = (priority as u32) << PRIORITY_SHIFT | self.posted[priority].len() as u32;
        self.subscriptions.extend(list.iter().map(|&(var, events)| Subscription { var, propagator, events }));
        let slot = Slot { index, guard, family: family as u16, cost, idempotent };
        self.posted[priority].push(Posted { slot, defines: condition.truth().var, origin: self.origin });
        self.last_priority = priority;
    }

    /// Numbers the propagators for good.
    pub(crate) fn finish(mut self) -> Network {
        let (mut slots, mut defines, mut origins, mut alive) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
        let (mut starts, mut priority_ends) = ([0; Agenda::PRIORITIES], [0; Agenda::PRIORITIES]);
        for (priority, posted) in std::mem::take(&mut self.posted).into_iter().enumerate() {
            let start = alive.len() * 64;
            if !posted.is_empty() {
                slots.resize(start, Slot::default());
                defines.resize(start, VarId::ZERO);
                origins.resize(start, 0);
            }
            slots.extend(posted.iter().map(|posted| posted.slot));
            defines.extend(posted.iter().map(|posted| posted.defines));
            origins.extend(posted.iter().map(|posted| posted.origin));
            alive.extend(posted.chunks(64).map(|block| range_mask(0, block.len() as u32 - 1)));
            (starts[priority], priority_ends[priority]) = (start as u32, alive.len() as u32);
        }
        alive.resize(alive.len().max(Agenda::FEW), 0);
        for subscription in &mut self.subscriptions {
            let number = subscription.propagator;
            subscription.propagator = starts[(number >> PRIORITY_SHIFT) as usize] + number % (1 << PRIORITY_SHIFT);
        }
        let (alive, cost_terms) = (self.cells(alive), self.directives.cost_terms(&self.sums));
        let Directives {
            rules,
            outputs,
            decisions,
            phases,
            cases,
            objective,
            selectors,
            arranged,
            placements,
            linearization,
            presolved,
        } = self.directives;
        let watches = Watches::new(self.declared.len(), self.subscriptions);
        Network {
            orders: self.initial.differences.iter().filter(|difference| difference.is_conditional()).count(),
            initial: self.initial,
            failed: self.failed,
            rules,
            propagators: self.propagators,
            slots: Slots {
                slots,
                guards: self.guards,
                watches,
                priority_ends,
                alive,
                scheduler: self.mode.scheduler,
                drops: self.mode.scheduler.drops_stable_rules(),
            },
            defines,
            declared: self.declared,
            origins,
            leading_outputs: (1..).zip(&outputs).take_while(|&(id, &x)| x == VarId(id).into()).count(),
            outputs,
            decisions,
            phases,
            cases,
            objective,
            cost_terms,
            selectors,
            arranged: arranged.max(placements.isqrt()),
            linearization,
            presolved,
            glossary: self.glossary,
            plain: OnceLock::new(),
        }
    }
}
