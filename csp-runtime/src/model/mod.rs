//! A model with its data: posting it for an engine, and checking a solution against it.

mod callee;
mod check;
mod definition;
mod post;

use std::fmt;
use std::sync::{Arc, Mutex, PoisonError};

use crate::build::{Builder, Goal, Mode, Network};
use crate::data::{Fault, ModelError, Reader, Recorder, Source, Tape};
use crate::schedule::Families;
pub use check::{Values, Violation};
pub use definition::{
    Alias, Definition, Parameter, Takes, accepts, arguments, call_holds, call_record, has_parameter, is_constraint,
    takes,
};

/// What the macro generates for a model: its propagator families, and two readings of its statements.
pub trait Statements: Families {
    /// Posts one instance of the statement at `site`.
    fn post(&mut self, site: u32, goal: Goal, data: &mut Reader<'_>, builder: &mut Builder) -> Result<(), Fault>;

    /// Posts what belongs to no one statement, after them all.
    fn finish(&mut self, _builder: &mut Builder) -> Result<(), Fault> {
        Ok(())
    }

    /// Evaluates one instance of the statement at `site`.
    fn holds(site: u32, data: &mut Reader<'_>, values: &mut Values) -> Result<bool, Fault>;
}

type Holds = fn(u32, &mut Reader<'_>, &mut Values) -> Result<bool, Fault>;

struct Shared {
    tape: Tape,
    build: fn(&Tape, Mode) -> Result<Network, ModelError>,
    holds: Holds,
    /// The network of each mode that has been asked for.
    networks: Mutex<Vec<(Mode, Arc<Network>)>>,
}

/// A model with its data. Cloning shares it.
#[derive(Clone)]
pub struct Model(Arc<Shared>);

impl Model {
    /// Runs the body of a generated `new`, and posts the model once to find any fault in its data.
    pub fn new<S: Statements>(
        source: &'static Source,
        record: impl FnOnce(&mut Recorder) -> Result<(), Fault>,
    ) -> Result<Self, ModelError> {
        Self::from_tape(Recorder::record(source, record)?, post::build::<S>, S::holds)
    }

    fn from_tape(
        tape: Tape,
        build: fn(&Tape, Mode) -> Result<Network, ModelError>,
        holds: Holds,
    ) -> Result<Self, ModelError> {
        let networks = Mutex::new(vec![(Mode::default(), Arc::new(build(&tape, Mode::default())?))]);
        Ok(Self(Arc::new(Shared { tape, build, holds, networks })))
    }

    pub(crate) fn tape(&self) -> &Tape {
        &self.0.tape
    }

    /// The model as posted for `mode`.
    pub(crate) fn network(&self, mode: Mode) -> Arc<Network> {
        let mut networks = self.0.networks.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, network)) = networks.iter().find(|entry| entry.0 == mode) {
            return Arc::clone(network);
        }
        let network =
            Arc::new((self.0.build)(&self.0.tape, mode).expect("every mode accepts the data that `new` accepted"));
        networks.push((mode, Arc::clone(&network)));
        network
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.tape().declared.iter().map(|declared| declared.name)).finish()
    }
}

// A model never changes once it is built, but for a cache that a panic leaves whole.
impl std::panic::UnwindSafe for Model {}
impl std::panic::RefUnwindSafe for Model {}
