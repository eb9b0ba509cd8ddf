//! A model with its data, and the networks that have been made of it.

use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError, TryLockError};
use std::time::Duration;

use super::posting::{Posted, Posting};
use super::required::{Extension, Required};
use crate::engine::{Mode, Network};
use crate::model::tape::{Fault, Int, ModelError, Recorder, Source, Tape};
use crate::model::{Broken, Holds, Statements, Violation, broken, check};
use crate::store::Alarm;

/// The wait between two tries at a lock. Trades spinning against noticing the alarm late.
const PAUSE: Duration = Duration::from_micros(200);

/// Begins to post a model for a mode.
pub(crate) type Begin = fn(Mode) -> Posting;

pub(super) struct Shared {
    pub tape: Tape,
    pub begin: Begin,
    pub holds: Holds,
    /// If a solver has required more than the model states.
    pub extension: Option<Extension>,
    /// The network of the default mode. Only an extended model waits for its first run to make it.
    pub first: OnceLock<Arc<Network>>,
    pub others: Mutex<Networks>,
}

/// The network of each further mode that has been asked for.
#[derive(Default)]
pub(super) struct Networks {
    finished: Vec<(Mode, Arc<Network>)>,
    /// Those that a limit interrupted. The next run goes on with them, so that short runs get somewhere.
    begun: Vec<(Mode, Posting)>,
}

/// A model with its data. Cloning shares it.
#[derive(Clone)]
pub struct Model(pub(super) Arc<Shared>);

impl Model {
    /// Runs the body of a generated `new`, and posts the model once to find any fault in its data.
    pub fn new<S: Statements>(
        source: &'static Source,
        record: impl FnOnce(&mut Recorder) -> Result<(), Fault>,
    ) -> Result<Self, ModelError> {
        Self::from_tape(Recorder::record(source, record)?, Posting::new::<S>, S::holds)
    }

    pub(crate) fn from_tape(tape: Tape, begin: Begin, holds: Holds) -> Result<Self, ModelError> {
        let first = begin(Mode::default()).complete(&tape)?.into();
        Ok(Self(Arc::new(Shared { tape, begin, holds, extension: None, first, others: Mutex::default() })))
    }

    pub(crate) fn tape(&self) -> &Tape {
        &self.0.tape
    }

    /// Checks the values of each declaration; `None` stands for a field of the wrong shape.
    pub(crate) fn check(&self, fields: &[Option<Vec<Int>>]) -> Result<(), Violation> {
        let numbers = if self.required().is_empty() { Vec::new() } else { self.numbers(fields) };
        let outputs: Vec<i128> = numbers.into_iter().map(|number| number.unwrap_or(0).into()).collect();
        let holds =
            |constraint: &dyn Required| constraint.holds(constraint.outputs().iter().map(|&at| outputs[at]).collect());
        check((self.tape(), self.0.holds), fields, &|at| holds(&*self.required()[at]))
    }

    /// The soft constraints that those values break.
    #[inline]
    pub(crate) fn broken(&self, fields: &[Option<Vec<Int>>]) -> Vec<Broken> {
        broken((self.tape(), self.0.holds), fields)
    }

    /// The number of each declared variable, where those values give it one.
    pub(crate) fn numbers(&self, fields: &[Option<Vec<Int>>]) -> Vec<Option<i64>> {
        let mut numbers = Vec::new();
        for (declared, field) in self.tape().declared.iter().zip(fields) {
            numbers.extend((0..declared.count()).map(|at| declared.encode(at, field.as_ref()?[at])));
        }
        numbers
    }

    /// The model as posted for the default mode.
    pub(crate) fn first_network(&self) -> Arc<Network> {
        Arc::clone(self.0.first.get_or_init(|| self.post_extended()))
    }

    /// The model as posted for `mode`, unless the alarm rings first.
    pub(crate) fn network(&self, mode: Mode, alarm: &Alarm) -> Option<Arc<Network>> {
        if mode == Mode::default() {
            return Some(self.first_network());
        }
        let mut networks = self.lock_networks(alarm)?;
        if let Some((_, network)) = networks.finished.iter().find(|entry| entry.0 == mode) {
            return Some(Arc::clone(network));
        }
        let begun = networks.begun.iter().position(|entry| entry.0 == mode);
        let posting = begun.map_or_else(|| self.begin(mode), |at| networks.begun.swap_remove(at).1);
        let network =
            match posting.resume(&self.0.tape, alarm).expect("every mode accepts the data that `new` accepted") {
                Posted::Whole(network) => network,
                Posted::Paused(posting) => {
                    networks.begun.push((mode, posting));
                    return None;
                }
                Posted::Abandoned => return None,
            };
        networks.finished.push((mode, Arc::clone(&network)));
        (!alarm.has_rung()).then_some(network)
    }

    /// The flat model for `mode`, unless the alarm rings first.
    pub(crate) fn flat(&self, mode: Mode, alarm: &Alarm) -> Option<crate::model::flat::FlatModel> {
        self.begin(mode).flatten(&self.0.tape, alarm)
    }

    /// Waits for any other thread that is posting the model, but not past the alarm.
    fn lock_networks(&self, alarm: &Alarm) -> Option<MutexGuard<'_, Networks>> {
        while alarm.is_set() {
            match self.0.others.try_lock() {
                Ok(networks) => return Some(networks),
                Err(TryLockError::Poisoned(_)) => break,
                Err(TryLockError::WouldBlock) if alarm.has_rung() => return None,
                Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
            }
        }
        Some(self.0.others.lock().unwrap_or_else(PoisonError::into_inner))
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.tape().declared.iter().map(|declared| declared.whole_name())).finish()
    }
}

// A model never changes once it is built, but for a cache that a panic leaves whole.
impl std::panic::UnwindSafe for Model {}
impl std::panic::RefUnwindSafe for Model {}
