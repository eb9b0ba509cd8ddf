//! The file from which a job resumes. Every later release must read what this one writes.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use csp_runtime::__private::cluster::{Lead, News, Part, Stage};
use csp_runtime::Strategy;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use crate::message::{Call, Identity};
use crate::{CheckpointError, Error};

/// It must change with the fields below, and with those of [`Identity`] and [`Part`].
const FORMAT: u32 = 1;

/// What a file of any format has.
#[derive(Deserialize)]
struct Header {
    format: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Envelope<'a> {
    format: u32,
    /// The CRC-32 of the text of `state`.
    checksum: u32,
    #[serde(borrow)]
    state: &'a RawValue,
}

#[derive(Serialize, Deserialize)]
struct State {
    job: Identity,
    /// One for each member of the objective that has been begun on, or just one.
    stages: Vec<Progress>,
}

/// Each solution of the stage is counted, or no better than `best`, or in exactly one open part.
#[derive(Serialize, Deserialize)]
struct Progress {
    member: u8,
    held: Part,
    open: Vec<Part>,
    count: u128,
    /// The values of the declared variables.
    best: Option<Vec<i64>>,
    /// A cost that no solution is below. The cost of a maximum is minus the objective.
    least_cost: Option<i64>,
}

impl Progress {
    fn is_of(&self, stage: &Stage) -> bool {
        self.member == stage.member && self.held == stage.held
    }

    fn fits(&self, variables: usize, call: Call) -> bool {
        self.open.iter().flat_map(|part| &part.0).all(|side| side.0 < variables)
            && self.best.as_ref().is_none_or(|best| best.len() == variables && call == Call::Solve)
    }
}

pub struct Checkpoint {
    path: PathBuf,
    interval: Duration,
    written: Instant,
    variables: usize,
    state: State,
}

impl Checkpoint {
    /// Reads the file if there is one, and writes it, so that a job that could not keep it fails before it starts.
    pub fn open(path: PathBuf, interval: Duration, job: Identity, variables: usize) -> Result<Self, Error> {
        let state = State { job, stages: Vec::new() };
        let mut checkpoint = Self { path, interval, written: Instant::now(), variables, state };
        checkpoint.read().map_err(|cause| checkpoint.error(cause))?;
        checkpoint.write().map(|()| checkpoint)
    }

    fn error(&self, cause: CheckpointError) -> Error {
        Error::Checkpoint { path: self.path.display().to_string(), cause }
    }

    fn read(&mut self) -> Result<(), CheckpointError> {
        let unreadable = |error: io::Error| CheckpointError::Unreadable(error.to_string());
        match fs::metadata(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(()),
            // Reading a pipe may never end, and a device must not be replaced.
            Ok(metadata) if !metadata.is_file() => return Err(unreadable(io::Error::other("it is not a file"))),
            _ => {}
        }
        let State { job, stages } = decode(&fs::read(&self.path).map_err(unreadable)?)?;
        if job != self.state.job {
            return Err(CheckpointError::OtherJob);
        } else if !stages.iter().all(|stage| stage.fits(self.variables, job.call)) {
            return Err(CheckpointError::Damaged("its variables are not the model's".into()));
        }
        self.state.stages = stages;
        Ok(())
    }

    /// Gives `lead` the saved solution and bound. If its stage has been begun on, gives the open parts and the count.
    pub fn resume(&self, lead: &mut Lead<'_>) -> Result<Option<(Vec<Part>, u128)>, Error> {
        // A later member's solution may be better in this one too.
        for progress in &self.state.stages {
            match progress.best.as_ref().map(|values| lead.restore(values)) {
                Some(Some(solution)) => lead.hear(solution),
                Some(None) if progress.is_of(&lead.stage) => {
                    return Err(self.error(CheckpointError::Damaged("its solution breaks the model".into())));
                }
                _ => {}
            }
        }
        let Some(progress) = self.state.stages.iter().find(|it| it.is_of(&lead.stage)) else { return Ok(None) };
        progress.least_cost.into_iter().for_each(|least| lead.hear(News::Bound(least, Strategy::Hint)));
        Ok(Some((progress.open.clone(), progress.count)))
    }

    pub fn is_due(&self) -> bool {
        self.written.elapsed() >= self.interval
    }

    /// Writes the progress of the stage of `lead`, in place of any earlier one of its member.
    pub fn save(&mut self, lead: &Lead<'_>, open: Vec<Part>, count: u128) -> Result<(), Error> {
        let (Stage { member, held, .. }, best) = (lead.stage.clone(), lead.best_values(self.variables));
        self.state.stages.retain(|progress| progress.member != member);
        self.state.stages.push(Progress { member, held, open, count, best, least_cost: lead.least_cost() });
        self.write()
    }

    fn write(&mut self) -> Result<(), Error> {
        let result = encode(&self.state).map_err(io::Error::from).and_then(|bytes| replace(&self.path, &bytes));
        self.written = Instant::now();
        result.map_err(|error| self.error(CheckpointError::Unwritable(error.to_string())))
    }
}

fn encode(state: &State) -> serde_json::Result<Vec<u8>> {
    let state = &serde_json::value::to_raw_value(state)?;
    let envelope = Envelope { format: FORMAT, checksum: crc32fast::hash(state.get().as_bytes()), state };
    serde_json::to_string(&envelope).map(|text| (text + "\n").into_bytes())
}

fn decode(bytes: &[u8]) -> Result<State, CheckpointError> {
    let damaged = |error: serde_json::Error| CheckpointError::Damaged(error.to_string());
    let Header { format } = serde_json::from_slice(bytes).map_err(damaged)?;
    if format != FORMAT {
        return Err(CheckpointError::Format(format));
    }
    let Envelope { checksum, state, .. } = serde_json::from_slice(bytes).map_err(damaged)?;
    if checksum != crc32fast::hash(state.get().as_bytes()) {
        return Err(CheckpointError::Damaged("its checksum does not match".into()));
    }
    serde_json::from_str(state.get()).map_err(damaged)
}

/// After a kill or a loss of power, the file is either the old one or the new one.
///
/// The draft has a fixed name, so that killed jobs leave one behind at most.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let mut draft = path.as_os_str().to_owned();
    draft.push(".new");
    let mut file = File::create(&draft)?;
    let result = file.write_all(bytes).and_then(|()| file.sync_all()).and_then(|()| fs::rename(&draft, path));
    result.inspect_err(|_| _ = fs::remove_file(&draft))
}
