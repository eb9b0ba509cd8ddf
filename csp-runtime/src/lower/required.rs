//! A model with the constraints that a solver has required of it.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use super::Model;
use super::model::Shared;
use super::posting::Posting;
use crate::engine::{Mode, Network};
use crate::model::flat::{Builder, Goal};
use crate::model::tape::{Fault, Origins};
use crate::store::{Var, VarId};

/// A constraint from outside a model's tape, on some of its declared variables.
pub(crate) trait Required: Origins {
    /// The positions of those variables.
    fn outputs(&self) -> &[usize];

    /// Posts it, given a variable for each of its outputs.
    fn post(&self, goal: Goal, arguments: Vec<Var>, builder: &mut Builder) -> Result<(), Fault>;

    /// Evaluates it, given a value for each of its outputs.
    fn holds(&self, arguments: Vec<i128>) -> bool;

    /// A digest of it and of the fingerprint `before` it.
    fn fingerprint(&self, before: u64) -> u64;
}

/// What has been added to a model.
#[derive(Clone)]
pub(super) struct Extension {
    base: Model,
    required: Vec<Arc<dyn Required>>,
}

impl Model {
    /// Adds a constraint, unless it is at fault. Other handles on the model do not see it.
    ///
    /// Its cost does not depend on the constraints before it, since the whole is posted only when a run needs it.
    #[inline]
    pub(crate) fn require(&mut self, constraint: Arc<dyn Required>) -> Result<(), Fault> {
        let base = self.base().clone();
        post_alone(&*constraint, &base.first_network())?;
        if Arc::strong_count(&self.0) > 1 {
            let Shared { tape, begin, holds, extension, .. } = &*self.0;
            let (first, others) = Default::default();
            let (tape, extension) = (tape.clone(), extension.clone());
            self.0 = Arc::new(Shared { tape, begin: *begin, holds: *holds, extension, first, others });
        }
        let shared = Arc::get_mut(&mut self.0).expect("no other handle on it is left");
        (shared.first, shared.others) = (OnceLock::new(), Mutex::default());
        shared.tape.require(constraint.clone());
        shared.extension.get_or_insert(Extension { base, required: Vec::new() }).required.push(constraint);
        Ok(())
    }

    /// The model as it was stated.
    fn base(&self) -> &Self {
        self.0.extension.as_ref().map_or(self, |extension| &extension.base)
    }

    /// The objective's value for a cost. No constraint changes that, so it never waits for an extended network.
    #[inline]
    pub(crate) fn objective_value(&self, cost: i64) -> i64 {
        self.base().0.first.get().and_then(|network| network.objective).map_or(0, |objective| objective.signed(cost))
    }

    pub(super) fn required(&self) -> &[Arc<dyn Required>] {
        self.0.extension.as_ref().map_or(&[], |extension| &extension.required)
    }

    pub(super) fn begin(&self, mode: Mode) -> Posting {
        (self.0.begin)(mode).requiring(self.required())
    }

    pub(super) fn post_extended(&self) -> Arc<Network> {
        self.begin(Mode::default()).complete(self.tape()).expect("the model and each constraint have been posted alone")
    }

    /// The fingerprint that a subproblem gets.
    #[inline]
    pub(crate) fn fingerprint(&self) -> u64 {
        let stated = self.base().tape().fingerprint();
        self.required().iter().fold(stated, |before, constraint| constraint.fingerprint(before))
    }

    /// Whether a subproblem with this fingerprint belongs here. Constraints that were required after those
    /// of its split only narrow it.
    #[inline]
    pub(crate) fn has_fingerprint(&self, fingerprint: u64) -> bool {
        let mut own = self.base().tape().fingerprint();
        self.base().tape().has_fingerprint(fingerprint)
            || self.required().iter().any(|constraint| {
                own = constraint.fingerprint(own);
                own == fingerprint
            })
    }
}

/// Finds the faults of `constraint`, which depend only on the bounds that its variables were declared with.
#[inline]
fn post_alone(constraint: &dyn Required, network: &Network) -> Result<(), Fault> {
    let (mut builder, mut copies) = (Builder::new(Mode::default()), HashMap::from([(VarId::ZERO, VarId::ZERO)]));
    let mut copy = |x: Var| {
        let (lo, hi) = network.declared[x.id().index()];
        x.over(*copies.entry(x.id()).or_insert_with(|| builder.variable(lo, hi).id()))
    };
    let arguments = constraint.outputs().iter().map(|&output| copy(network.outputs[output])).collect();
    constraint.post(Goal::HOLDS, arguments, &mut builder)
}
