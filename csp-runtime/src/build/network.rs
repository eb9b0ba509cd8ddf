//! A finished model: everything that a search starts from.

use std::sync::OnceLock;

use super::builder::PRIORITY_SHIFT;
use super::{Builder, Glossary, Objective, Phase};
use crate::domain::{Agenda, Atom, Domains, Initial, Plain, Var, VarId, Watches, range_mask};
use crate::propagators::library::{Compiled, Propagators};
use crate::schedule::{Families, Slot, Slots};

/// Variables, propagators and the search strategy, for one [`super::Mode`].
pub struct Network {
    pub(crate) initial: Initial,
    /// Whether building already showed that there is no solution.
    pub(crate) failed: bool,
    pub(crate) propagators: Box<dyn Propagators>,
    pub(crate) slots: Slots,
    /// For each propagator, the variable that it defines, or [`VarId::ZERO`].
    pub(crate) defines: Vec<VarId>,
    /// The bounds that each variable was made with.
    pub(crate) declared: Vec<(i64, i64)>,
    /// For each propagator, the statement instance that it came from.
    pub(crate) origins: Vec<u32>,
    /// The variables of a solution, in order of declaration.
    pub(crate) outputs: Vec<Var>,
    /// How many of them, from the first on, are the store's first variables and so quick to read.
    pub(crate) leading_outputs: usize,
    /// Those of them that are not defined by the others. Propagation fixes the rest.
    pub(crate) decisions: Vec<Var>,
    pub(crate) phases: Vec<Phase>,
    /// Disjunctions to branch on first.
    pub(crate) cases: Vec<Vec<Atom>>,
    pub(crate) objective: Option<Objective>,
    /// When built for learning: what the cost is a sum of, if it is one.
    pub(crate) cost_terms: Vec<(u64, Var)>,
    /// When built for conflicts: each constraint's statement instance, and the atom that turns it on.
    pub(crate) selectors: Vec<(u32, Atom)>,
    pub(crate) glossary: Glossary,
    plain: OnceLock<Plain>,
}

impl Network {
    /// A plain store at the root, with every propagator due.
    pub(crate) fn plain_store(&self) -> Plain {
        self.plain.get_or_init(|| self.lay_out(&self.initial)).clone()
    }

    /// Such a store for the bounds that `narrowed` has, if each domain then fits a word.
    pub(crate) fn word_store(&self, narrowed: &Plain) -> Option<Plain> {
        let bounds = (0..self.declared.len() as u32).map(|x| narrowed.bounds(VarId(x)));
        let fits = bounds.clone().all(|(lo, hi)| hi.abs_diff(lo) < 64);
        fits.then(|| self.lay_out(&Initial { bounds: bounds.collect(), ..self.initial.clone() }))
    }

    fn lay_out(&self, initial: &Initial) -> Plain {
        let slots = &self.slots;
        Plain::new(initial, &self.declared, &slots.watches, slots.full_agenda(&initial.cells))
    }
}

impl Builder {
    /// Numbers the propagators, and puts the model's own families beside the library.
    pub(crate) fn finish<F: Families>(self, own: F) -> Network {
        self.seal(Box::new(|library| Box::new(Compiled { library, own })))
    }

    fn seal(mut self, compile: Compile) -> Network {
        self.finish_counts();
        let has_rules = !self.engines.is_empty();
        self.finish_rules();
        self.finish_held(has_rules);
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
        let (alive, cost_terms) = (self.cells(alive), self.cost_terms());
        drop(self.names);
        let watches = Watches::new(self.declared.len(), self.subscriptions);
        Network {
            initial: self.initial,
            failed: self.failed,
            propagators: compile(self.library),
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
            leading_outputs: (1..).zip(&self.outputs).take_while(|&(id, &x)| x == VarId(id).into()).count(),
            outputs: self.outputs,
            decisions: self.decisions,
            phases: self.phases,
            cases: self.cases,
            objective: self.objective,
            cost_terms,
            selectors: Vec::new(),
            glossary: self.glossary,
            plain: OnceLock::new(),
        }
    }
}

/// Keeps all but this closure out of users' builds.
type Compile = Box<dyn FnOnce(crate::propagators::library::Library) -> Box<dyn Propagators>>;
